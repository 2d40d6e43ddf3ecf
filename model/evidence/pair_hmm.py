"""The probability of a read given a haplotype: a pair HMM whose reads may begin and end in foreign sequence.

Base i of a read of n bases faces base j of the haplotype (M), is inserted after it (I), or is followed by its deletion
(D). With e for the error rate of its quality, the emission E[i, j] is 1 − e if the two bases are equal and e / 3 if
not. Inserted, unknown and foreign bases have 1/4.

    M[i, j] = E[i, j] (STAY M[i−1, j−1] + (1 − GAP_EXTEND) (I[i−1, j−1] + D[i−1, j−1]) + foreign(i))
    I[i, j] = (GAP_OPEN M[i−1, j] + GAP_EXTEND I[i−1, j]) / 4
    D[i, j] = GAP_OPEN M[i, j−1] + GAP_EXTEND D[i, j−1]
    P(read) = Σ_i Σ_j M[i, j] foreign(n − 1 − i)

foreign(k) is the weight of an end of k foreign bases: FOREIGN_END / 4^k, or 1 for k = 0. Without the foreign ends, an
adapter or a chimeric tail would count heavily for whichever haplotype it happened to resemble.

Every start j weighs 1, so P is not normalised over the places; that factor is the same on all haplotypes.

Only a band of diagonals j − i is filled. Every emission is multiplied by SCALE, which is taken out again at the end.
"""

import math
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import UNKNOWN_BASE, ReadBatch

GAP_OPEN = 1e-5
"""Per base, for each kind of gap. A guess at a short-read sequencer's indel errors; stutter is mixed in later."""
GAP_EXTEND = 0.3
"""Per base of a gap. A guess: it sets what an indel costs that is neither the allele nor a rival."""
STAY = 1 - 2 * GAP_OPEN
FOREIGN_END = 1e-4
"""Per place at which a read may turn foreign. A guess: it costs about as much as one mismatch at quality 35."""
SCALE = 2.0
"""A base then gives a factor between about 1/2 (foreign) and 2, which keeps 1,000 of them within a float64."""
SCALED_RANDOM_EMISSION = SCALE / 4
RANDOM_ERROR = 0.75
"""The error rate at which a match and a mismatch both have the emission 1/4."""
BAND = 32
"""Diagonals. A guess: a read's own gaps may add up to nearly this many bases, and the time grows with it."""
LANES = 32
"""Reads that are scored side by side, so that the loops over them vectorise. It affects only the time."""

TASK = np.dtype(
    [
        ("base_offset", "i8"),  # of the read's bases in the batch
        ("length", "i8"),
        ("haplotype", "i8"),
        ("diagonal", "i8"),  # the middle of the band, as the place of the read's first base on the haplotype
        ("log_likelihood", "f8"),  # the result
    ]
)


class Lanes(NamedTuple):
    """The inputs of up to LANES tasks, each in a lane. All are floats, so that one kind of vector holds them."""

    read_bases: Array
    """[row, lane], where row i is the read's base i."""
    if_equal: Array
    """[row, lane]: the scaled emission."""
    if_different: Array
    haplotype_bases: Array
    """[row + diagonal, lane]"""


@step
def ungapped_log_likelihood(bases: Array, qualities: Array, haplotype: Array, error_rates: Array) -> float:
    """log P(read) for a band of one diagonal, where I = D = 0. The first three arrays are [base of the read]."""
    match = 1 / STAY  # So the first base is reached with the weight 1.
    foreign_start = 0.0  # The paths on which all bases so far are foreign.
    ended = 0.0  # The paths whose read has turned foreign after a match.
    for index in range(len(bases)):
        error = error_rates[qualities[index]]
        emission = SCALE * (1 - error if bases[index] == haplotype[index] else error / 3)
        if max(bases[index], haplotype[index]) >= UNKNOWN_BASE:
            emission = SCALED_RANDOM_EMISSION
        turning_foreign = FOREIGN_END * match if index > 0 else 0.0
        ended = (ended + turning_foreign) * SCALED_RANDOM_EMISSION
        match = (STAY * match + foreign_start) * emission
        foreign_start = (foreign_start if index > 0 else FOREIGN_END) * SCALED_RANDOM_EMISSION
    return math.log(match + ended) - len(bases) * math.log(SCALE)


@step
def foreign_log_likelihood(length: int) -> float:
    """log foreign(length): of a read that has nothing to do with the haplotype."""
    return math.log(FOREIGN_END) - length * math.log(4)


