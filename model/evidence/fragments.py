"""The row that holds one fragment's evidence, and the last steps that fill it in."""

import math
from typing import Any

import numpy as np

from thetascope.model.jit import step
from thetascope.model.reads.batch import REVERSE

UNDECIDED, REF, ALT, RIVAL = range(4)
"""What a fragment supports."""
NO_STRAND, FORWARD_STRAND, REVERSE_STRAND, BOTH_STRANDS = range(4)
"""Of the reads that cross a breakpoint, a bit for each strand. A pair may have none, and speak by its insert size."""
UNKNOWN_ORIENTATION, F1R2, F2R1 = range(3)
NO_READ = -1
FAR_FROM_ENDS = 1000
"""The `end_distance` of a fragment of which no read crosses a breakpoint."""

DECISIVE_RATIO = 10.0
"""A fragment supports the allele that it fits this many times better. A guess: it sets the counts in AD, and what is a
tie between haplotypes."""
DECISIVE_INSERT_SIZE_RATIO = 1000.0
"""The same for a pair that speaks by its insert size alone, since an ordinary pair reaches a ratio of r up to one time
in r. A guess that affects only the counts."""
NATS_PER_PHRED = math.log(10) / 10

FRAGMENT = np.dtype(
    [
        ("log_ref", "f8"),  # log a: under the reference and the rivals, errors and insert size included
        ("log_alt", "f8"),  # log p
        ("log_ratio", "f8"),  # after MAPQ and the sampling probability: what enters the likelihood
        ("first", "i4"),  # rows of the batch; `second` is NO_READ when one read is used
        ("second", "i4"),
        ("ref_insert_size", "i4"),  # 0 when unknown
        ("alt_insert_size", "i4"),
        ("end_distance", "i4"),  # from the allele to the nearer end of the read; the larger of two
        ("copies", "i4"),  # the unmarked duplicates that were left out in its favour
        ("mapq", "i2"),
        ("support", "i1"),
        ("strand", "i1"),
        ("orientation", "i1"),
        ("clipped", "?"),
        ("folded", "?"),  # its end is the reverse complement of the reference nearby, as far as the allele
        ("could_fold", "?"),  # it is folded, or would seem so if it showed the allele
        ("has_stray", "?"),  # it differs from every local haplotype somewhere
        ("divergent", "?"),  # and in so many places that it seems to come from another copy
    ],
    align=True,
)


@step
def strand_of(read: Any) -> int:
    return REVERSE_STRAND if read.flag & REVERSE else FORWARD_STRAND


@step
def support_of(absent: float, present: float, needed_for_alt: float) -> int:
    """From a fragment's likelihoods without the allele and with it."""
    if present > needed_for_alt * absent:
        return ALT
    if absent > DECISIVE_RATIO * present:
        return REF
    return UNDECIDED


@step
def set_likelihoods(
    fragment: Any, absent: float, present: float, log_scale: float, sampling_probability: float
) -> None:
    """Store a and p, which are `absent` and `present` times exp(`log_scale`), and the ratio that the curves use:

        (π p / τ + (1 − π) o) / (π a + (1 − π) o)

    τ is the sampling probability. By its MAPQ, the fragment comes from elsewhere with probability 1 − π, and then has
    the likelihood o = (a + p) / 2 whichever allele this locus has.
    """
    fragment.log_ref = log_scale + math.log(absent)
    fragment.log_alt = log_scale + math.log(present)
    misplaced = math.exp(-NATS_PER_PHRED * fragment.mapq)
    from_elsewhere = misplaced * (absent + present) / 2
    with_allele = (1 - misplaced) * present / sampling_probability + from_elsewhere
    without_allele = (1 - misplaced) * absent + from_elsewhere
    fragment.log_ratio = math.log(with_allele / without_allele)
