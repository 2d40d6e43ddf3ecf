"""The best single alignment of a read, with its path. The evidence sums over all alignments; a picture needs one."""

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import CIGAR_PART, DELETION, INSERTION, MATCH, SOFT_CLIP, UNKNOWN_BASE

# The scores of BWA-MEM, so that a read looks here as it would in a BAM file.
MATCH_SCORE = 1
MISMATCH_COST = 4
UNKNOWN_COST = 1
GAP_OPEN = 6
GAP_EXTEND = 1
CLIP_COST = 5
IMPOSSIBLE = -(10**6)
NO_START = -1

# A cell of the trace holds where its best score came from, and above that a bit for each kind of gap that was extended.
FROM_MATCH, FROM_INSERTION, FROM_DELETION, FROM_START = range(4)
SOURCE_BITS = 0b0011
INSERTION_EXTENDED = 0b0100
DELETION_EXTENDED = 0b1000


@step
def pair_score(base: int, target: int) -> int:
    if base == UNKNOWN_BASE or target == UNKNOWN_BASE:
        return -UNKNOWN_COST
    return MATCH_SCORE if base == target else -MISMATCH_COST


@step
def place_without_gaps(read: Array, target: Array, expected: int) -> tuple[int, int]:
    """(start, score) of the best placement that loses no more than one mismatch does, which no gap or clip can beat.

    The start is NO_START if there is none.
    """
    best_start = NO_START
    best_loss = MATCH_SCORE + MISMATCH_COST
    for start in range(len(target) - len(read) + 1):
        loss = 0
        for index in range(len(read)):
            loss += MATCH_SCORE - pair_score(read[index], target[start + index])
            if loss > best_loss:
                break
        is_nearer = best_start == NO_START or abs(start - expected) < abs(best_start - expected)
        if loss < best_loss or (loss == best_loss and is_nearer):
            best_start = start
            best_loss = loss
    return best_start, len(read) * MATCH_SCORE - best_loss


@step
def source_of(score: int, match: int, insertion: int, deletion: int) -> int:
    """A match wins a tie. The path is followed from its end, so that leaves each gap as far left as it can stand."""
    source = FROM_START
    if score == deletion:
        source = FROM_DELETION
    if score == insertion:
        source = FROM_INSERTION
    if score == match:
        source = FROM_MATCH
    return source


@step
def fill_trace(read: Array, target: Array, trace: Array) -> tuple[int, int, int]:
    """Gotoh's recurrence, with a cost for clipping either end of the read. Gives (score, read end, target end).

        M[i, j] = S[i−1, j−1] + pair_score(i, j)
        I[i, j] = max(I[i−1, j], S[i−1, j] − GAP_OPEN) − GAP_EXTEND
        D[i, j] = max(D[i, j−1], S[i, j−1] − GAP_OPEN) − GAP_EXTEND
        S[i, j] = max(M[i, j], I[i, j], D[i, j], −CLIP_COST),   S[0, j] = 0

    The score is the largest M[i, j], less CLIP_COST unless i is the read's end. `trace` is [i, j], for i bases of the
    read and j of the target.
    """
    # One row of S and of I. Left of the current column they hold this row, and from there on the row above.
    scores = np.zeros(len(target) + 1, np.int32)
    insertions = np.full(len(target) + 1, IMPOSSIBLE, np.int32)
    best = IMPOSSIBLE
    best_row = best_column = 0
    for row in range(1, len(read) + 1):
        above_left = scores[0]
        left = scores[0] = -CLIP_COST
        deletion = IMPOSSIBLE
        end_cost = CLIP_COST if row < len(read) else 0
        for column in range(1, len(target) + 1):
            above = scores[column]
            extended = 0
            if insertions[column] > above - GAP_OPEN:
                extended |= INSERTION_EXTENDED
            if deletion > left - GAP_OPEN:
                extended |= DELETION_EXTENDED
            match = above_left + pair_score(read[row - 1], target[column - 1])
            insertion = max(insertions[column], above - GAP_OPEN) - GAP_EXTEND
            deletion = max(deletion, left - GAP_OPEN) - GAP_EXTEND
            score = max(max(match, insertion), max(deletion, -CLIP_COST))

            trace[row, column] = source_of(score, match, insertion, deletion) | extended
            scores[column] = score
            insertions[column] = insertion
            above_left = above
            left = score
            if match - end_cost > best:
                best = match - end_cost
                best_row = row
                best_column = column
    return best, best_row, best_column


@step
def prepend(cigar: Array, first: int, operation: int, length: int) -> int:
    """Put an operation before `cigar[first:]`, which is filled from its end. Returns the new `first`."""
    if length == 0:
        return first
    if first < len(cigar) and cigar[first].operation == operation:
        cigar[first].length += length
        return first
    cigar[first - 1].operation = operation
    cigar[first - 1].length = length
    return first - 1


@step
def follow_trace(trace: Array, row: int, column: int, cigar: Array, first: int) -> tuple[int, int]:
    """Prepend the path that ends in a match at [row, column]. Returns its start on the target, and the new `first`."""
    source = FROM_MATCH
    while source != FROM_START and row > 0 and column > 0:
        cell = trace[row, column]
        if source == FROM_MATCH:
            first = prepend(cigar, first, MATCH, 1)
            gap_goes_on = False
            row -= 1
            column -= 1
        elif source == FROM_INSERTION:
            first = prepend(cigar, first, INSERTION, 1)
            gap_goes_on = bool(cell & INSERTION_EXTENDED)
            row -= 1
        else:
            first = prepend(cigar, first, DELETION, 1)
            gap_goes_on = bool(cell & DELETION_EXTENDED)
            column -= 1
        if not gap_goes_on:
            source = trace[row, column] & SOURCE_BITS
    return column, prepend(cigar, first, SOFT_CLIP, row)


@kernel
def align(read: Array, target: Array, expected: int) -> tuple[int, int, Array]:
    """(score, start on the target, CIGAR_PARTs, yet to be placed) of the best alignment, as `fill_trace` scores it.

    Of equally good placements without gaps, the one that starts nearest to `expected` wins.
    """
    cigar = np.zeros(len(read) + len(target) + 2, CIGAR_PART)
    first = len(cigar)
    if len(read) == 0 or len(target) == 0:
        return IMPOSSIBLE, 0, cigar[first:]
    start, score = place_without_gaps(read, target, expected)
    if start != NO_START:
        first = prepend(cigar, first, MATCH, len(read))
        return score, start, cigar[first:]
    trace = np.full((len(read) + 1, len(target) + 1), FROM_START, np.uint8)
    score, read_end, target_end = fill_trace(read, target, trace)
    first = prepend(cigar, first, SOFT_CLIP, len(read) - read_end)
    start, first = follow_trace(trace, read_end, target_end, cigar, first)
    return score, start, cigar[first:]
