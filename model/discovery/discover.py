"""All the alleles that a stretch of reads proposes."""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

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
    """Along the window, of the deepest of the samples that variants are sought in."""


def discover(
    batches: dict[str, ReadBatch],
    models: dict[str, SampleModel],
    window: Window,
    sought_in: Collection[str],
    lowest_frequency: float,
    fetch: Fetch,
) -> Discoveries:
    support: Counter[Allele] = Counter()
    slips: Counter[Allele] = Counter()
    depth = np.zeros(len(window.codes), np.int32)
    for sample, batch in batches.items():
        pileup, model = pile_up(batch, window), models[sample]
        support += propose_substitutions(pileup, window, model.substitutions.rates, lowest_frequency)
        gaps, stutter = propose_gaps(pileup, batch, window, model.stutter, lowest_frequency, fetch)
        support += gaps
        slips += stutter
        if sample in sought_in:
            depth = np.maximum(depth, pileup.depth)
    if len(window.codes):
        finder = LongVariantFinder(
            list(batches.values()), [models[sample].profile for sample in batches], window, fetch
        )
        support += finder.propose(depth, lowest_frequency, list(support), list(slips))
    return Discoveries(support + slips, slips.keys() - support.keys(), depth)
