"""Tells an allele that the reads deny from one that they cannot show."""

from collections.abc import Sequence

import numpy as np

from thetascope.model.candidates.reasons import CANNOT_BE_PLACED, NOT_COVERED
from thetascope.model.evidence.fragments import ALT, UNDECIDED
from thetascope.model.evidence.locus import Locus

HIGHEST_UNPLACED_MAPQ = 1
"""For a read that fits several places equally, BWA and minimap2 give MAPQ 0, and Bowtie2 gives 0 or 1."""
FEWEST_UNPLACED = 2
"""Fragments: the fewest that one read's error cannot make."""
FAINTEST_EVIDENCE = 0.1
"""In nats, over all fragments: odds that change by less than a tenth have not changed. A choice that matters little."""


def no_evidence_of(locus: Locus, subjects: Sequence[str]) -> str:
    """The FILTER that says why the reads of these samples cannot tell whether the allele is there, or nothing."""
    by_sample = [locus.samples[sample].fragments for sample in subjects]
    # Joining even a single array would take longer than all the rest.
    fragments = by_sample[0] if len(by_sample) == 1 else np.concatenate(by_sample)
    support = fragments["support"]
    is_placed = fragments["mapq"] > HIGHEST_UNPLACED_MAPQ
    if len(support) == 0:
        return NOT_COVERED
    placed = np.count_nonzero(is_placed)
    if placed == 0:
        return CANNOT_BE_PLACED

    # Toward the edge of a duplicated stretch a few pairs can be placed, too few to deny what the others show.
    if 2 * placed < len(support):
        shows_allele = support == ALT
        if np.count_nonzero(shows_allele) >= FEWEST_UNPLACED and not shows_allele[is_placed].any():
            return CANNOT_BE_PLACED

    # Reads may reach a repeat and not cross it. Undecided ones still tell of a long duplication, by their number.
    if np.count_nonzero(support != UNDECIDED) == 0 and np.abs(fragments["log_ratio"]).sum() < FAINTEST_EVIDENCE:
        return NOT_COVERED
    return ""
