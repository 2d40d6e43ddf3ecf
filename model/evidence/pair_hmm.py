"""The probability of a read given a haplotype: a pair HMM whose reads may begin and end in foreign sequence.

The read starts anywhere in the band with weight 1. A base is emitted with probability 1 - e if it matches and e / 3 if
not; inserted, unknown and foreign bases have 1/4. Without the foreign ends, an adapter or a chimeric tail would count
heavily for whichever haplotype it happened to resemble.

Every emission is doubled inside the recurrences, which keeps reads of up to 1,000 bases within a float64.
"""

import math

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import UNKNOWN_BASE, ReadBatch

GAP_OPEN = 1e-5
GAP_EXTEND = 0.3
FOREIGN_END = 1e-4
STAY = 1 - 2 * GAP_OPEN
SCALE = 2.0
RANDOM_BASE = SCALE / 4
BAND = 32
LANES = 32

TASK = np.dtype(
    [("base_offset", "i8"), ("length", "i8"), ("haplotype", "i8"), ("diagonal", "i8"), ("log_likelihood", "f8")]
)
"""The read's first base lies within BAND / 2 of `diagonal` on the haplotype."""


@step
def ungapped_log_likelihood(bases: Array, qualities: Array, haplotype: Array, error_rates: Array) -> float:
    """The forward pass for a band of one diagonal."""
    matched, ended, foreign = 1 / STAY, 0.0, 0.0
    for index in range(len(bases)):
        error = error_rates[qualities[index]]
        emission = SCALE * (1 - error if bases[index] == haplotype[index] else error / 3)
        if max(bases[index], haplotype[index]) >= UNKNOWN_BASE:
            emission = RANDOM_BASE
        ended = (ended + (FOREIGN_END * matched if index else 0.0)) * RANDOM_BASE
        matched = (STAY * matched + foreign) * emission
        foreign = (foreign if index else FOREIGN_END) * RANDOM_BASE
    return math.log(matched + ended) - len(bases) * math.log(SCALE)


@step
def foreign_log_likelihood(length: int) -> float:
    return math.log(FOREIGN_END) - length * math.log(4)


@step
def load_lanes(tasks: Array, batch: ReadBatch, haplotypes: Array, error_rates: Array, rows: int) -> tuple[Array, Array]:
    """Transpose the tasks so that each is a column: (read base, match and mismatch emission), and haplotype bases."""
    reads = np.zeros((rows, 3, len(tasks)))
    columns = np.zeros((rows + BAND, len(tasks)))
    for lane in range(len(tasks)):
        task = tasks[lane]
        for row in range(rows):
            base = batch.bases[task.base_offset + row] if row < task.length else UNKNOWN_BASE
            error = error_rates[batch.qualities[task.base_offset + row]] if base < UNKNOWN_BASE else 0.75
            reads[row, 0, lane], reads[row, 1, lane], reads[row, 2, lane] = base, SCALE * (1 - error), SCALE * error / 3
        for row in range(rows + BAND):
            position = task.diagonal - BAND // 2 + row
            inside = 0 <= position < haplotypes.shape[1]
            columns[row, lane] = haplotypes[task.haplotype, position] if inside else UNKNOWN_BASE
    return reads, columns


@step
def forward_lanes(tasks: Array, batch: ReadBatch, haplotypes: Array, error_rates: Array) -> None:
    lanes, rows = len(tasks), 0
    for task in tasks:
        rows = max(rows, task.length)
    reads, columns = load_lanes(tasks, batch, haplotypes, error_rates, rows)
    # Diagonals 0 and BAND + 1 stay empty. The lanes are the inner axis, which the compiler vectorises.
    match, insert, delete = np.zeros((BAND + 2, lanes)), np.zeros((BAND + 2, lanes)), np.zeros((BAND + 2, lanes))
    emission, row_sum, ended = np.zeros(lanes), np.zeros(lanes), np.zeros(lanes)
    entering = 1.0
    for row in range(rows):
        for lane in range(lanes):
            ended[lane], row_sum[lane] = (ended[lane] + FOREIGN_END * row_sum[lane]) * RANDOM_BASE, 0.0
        for diagonal in range(1, BAND + 1):
            for lane in range(lanes):
                base, fitting, other = columns[row + diagonal - 1, lane], reads[row, 1, lane], reads[row, 2, lane]
                known = fitting if base == reads[row, 0, lane] else other
                emission[lane] = RANDOM_BASE if base == UNKNOWN_BASE else known
            for lane in range(lanes):
                closing = (1 - GAP_EXTEND) * (insert[diagonal, lane] + delete[diagonal, lane])
                match[diagonal, lane] = (STAY * match[diagonal, lane] + closing + entering) * emission[lane]
                row_sum[lane] += match[diagonal, lane]
            for lane in range(lanes):
                insert[diagonal, lane] = RANDOM_BASE * (
                    GAP_OPEN * match[diagonal + 1, lane] + GAP_EXTEND * insert[diagonal + 1, lane]
                )
                delete[diagonal, lane] = GAP_OPEN * match[diagonal - 1, lane] + GAP_EXTEND * delete[diagonal - 1, lane]
        entering = (entering if row else FOREIGN_END) * RANDOM_BASE
        for lane in range(lanes):
            if tasks[lane].length == row + 1:
                tasks[lane].log_likelihood = math.log(row_sum[lane] + ended[lane]) - (row + 1) * math.log(SCALE)


@kernel
def forward(tasks: Array, batch: ReadBatch, haplotypes: Array, error_rates: Array) -> None:
    """Fill in each task's log likelihood. `haplotypes` is [haplotype, position]; `error_rates` is by quality."""
    for first in range(0, len(tasks), LANES):
        forward_lanes(tasks[first : first + LANES], batch, haplotypes, error_rates)
