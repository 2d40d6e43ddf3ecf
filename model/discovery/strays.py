"""Stray pairs: mates that face each other from too far, as across a deletion, or face outward."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.junction import LEFTWARD, RIGHTWARD
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import MATE_REVERSE, MATE_UNMAPPED, REVERSE
from thetascope.model.reads.walk import is_aligned

# Phred: a read below it is misplaced more than one time in ten. A guess at where it stops being a hint.
LOWEST_MAPQ = 10
# Standard deviations above the mean size. Of normally distributed sizes, 3 in 100,000 lie beyond four.
# The number is a guess, which sets the shortest deletion that pairs can show.
UNUSUAL_DEVIATIONS = 4
# Bases. A guess at where one pair or split read is more likely a chimera than a deletion or duplication. A longer jump
# must be seen twice, like a junction to another contig.
LONGEST_JUMP = 1_000_000
# A guess: with fewer, the breakpoints are too uncertain to name one allele. Four pairs give its length
# to within half a standard deviation of the fragments' sizes.
FEWEST_PAIRS = 4

STRAY_PAIR = np.dtype(
    [
        ("start", "i8"),  # the aligned span of one of its reads
        ("end", "i8"),
        ("mate_start", "i8"),
        ("direction", "i8"),  # that read's heading
        ("excess", "f8"),  # the pair's size less the library's mean, in bases
    ]
)


@step
def heading_of(read: Any) -> int:
    """The direction in which the read was sequenced, and in which its mate should lie."""
    return LEFTWARD if read.flag & REVERSE else RIGHTWARD


@step
def has_opposite_mate(read: Any) -> bool:
    """Whether its mate is aligned to the other strand of the same contig."""
    if read.mate_start < 0 or read.flag & MATE_UNMAPPED:
        return False
    return bool(read.flag & REVERSE) != bool(read.flag & MATE_REVERSE)


def mate_beyond(read: Any, position: int) -> int:
    """How far the pair of two facing mates reaches past a position, in the read's heading."""
    heading = heading_of(read)
    beginning = read.start if heading == RIGHTWARD else read.end
    return heading * (beginning + read.template_length - position)


@kernel
def find_strays(reads: Array, mean_sizes: Array, deviations: Array) -> Array:
    """One STRAY_PAIR for each well-placed read whose pair has an unusual size.

        size = heading × (mate's start − read's start) + read's length

    This takes the mates to be equally long. It is 0 or less if they face outward, as across a tandem
    duplication. `mean_sizes` and `deviations` are [library], and 0 where they are unknown.
    """
    strays = np.empty(len(reads), STRAY_PAIR)
    count = 0
    for read in reads:
        if not is_aligned(read) or read.mapq < LOWEST_MAPQ or not has_opposite_mate(read):
            continue
        largest_usual_size = mean_sizes[read.library] + UNUSUAL_DEVIATIONS * deviations[read.library]
        has_known_sizes = largest_usual_size > 0
        if not has_known_sizes:
            continue
        size = heading_of(read) * (read.mate_start - read.start) + read.length
        faces_outward = size <= 0
        if faces_outward or size > largest_usual_size:
            stray = strays[count]
            stray.start = read.start
            stray.end = read.end
            stray.mate_start = read.mate_start
            stray.direction = heading_of(read)
            stray.excess = size - mean_sizes[read.library]
            count += 1
    return strays[:count]


def split_at_steps(records: Array, field: str, largest_step: float, fewest: int) -> list[Array]:
    """Cut the records wherever `field` changes by more than `largest_step`, and keep the parts of `fewest` or more."""
    cuts = np.flatnonzero(np.abs(np.diff(records[field])) > largest_step) + 1
    edges = np.concatenate([[0], cuts, [len(records)]])
    return [records[edges[part] : edges[part + 1]] for part in np.flatnonzero(np.diff(edges) >= fewest)]
