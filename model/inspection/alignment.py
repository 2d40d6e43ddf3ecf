"""The best single alignment of a read, with its path. The evidence sums over all alignments; a picture needs one."""

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import CIGAR_PART, DELETION, INSERTION, MATCH, SOFT_CLIP, UNKNOWN_BASE

# The scores of BWA-MEM, so that a read looks here as it would in a BAM file.
MATCH_SCORE, MISMATCH_COST, GAP_OPEN, GAP_EXTEND, CLIP_COST = 1, 4, 6, 1, 5
IMPOSSIBLE = -(10**6)

# A cell of the trace holds where its best score came from, and whether each kind of gap was extended.
FROM_MATCH, FROM_INSERTION, FROM_DELETION, FROM_START, INSERTION_EXTENDED, DELETION_EXTENDED = 0, 1, 2, 3, 4, 8


@step
def pair_score(base: int, target: int) -> int:
    if base == UNKNOWN_BASE or target == UNKNOWN_BASE:
        return -1
    return MATCH_SCORE if base == target else -MISMATCH_COST


@step
def place_without_gaps(read: Array, target: Array, expected: int) -> tuple[int, int]:
    """(start, score) of the best placement that loses no more than a gap or a clip would; else (-1, 0)."""
    best_start, best_loss = -1, MATCH_SCORE + MISMATCH_COST
    for start in range(len(target) - len(read) + 1):
        loss = 0
        for index in range(len(read)):
            loss += MATCH_SCORE - pair_score(read[index], target[start + index])
            if loss > best_loss:
                break
        nearer = best_start < 0 or abs(start - expected) < abs(best_start - expected)
        if loss < best_loss or (loss == best_loss and nearer):
            best_start, best_loss = start, loss
    return best_start, (len(read) * MATCH_SCORE - best_loss if best_start >= 0 else 0)


@step
def fill_trace(read: Array, target: Array, trace: Array) -> tuple[int, int, int]:
    """Gotoh's recurrence, with a cost for clipping either end of the read. Gives (score, read end, target end)."""
    scores = np.zeros(len(target) + 1, np.int32)
    insertions = np.full(len(target) + 1, IMPOSSIBLE, np.int32)
    best, best_row, best_column = IMPOSSIBLE, 0, 0
    for row in range(1, len(read) + 1):
        diagonal, left, deletion = scores[0], -CLIP_COST, IMPOSSIBLE
        scores[0] = -CLIP_COST
        end_cost = CLIP_COST if row < len(read) else 0
        for column in range(1, len(target) + 1):
            above = scores[column]
            flags = INSERTION_EXTENDED * (insertions[column] > above - GAP_OPEN)
            flags += DELETION_EXTENDED * (deletion > left - GAP_OPEN)
            insertion = max(insertions[column], above - GAP_OPEN) - GAP_EXTEND
            deletion = max(deletion, left - GAP_OPEN) - GAP_EXTEND
            match = diagonal + pair_score(read[row - 1], target[column - 1])
            left = max(max(match, insertion), max(deletion, -CLIP_COST))
            source = FROM_DELETION if left == deletion else FROM_START
            source = FROM_INSERTION if left == insertion else source
            source = FROM_MATCH if left == match else source
            trace[row, column] = source + flags
            scores[column], insertions[column], diagonal = left, insertion, above
            if match - end_cost > best:
                best, best_row, best_column = match - end_cost, row, column
    return best, best_row, best_column


@step
def prepend(cigar: Array, first: int, operation: int, length: int) -> int:
    if length == 0:
        return first
    if first < len(cigar) and cigar[first].operation == operation:
        cigar[first].length += length
        return first
    cigar[first - 1].operation = operation
    cigar[first - 1].length = length
    return first - 1


@kernel
def align(read: Array, target: Array, expected: int) -> tuple[int, int, Array]:
    """(score, start on the target, CIGAR_PARTs, yet to be placed). Gaps stand as far left as they can.

    Of equally good placements without gaps, the one that starts nearest to `expected` wins.
    """
    cigar = np.zeros(len(read) + len(target) + 2, CIGAR_PART)
    first = len(cigar)
    if len(read) == 0 or len(target) == 0:
        return IMPOSSIBLE, 0, cigar[first:]
    start, score = place_without_gaps(read, target, expected)
    if start >= 0:
        return score, start, cigar[prepend(cigar, first, MATCH, len(read)) :]
    trace = np.full((len(read) + 1, len(target) + 1), FROM_START, np.uint8)
    score, row, column = fill_trace(read, target, trace)
    first = prepend(cigar, first, SOFT_CLIP, len(read) - row)
    source = FROM_MATCH
    while source != FROM_START and row > 0 and column > 0:
        cell = trace[row, column]
        if source == FROM_MATCH:
            first, row, column, extended = prepend(cigar, first, MATCH, 1), row - 1, column - 1, False
        elif source == FROM_INSERTION:
            first, row, extended = prepend(cigar, first, INSERTION, 1), row - 1, cell & INSERTION_EXTENDED > 0
        else:
            first, column, extended = prepend(cigar, first, DELETION, 1), column - 1, cell & DELETION_EXTENDED > 0
        if not extended:
            source = trace[row, column] & 3
    return score, column, cigar[prepend(cigar, first, SOFT_CLIP, row) :]
