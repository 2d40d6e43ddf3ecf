"""All the alleles that a stretch of reads proposes."""

from collections import Counter
from typing import NamedTuple

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch
from thetascope.model.discovery.long import LongVariantFinder
from thetascope.model.discovery.small import propose_gaps, propose_substitutions
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.reads.batch import ReadBatch
from thetascope.model.reads.pileup import Window, pile_up


class Discoveries(NamedTuple):
    support: Counter[Allele]
    """Roughly how many reads showed each allele."""
    slips: set[Allele]
    """Those of them that are mere stutter. They are no candidates, but they explain mismatches beside a repeat."""
    depth: Array
    """Of the tumor, or of the only sample, along the window."""


def discover(
    batches: dict[str, ReadBatch], models: dict[str, SampleModel], window: Window, lowest_frequency: float, fetch: Fetch
) -> Discoveries:
    support: Counter[Allele] = Counter()
    slips: Counter[Allele] = Counter()
    depths = []
    for sample, batch in batches.items():
        pileup, model = pile_up(batch, window), models[sample]
        support += propose_substitutions(pileup, window, model.substitutions.rates, lowest_frequency)
        gaps, stutter = propose_gaps(pileup, batch, window, model.stutter, lowest_frequency, fetch)
        support += gaps
        slips += stutter
        depths.append(pileup.depth)
    if len(window.codes):
        finder = LongVariantFinder(
            list(batches.values()), [models[sample].profile for sample in batches], window, fetch
        )
        support += finder.propose(depths[0], lowest_frequency, list(support), list(slips))
    return Discoveries(support + slips, slips.keys() - support.keys(), depths[0])
