"""Which alleles enter a panel, and at which rate."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from statistics import fmean
from typing import NamedTuple

from thetascope.model.normals.donors import Normal, other_reference
from thetascope.model.normals.observations import Kind, Observation, observations_of

# What one normal alone shows may be its donor's own, such as a clone in the blood. GATK's default is the same.
FEWEST_NORMALS = 2
# Nats, over all normals that show the allele. One heterozygous site in two million passes it by chance, which is about
# one in a genome.
SURELY_NOT_INHERITED = 12.0


class PanelAllele(NamedTuple):
    contig: str
    pos: int
    ref: str
    alt: str
    normals: int
    """Those that show it as an artifact."""
    rate: float
    """Their mean share of fragments. Each weighs the same, since libraries differ more than chance makes them."""


def panel_alleles(normals: Sequence[Normal], fewest_normals: int) -> Iterator[PanelAllele]:
    """In the order of the genome."""
    contigs = list(normals[0].run.manifest.contigs)
    place_of = attrgetter("contig", "pos")
    for (contig, pos), at_place in groupby(heapq.merge(*map(observations_of, normals), key=place_of), place_of):
        for (ref, alt), observations in sorted(by_allele(list(at_place), contigs[contig]).items()):
            artifacts = artifacts_among(observations)
            if len(artifacts) >= fewest_normals:
                yield PanelAllele(
                    contigs[contig], pos, ref, alt, len(artifacts), fmean(each.rate for each in artifacts)
                )


def by_allele(at_place: Sequence[Observation], contig: str) -> dict[tuple[str, str], list[Observation]]:
    first = at_place[0]
    groups = defaultdict(list)
    for each in at_place:
        if each.ref[0] != first.ref[0]:
            raise other_reference(each.normal.run, first.normal.run, f"the base at {contig}:{each.pos} differs")
        groups[each.ref, each.alt].append(each)
    return groups


def artifacts_among(observations: Iterable[Observation]) -> list[Observation]:
    """One for each donor that shows the allele as an artifact, or none if they may be carriers who show it by too few
    fragments. Such carriers are far fewer than those who show it plainly."""
    of_donors = {each.normal.donor: each for each in sorted(observations, key=attrgetter("kind", "depth"))}.values()
    artifacts = [each for each in of_donors if each.kind == Kind.ARTIFACT]
    carriers = sum(each.kind == Kind.PERHAPS_INHERITED for each in of_donors)
    against_heterozygous = sum(each.against_heterozygous for each in artifacts)
    if len(artifacts) < carriers or against_heterozygous < SURELY_NOT_INHERITED:
        return []
    return artifacts
