"""Where a sequence that leaves the reference at a clip comes back to it.

Scores and costs count matching bases, so a cost of k asks for a match that chance gives once in 4^k.
"""

import math
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import UNKNOWN_BASE

MATCH_SCORE = 1
# On this scale a mismatch scores log4(e / (3/4)), where e is the rate of errors. That is −4 at e = 0.3%.
MISMATCH_SCORE = -4
# An end is followed until its score falls this far below its peak. A guess that bounds the time: it
# lets two mismatches in a row pass, but not three.
GIVE_UP_AFTER = 9
# The least score of an end: the first whole number above the lowest cost.
LOWEST_END_SCORE = 5
# The costs are guesses. With lower ones, more clips that match by chance propose an allele.
# A jump over d bases costs log4(d) more, as about d places are that near.
JUMP_COST = 4.5
INSERTION_COST = 6.5
# Added to a jump's when there are foreign bases too, since then both of their ends are free.
REPLACEMENT_COST = 7.0


class Junction(NamedTuple):
    """sequence[:leaves] follows the reference, sequence[leaves:rejoins] is foreign, and the rest follows it again."""

    gain: float
    """Over the best score without a junction. It is 0 if none was found."""
    leaves: int
    rejoins: int
    diagonal: int
    """From `rejoins` on, sequence[i] lies at searched[diagonal + i]."""


class Starts(NamedTuple):
    """How well the sequence's first n bases follow the reference. Both are [n], up to the whole length."""

    scores: Array
    best_lengths: Array
    """The length, n or less, that scores highest."""


@step
def base_score(base: int, other: int) -> int:
    if max(base, other) >= UNKNOWN_BASE:
        return 0
    return MATCH_SCORE if base == other else MISMATCH_SCORE


@step
def score_starts(sequence: Array, reference_under: Array) -> Starts:
    scores = np.zeros(len(sequence) + 1, np.int64)
    best_lengths = np.zeros(len(sequence) + 1, np.int64)
    best_length = 0
    for length in range(1, len(sequence) + 1):
        scores[length] = scores[length - 1] + base_score(sequence[length - 1], reference_under[length - 1])
        if scores[length] > scores[best_length]:
            best_length = length
        best_lengths[length] = best_length
    return Starts(scores, best_lengths)


@step
def ways_to_leave(starts: Starts, rejoins: int, growth: int, highest_jump_cost: float) -> tuple[tuple[int, float], ...]:
    """(leaves, cost) for each kind of event that ends at `rejoins` and gains `growth` bases."""
    distance_cost = math.log(max(1, abs(growth))) / math.log(4)
    jump_cost = min(JUMP_COST + distance_cost, highest_jump_cost)
    deletion_or_duplication = (rejoins, jump_cost)
    insertion = (rejoins - growth, INSERTION_COST)
    replacement = (starts.best_lengths[rejoins], jump_cost + REPLACEMENT_COST)
    return deletion_or_duplication, insertion, replacement


@kernel
def find_junction(
    sequence: Array, reference_under: Array, searched: Array, original_diagonal: int, highest_jump_cost: float
) -> Junction:
    """Explain `sequence` as a start that follows `reference_under`, foreign bases, and an end that lies in `searched`.

    All three are [base]. `reference_under` is the reference under the sequence as its start is aligned, and is as long.
    It would begin at the index `original_diagonal` of `searched`, which may lie outside of that. Maximises, without
    gaps,

        gain = score(sequence[:leaves], reference_under) + score(sequence[rejoins:], searched at the diagonal)
               − cost − max over n of score(sequence[:n], reference_under)

    The allele's growth, in bases, is original_diagonal − diagonal. The cost depends on the kind of event:

        deletion or duplication   jump = min(JUMP_COST + log4 |growth|, highest_jump_cost)
        insertion                 INSERTION_COST
        replacement               jump + REPLACEMENT_COST, also if it keeps the length

    An end is grown from the sequence's last base. It is tried wherever its score is the highest so far and at least
    LOWEST_END_SCORE, until it has fallen by GIVE_UP_AFTER.
    """
    length = len(sequence)
    starts = score_starts(sequence, reference_under)
    without_junction = starts.scores[starts.best_lengths[length]]

    best = Junction(0.0, 0, 0, 0)
    for diagonal in range(len(searched) - length + 1):
        growth = original_diagonal - diagonal
        end_score = 0
        peak = 0
        for rejoins in range(length - 1, 0, -1):
            end_score += base_score(sequence[rejoins], searched[diagonal + rejoins])
            peak = max(peak, end_score)
            if end_score < peak - GIVE_UP_AFTER:
                break
            if end_score < max(peak, LOWEST_END_SCORE):
                continue
            for leaves, cost in ways_to_leave(starts, rejoins, growth, highest_jump_cost):
                # This also rules out an insertion whose growth is negative.
                if not 0 < leaves <= rejoins or (growth == 0 and leaves == rejoins):
                    continue
                gain = starts.scores[leaves] + end_score - cost - without_junction
                if gain > best.gain:
                    best = Junction(gain, leaves, rejoins, diagonal)
    return best
