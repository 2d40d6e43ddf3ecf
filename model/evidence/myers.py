"""Myers' bit-vector search for the place where a read fits a haplotype with the fewest edits."""

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import step
from thetascope.model.reads.batch import UNKNOWN_BASE

WORD = 64


@step
def best_occurrence(pattern: Array, text: Array, preferred_end: int) -> tuple[int, int]:
    """(edit distance, end in `text`) of the best occurrence of all of `pattern`.

    Of equally good ends, the one nearest to `preferred_end` wins. An unknown base matches nothing.
    """
    one, words = np.uint64(1), (len(pattern) + WORD - 1) // WORD
    state = np.zeros((UNKNOWN_BASE + 3, words), np.uint64)
    rising, falling = UNKNOWN_BASE + 1, UNKNOWN_BASE + 2
    for index in range(len(pattern)):
        if pattern[index] < UNKNOWN_BASE:
            state[pattern[index], index // WORD] |= one << np.uint64(index % WORD)
    for word in range(words):
        state[rising, word] = ~np.uint64(0)

    distance, best_distance, best_end = len(pattern), len(pattern), 0
    for end in range(1, len(text) + 1):
        carry_up = carry_down = np.uint64(0)
        for word in range(words):
            equal, up, down = state[text[end - 1], word], state[rising, word], state[falling, word]
            vertical = equal | down
            equal |= carry_down
            horizontal = (((equal & up) + up) ^ up) | equal
            step_up, step_down = down | ~(horizontal | up), up & horizontal
            top = np.uint64(WORD - 1 if word < words - 1 else (len(pattern) - 1) % WORD)
            shifted_up, shifted_down = step_up << one | carry_up, step_down << one | carry_down
            carry_up, carry_down = step_up >> top & one, step_down >> top & one
            state[rising, word] = shifted_down | ~(vertical | shifted_up)
            state[falling, word] = shifted_up & vertical
        distance += int(np.int64(carry_up) - np.int64(carry_down))
        nearer = abs(end - preferred_end) < abs(best_end - preferred_end)
        if distance < best_distance or (distance == best_distance and nearer):
            best_distance, best_end = distance, end
    return best_distance, best_end
