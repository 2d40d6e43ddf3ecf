"""When two alleles are the same variant. Alleles come as rows of a table with the columns of KEY."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Fetch
from thetascope.model.candidates.call_list import KEY
from thetascope.model.errors import UsageError
from thetascope.model.evaluation.rearrangements import near_rearrangements
from thetascope.model.evaluation.spellings import Respelling, respellings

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
    for call, others in near_rearrangements(calls, targets, tolerance.position, SHORTEST_LOOSE_MATCH):
        near[call] = near.get(call, []) + [target for target in others if target != equal[call]]
    for call in sorted({*np.flatnonzero(equal != NO_MATCH).tolist(), *near}):
        if equal[call] != NO_MATCH:
            yield call, int(equal[call])
        yield from ((call, target) for target in near.get(call, ()))


def long_indels(alleles: pd.DataFrame, shortest: float) -> Iterator[tuple[str, int, int, int]]:
    rows = np.flatnonzero(alleles["growth"].abs() >= shortest)
    chosen = alleles.iloc[rows]
    return zip(chosen["contig"], chosen["start"], chosen["growth"], rows.tolist(), strict=True)


class Matches(NamedTuple):
    """Each is [entry]. A call has one entry, or one for each true allele if it spells several."""

    calls: Array
    """Rows of the calls, in their order."""
    targets: Array
    """Rows of the truth, or NO_MATCH."""
    finds: Array
    """Whether the true allele is found once this call is accepted. Of several pieces, that is only the last."""


def match_once(calls: pd.DataFrame, truth: pd.DataFrame, tolerance: Tolerance, fetch: Fetch | None = None) -> Matches:
    """The calls come best first, and a second call of a true allele is NO_MATCH. Respellings need `fetch`."""
    choices = defaultdict(list)
    for call, target in possible_matches(calls, truth, tolerance):
        choices[call].append(target)
    completed = defaultdict(list)
    for each in sorted(respellings(calls, truth, fetch)) if fetch else []:
        completed[each.calls[-1]].append(each)

    is_snv = (calls["growth"] == 0).to_numpy()
    found: dict[int, list[int]] = {}
    finders: dict[int, int] = {}
    unfinished = set()
    for call in sorted({*choices, *completed}):
        if respelling := next((each for each in completed[call] if is_free(each, found, finders)), None):
            shares = shares_of(respelling)
            found |= shares
            finders |= {target: piece for piece, own in shares.items() for target in own}
            unfinished |= set(respelling.calls[: -len(respelling.targets)])
            continue
        for target in choices[call]:
            # One clone's MNV and another's SNV may share a base, and neither is a second call.
            if target not in finders or (is_snv[call] and is_snv[finders[target]]):
                found[call] = [target]
                finders.setdefault(target, call)
                break

    entries = np.ones(len(calls), int)
    entries[list(found)] = [len(own) for own in found.values()]
    rows = np.repeat(np.arange(len(calls)), entries)
    targets = np.full(len(rows), NO_MATCH)
    targets[np.isin(rows, list(found))] = [target for call in sorted(found) for target in found[call]]
    return Matches(rows, targets, (targets != NO_MATCH) & ~np.isin(rows, list(unfinished)))


def is_free(respelling: Respelling, found: dict[int, list[int]], finders: dict[int, int]) -> bool:
    """Whether better calls have left its alleles alone. Its own pieces may have matched each other meanwhile."""
    held = {target for call in respelling.calls for target in found.get(call, ())}
    holders = {finders[target] for target in respelling.targets if target in finders}
    return held <= set(respelling.targets) and holders <= set(respelling.calls)


def shares_of(respelling: Respelling) -> dict[int, list[int]]:
    """The true alleles of each call: one each, counted from the last, which also takes those that are left."""
    calls, targets = respelling
    spare = len(targets) - len(calls)
    shares = {call: [targets[max(0, number + min(0, spare))]] for number, call in enumerate(calls)}
    shares[calls[-1]] += targets[len(calls) :]
    return shares
