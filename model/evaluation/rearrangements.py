"""When an inversion, a junction or an insertion of unknown length is the same as another allele."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

import numpy as np
import pandas as pd

from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.call_list import KEY, change_of, rearranged
from thetascope.model.candidates.junction import Change, Junction, distance_between
from thetascope.model.inputs.contigs import contig_key


def near_rearrangements(
    calls: pd.DataFrame, targets: pd.DataFrame, reach: int, shortest_insertion: int
) -> Iterator[tuple[int, list[int]]]:
    """A call's row, and the rows of the targets whose breakpoints all lie within `reach` of its own, nearest first."""
    if not (rearranged(calls).any() or rearranged(targets).any()):
        return
    places = sorted(comparable(targets, shortest_insertion))
    for contig, start, call, change in comparable(calls, shortest_insertion):
        first = bisect_left(places, (contig, start - reach))
        last = bisect_right(places, (contig, start + reach + 1))
        distances = ((distance_of(change, other), target) for _, _, target, other in places[first:last])
        near = sorted(entry for entry in distances if entry[0] is not None and entry[0] <= reach)
        yield call, [target for _, target in near]


def comparable(table: pd.DataFrame, shortest_insertion: int) -> Iterator[tuple[str, int, int, Change]]:
    rows = np.flatnonzero(rearranged(table) | (table["growth"] >= shortest_insertion))
    for row, key in zip(rows.tolist(), table[KEY].iloc[rows].itertuples(index=False), strict=True):
        change = change_of(*key)
        # Without a reference, two files may still name a mate's contig differently.
        if isinstance(change, Junction) and change.second:
            change = change._replace(second=change.second._replace(contig=contig_key(change.second.contig)))
        yield key[0], key[1], row, change


def distance_of(one: Change, other: Change) -> int | None:
    """An insertion of unknown length fits any long one. Two of known length are left to the rule for indels."""
    if isinstance(one, Allele) and isinstance(other, Allele) and not (one.inverted or other.inverted):
        return abs(one.start - other.start) if one.is_open or other.is_open else None
    return distance_between(one, other)
