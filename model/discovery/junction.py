"""Where a sequence that leaves the reference at a clip comes back to it.

Scores count matching bases, so a cost of k asks for a match that chance gives once in 4^k.
"""

import math

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import UNKNOWN_BASE

MISMATCH = -4
GIVE_UP_AFTER = 9
FEWEST_MATCHES = 5
JUMP_COST = 4.5
INSERTION_COST = 6.5
# Added when a jump and foreign bases are both needed.
REPLACEMENT_COST = 7.0


@step
def base_score(base: int, other: int) -> int:
    return 0 if max(base, other) >= UNKNOWN_BASE else 1 if base == other else MISMATCH


@kernel
def find_junction(
    sequence: Array, departed: Array, search: Array, home: int, highest_cost: float
) -> tuple[float, int, int, int]:
    """Explain `sequence` as a start that follows `departed`, some foreign bases, and an end that lies in `search`.

    `departed` is the reference under the sequence's anchored start, and would begin at index `home` of `search`.
    Returns the gain over no junction (0 if there is none), the lengths of the start and of the start with the foreign
    bases, and the index of `search` where the whole sequence would begin by its end's diagonal.
    """
    length = len(sequence)
    prefix, best_prefix_end = np.zeros(length + 1, np.int64), np.zeros(length + 1, np.int64)
    for index in range(length):
        prefix[index + 1] = prefix[index] + base_score(sequence[index], departed[index])
        earlier = best_prefix_end[index]
        best_prefix_end[index + 1] = index + 1 if prefix[index + 1] > prefix[earlier] else earlier
    unbroken = prefix[best_prefix_end[length]]

    best = (0.0, 0, 0, 0)
    for diagonal in range(len(search) - length + 1):
        growth, suffix, peak = home - diagonal, 0, 0
        for rejoins in range(length - 1, 0, -1):
            suffix += base_score(sequence[rejoins], search[diagonal + rejoins])
            peak = max(peak, suffix)
            if suffix < peak - GIVE_UP_AFTER or growth == 0:
                break
            if suffix < max(peak, FEWEST_MATCHES):
                continue
            jump = min(JUMP_COST + math.log(abs(growth)) / math.log(4), highest_cost)
            for leaves, cost in (
                (rejoins, jump),
                (rejoins - growth, INSERTION_COST),
                (best_prefix_end[rejoins], jump + REPLACEMENT_COST),
            ):
                if 0 < leaves <= rejoins and prefix[leaves] + suffix - cost - unbroken > best[0]:
                    best = (prefix[leaves] + suffix - cost - unbroken, leaves, rejoins, diagonal)
    return best
