"""When two alleles are the same variant. Alleles come as rows of a table with the columns of KEY."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from thetascope.model.arrays import Array
from thetascope.model.candidates.call_list import KEY
from thetascope.model.errors import UsageError

SHORTEST_LOOSE_MATCH = 31
"""In bases. A true indel of this length or more is long: a call finds it within a Tolerance."""
NO_MATCH = -1


@dataclass(frozen=True)
class Tolerance:
    """How far a call may lie from a long indel: in bases, and as a share of its length."""

    position: int = 50
    length: float = 0.2

    def __post_init__(self) -> None:
        if self.position < 0 or not 0 <= self.length < 1:
            raise UsageError(
                f"a tolerance of {self.position} bases and {self.length} of the length is not valid. "
                "Give 0 or more bases, and a share from 0 to below 1."
            )


def possible_matches(calls: pd.DataFrame, targets: pd.DataFrame, tolerance: Tolerance) -> Iterator[tuple[int, int]]:
    """Pairs of row numbers, in the calls' order. A call's equal comes first, then the long indels nearest to it."""
    equal = pd.MultiIndex.from_frame(targets[KEY]).get_indexer(pd.MultiIndex.from_frame(calls[KEY]))
    long_targets = sorted(long_indels(targets, SHORTEST_LOOSE_MATCH))
    near: dict[int, list[int]] = {}
    for contig, start, growth, call in long_indels(calls, SHORTEST_LOOSE_MATCH * (1 - tolerance.length)):
        first = bisect_left(long_targets, (contig, start - tolerance.position))
        last = bisect_right(long_targets, (contig, start + tolerance.position + 1))
        distances = [
            (abs(other_start - start) + abs(other_growth - growth), target)
            for _, other_start, other_growth, target in long_targets[first:last]
            if abs(other_growth - growth) <= tolerance.length * abs(other_growth) and target != equal[call]
        ]
        near[call] = [target for _, target in sorted(distances)]
    for call in sorted({*np.flatnonzero(equal != NO_MATCH).tolist(), *near}):
        if equal[call] != NO_MATCH:
            yield call, int(equal[call])
        yield from ((call, target) for target in near.get(call, ()))


def long_indels(alleles: pd.DataFrame, shortest: float) -> Iterator[tuple[str, int, int, int]]:
    rows = np.flatnonzero(alleles["growth"].abs() >= shortest)
    chosen = alleles.iloc[rows]
    return zip(chosen["contig"], chosen["start"], chosen["growth"], rows.tolist(), strict=True)


def match_once(calls: pd.DataFrame, truth: pd.DataFrame, tolerance: Tolerance) -> Array:
    """For each call, best first, the row of the true allele that it found. A second call of one is NO_MATCH."""
    found = np.full(len(calls), NO_MATCH)
    taken = set()
    for call, target in possible_matches(calls, truth, tolerance):
        if found[call] == NO_MATCH and target not in taken:
            found[call] = target
            taken.add(target)
    return found