@step
def load_lanes(tasks: Array, batch: ReadBatch, haplotypes: Array, error_rates: Array, row_count: int) -> Lanes:
    """Beyond the end of a read or of a haplotype, the bases are unknown."""
    read_bases = np.empty((row_count, len(tasks)))
    if_equal = np.empty((row_count, len(tasks)))
    if_different = np.empty((row_count, len(tasks)))
    haplotype_bases = np.empty((row_count + BAND, len(tasks)))
    for lane in range(len(tasks)):
        task = tasks[lane]
        for row in range(row_count):
            stored = task.base_offset + row
            base = batch.bases[stored] if row < task.length else UNKNOWN_BASE
            error = error_rates[batch.qualities[stored]] if base < UNKNOWN_BASE else RANDOM_ERROR
            read_bases[row, lane] = base
            if_equal[row, lane] = SCALE * (1 - error)
            if_different[row, lane] = SCALE * error / 3
        for column in range(row_count + BAND):
            position = task.diagonal - BAND // 2 + column
            is_inside = 0 <= position < haplotypes.shape[1]
            haplotype_bases[column, lane] = haplotypes[task.haplotype, position] if is_inside else UNKNOWN_BASE
    return Lanes(read_bases, if_equal, if_different, haplotype_bases)


@step
def forward_lanes(tasks: Array, batch: ReadBatch, haplotypes: Array, error_rates: Array) -> None:
    """The recurrences, a row at a time and in place. The compiler vectorises each loop over the lanes.

    Cell [i−1, j−1] is on the same diagonal as [i, j]. Cell [i−1, j] is on the next, which still holds the old row, and
    [i, j−1] is on the one before, which already holds the new.
    """
    lane_count = len(tasks)
    row_count = 0
    for task in tasks:
        row_count = max(row_count, task.length)
    read_bases, if_equal, if_different, haplotype_bases = load_lanes(tasks, batch, haplotypes, error_rates, row_count)

    # One row of M, I and D, as [diagonal, lane]. Diagonals 0 and BAND + 1 are an empty border.
    match = np.zeros((BAND + 2, lane_count))
    insert = np.zeros((BAND + 2, lane_count))
    delete = np.zeros((BAND + 2, lane_count))
    emission = np.zeros(lane_count)
    row_sum = np.zeros(lane_count)  # Σ_j M[row, j]
    ended = np.zeros(lane_count)  # The paths whose read has turned foreign after a match.
    entering = 1.0  # foreign(row)
    for row in range(row_count):
        for lane in range(lane_count):
            ended[lane] = (ended[lane] + FOREIGN_END * row_sum[lane]) * SCALED_RANDOM_EMISSION
            row_sum[lane] = 0.0

        for diagonal in range(1, BAND + 1):
            for lane in range(lane_count):
                base = haplotype_bases[row + diagonal - 1, lane]
                # Loading both before the choice keeps a branch out of the loop.
                equal = if_equal[row, lane]
                different = if_different[row, lane]
                if_known = equal if base == read_bases[row, lane] else different
                emission[lane] = SCALED_RANDOM_EMISSION if base == UNKNOWN_BASE else if_known
            for lane in range(lane_count):
                closing = (1 - GAP_EXTEND) * (insert[diagonal, lane] + delete[diagonal, lane])
                staying = STAY * match[diagonal, lane]
                match[diagonal, lane] = (staying + closing + entering) * emission[lane]
                row_sum[lane] += match[diagonal, lane]
            for lane in range(lane_count):
                inserting = GAP_OPEN * match[diagonal + 1, lane] + GAP_EXTEND * insert[diagonal + 1, lane]
                insert[diagonal, lane] = SCALED_RANDOM_EMISSION * inserting
                deleting = GAP_OPEN * match[diagonal - 1, lane] + GAP_EXTEND * delete[diagonal - 1, lane]
                delete[diagonal, lane] = deleting

        entering = (entering if row > 0 else FOREIGN_END) * SCALED_RANDOM_EMISSION
        bases_read = row + 1
        for lane in range(lane_count):
            if tasks[lane].length == bases_read:
                tasks[lane].log_likelihood = math.log(row_sum[lane] + ended[lane]) - bases_read * math.log(SCALE)


@kernel
def forward(tasks: Array, batch: ReadBatch, haplotypes: Array, error_rates: Array) -> None:
    """Fill in each task's log P(read), by the recurrences at the top of this module.

    `tasks` is [task] of TASK, `haplotypes` is [haplotype, position] and `error_rates` is [quality].
    """
    for first in range(0, len(tasks), LANES):
        forward_lanes(tasks[first : first + LANES], batch, haplotypes, error_rates)
