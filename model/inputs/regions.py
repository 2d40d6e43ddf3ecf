"""The parts of the genome to work on: a BED file, or loci typed as chr:start-end."""

import logging
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from thetascope.model.errors import InputError
from thetascope.model.inputs.bed import bed_intervals
from thetascope.model.inputs.contigs import ContigNames
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.sheets import coordinate
from thetascope.model.inputs.text import quoted

logger = logging.getLogger(__name__)

# A comma separates loci, unless it groups the digits of a number.
BETWEEN_LOCI = re.compile(r"[\s;]+|(?<!\d),|,(?!\d{3}(?![\w:.]))")


class Region(NamedTuple):
    """0-based and half-open."""

    contig: str
    start: int
    end: int


def read_regions(text_or_path: str | Path, reference: Reference) -> list[Region]:
    """The regions under the reference's names, in its order, merged where they touch."""
    text = str(text_or_path)
    contigs = ContigNames(reference.lengths)
    if os.path.exists(text) and not Path(text).is_dir():  # noqa: PTH110 (Path.exists raises on a long list of loci)
        regions = list(_bed_regions(text, contigs, reference))
    else:
        regions = [_locus(part, contigs, reference) for part in BETWEEN_LOCI.split(text) if part]
    if not regions:
        raise InputError(f"{text!r} holds no region of {reference.path}. Give rows of contig, start and end.")
    contigs.announce(text)
    order = {contig: rank for rank, contig in enumerate(reference.lengths)}
    return _merged(sorted(regions, key=lambda region: (order[region.contig], region.start)))


def _merged(regions: Iterable[Region]) -> list[Region]:
    merged: list[Region] = []
    for region in regions:
        if merged and merged[-1].contig == region.contig and region.start <= merged[-1].end:
            merged[-1] = merged[-1]._replace(end=max(merged[-1].end, region.end))
        else:
            merged.append(region)
    return merged


def _locus(text: str, contigs: ContigNames, reference: Reference) -> Region:
    """A contig, contig:position, contig:start- or contig:start-end; 1-based and inclusive."""
    if contig := contigs[text]:
        return Region(contig, 0, reference.lengths[contig])
    name, _, span = text.rpartition(":")
    if not (contig := contigs[name]):
        raise InputError(
            f"region {text!r} is neither a file nor on a contig of {reference.path}. "
            f"Give a BED file, or a locus such as {next(iter(reference.lengths))}:1-1000."
        )
    place = f"region {quoted(text)}"
    first, dash, last = span.replace("–", "-").partition("-")
    start = coordinate(first, "start", place)
    end = coordinate(last, "end", place) if last else max(start, reference.lengths[contig]) if dash else start
    return _checked(Region(contig, max(start - 1, 0), end), reference, place)


def _checked(region: Region, reference: Reference, place: str) -> Region:
    length = reference.lengths[region.contig]
    if region.end <= region.start:
        raise InputError(f"{place}: the end lies before the start. Swap them.")
    if region.start >= length:
        raise InputError(f"{place}: {region.contig} has only {length:,} bases. Check the genome build.")
    return region._replace(end=min(region.end, length))


def _bed_regions(path: str, contigs: ContigNames, reference: Reference) -> Iterator[Region]:
    elsewhere: Counter[str] = Counter()
    for place, name, start, end in bed_intervals(path, contigs):
        if contig := contigs[name]:
            yield _checked(Region(contig, start, end), reference, place)
        else:
            elsewhere[name] += 1
    if elsewhere:
        example = quoted(next(iter(elsewhere)))
        logger.warning(
            "%s: %d regions lie on contigs that the reference lacks, such as %s.", path, elsewhere.total(), example
        )
