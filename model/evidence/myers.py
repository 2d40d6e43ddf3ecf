"""Myers' bit-vector search for the place where a read fits a haplotype with the fewest edits.

Let D[i, j] be the fewest edits that turn the pattern's first i bases into a stretch of the text that ends at j:

    D[i, j] = min(D[i − 1, j − 1] + (0 if the two bases are equal, else 1), D[i − 1, j] + 1, D[i, j − 1] + 1)

with D[i, 0] = i, and D[0, j] = 0 because the stretch may start anywhere. Neighbouring cells differ by at most 1, so a
column is held as two masks with a bit for each row: where D *rises* from the row above, and where it *falls*. From one
column to the next, each row *grows*, *shrinks* or stays. A few operations on 64-bit words advance 64 rows at once.
"""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import step
from thetascope.model.reads.batch import UNKNOWN_BASE

WORD = 64
# Typed, because numba turns a mix of signed and unsigned integers into a float.
ZERO = np.uint64(0)
ONE = np.uint64(1)


@step
def base_masks(pattern: Array, word_count: int) -> Array:
    """[base, word]: a bit for each row at which the pattern has this base. An unknown base gets none."""
    masks = np.zeros((UNKNOWN_BASE + 1, word_count), np.uint64)
    for row in range(len(pattern)):
        if pattern[row] < UNKNOWN_BASE:
            masks[pattern[row], row // WORD] |= ONE << np.uint64(row % WORD)
    return masks


@step
def advance_word(equal: Any, rises: Any, falls: Any, grew_above: Any, shrank_above: Any) -> tuple[Any, Any, Any, Any]:
    """Take the rows of one word to the next column. Returns the masks (rises, falls, grows, shrinks) there.

    `equal` marks the rows whose base is the column's. The last two arguments are 1 if the row above the word grew, or
    shrank, and else 0.
    """
    # A cell equals its upper left neighbour if the bases are equal, its left neighbour fell, or its upper one shrank.
    level_by_left = equal | falls
    # Shrinking runs on down through rows that rose. The addition's carry follows each such run in one step.
    run_starts = equal | shrank_above
    level_by_above = (((run_starts & rises) + rises) ^ rises) | run_starts

    grows = falls | ~(level_by_above | rises)
    shrinks = rises & level_by_above
    upper_grows = (grows << ONE) | grew_above
    upper_shrinks = (shrinks << ONE) | shrank_above
    next_rises = upper_shrinks | ~(level_by_left | upper_grows)
    next_falls = upper_grows & level_by_left
    return next_rises, next_falls, grows, shrinks


@step
def best_occurrence(pattern: Array, text: Array, preferred_end: int) -> tuple[int, int]:
    """(edit distance, end in `text`) of the best occurrence of all of `pattern`: the least cell of D's last row.

    Of equally good ends, the one nearest to `preferred_end` wins. An unknown base matches nothing.
    """
    word_count = (len(pattern) + WORD - 1) // WORD
    last_row_bit = (len(pattern) - 1) % WORD
    masks = base_masks(pattern, word_count)
    rises = np.full(word_count, ~ZERO)
    falls = np.full(word_count, ZERO)

    distance = best_distance = len(pattern)
    best_end = 0
    for end in range(1, len(text) + 1):
        base = text[end - 1]
        grew = shrank = ZERO
        for word in range(word_count):
            rises[word], falls[word], grows, shrinks = advance_word(
                masks[base, word], rises[word], falls[word], grew, shrank
            )
            lowest_row = np.uint64(last_row_bit if word == word_count - 1 else WORD - 1)
            grew = (grows >> lowest_row) & ONE
            shrank = (shrinks >> lowest_row) & ONE
        distance += int(np.int64(grew) - np.int64(shrank))
        is_nearer = abs(end - preferred_end) < abs(best_end - preferred_end)
        if distance < best_distance or (distance == best_distance and is_nearer):
            best_distance = distance
            best_end = end
    return best_distance, best_end
