"""Leaves out the junctions that only echo another event.

The reads of a copied or mobile insertion also fit its origin, and those at the end of an inversion may fit another copy
of a repeat. So they seem to join the event's site to that place, which may lie in another piece.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import LONGEST_SPELLED_OUT
from thetascope.model.candidates.candidate import DISCOVERY
from thetascope.model.columns import from_numbers, numbers
from thetascope.model.discovery.reconciling import SAME_PLACE
from thetascope.model.scenario.scenario import Scenario

# Bases. From this length on, an aligner may find an insertion's origin. BWA-MEM's least score.
SHORTEST_COPY = 30
# An event needs this share of a junction's fragments to explain it. A guess: an insertion is weighed without its pairs.
EXPLAINING_SHARE = 0.25
# Bases. Each of the two may have moved.
REACH = 2 * SAME_PLACE


class Ends(NamedTuple):
    """Of one row."""

    contig: str
    pos: int
    end: int
    uncertainty: int
    id: str
    mate_id: str
    support: int


class Sites:
    """Where the long insertions and the ends of inversions lie."""

    def __init__(self, batches: Iterable[pa.RecordBatch], scenario: Scenario) -> None:
        self._support_columns = [f"{sample.name}_alt" for sample in scenario.sequenced]
        self._sites: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for batch in batches:
            length = numbers(batch["length"])
            is_long = (length == 0) | (length >= SHORTEST_COPY)
            for row in self._ends_of(batch, is_long & matches(batch["type"], "INS", "INV")):
                self._sites[row.contig] += [(row.pos, row.support), (row.end, row.support)]
        for sites in self._sites.values():
            sites.sort()

    def without_echoes(self, batch: pa.RecordBatch) -> pa.RecordBatch:
        """Only rows that nobody listed are left out, and both rows of a junction together."""
        is_long = numbers(batch["length"]) > LONGEST_SPELLED_OUT
        is_jump = matches(batch["type"], "BND") | (is_long & matches(batch["type"], "DEL", "DUP", "COMPLEX"))
        is_jump &= matches(batch["sources"], DISCOVERY)
        jumps = list(self._ends_of(batch, is_jump))
        echoes = {row for row in jumps if self._explain(row)}
        if not echoes:
            return batch
        mates = {row.mate_id for row in echoes if row.mate_id}
        is_kept = np.ones(len(batch), bool)
        is_kept[is_jump] = [row not in echoes and row.id not in mates for row in jumps]
        return batch.filter(from_numbers(is_kept))

    def _explain(self, row: Ends) -> bool:
        sites = self._sites.get(row.contig, [])
        reach = REACH + row.uncertainty
        for position in (row.pos, row.end):
            low = bisect_left(sites, position - reach, key=lambda site: site[0])
            high = bisect_right(sites, position + reach, key=lambda site: site[0])
            if any(support > EXPLAINING_SHARE * row.support for _, support in sites[low:high]):
                return True
        return False

    def _ends_of(self, batch: pa.RecordBatch, is_chosen: Array) -> Iterator[Ends]:
        rows = batch.filter(from_numbers(is_chosen))
        support = np.sum([numbers(rows[column]) for column in self._support_columns], axis=0)
        columns = (rows[name].to_pylist() for name in Ends._fields[:-1])
        return map(Ends._make, zip(*columns, support.tolist(), strict=True))


def matches(column: pa.Array, *texts: str) -> Array:
    """`pc.equal` would import pandas."""
    return numbers(pc.match_substring_regex(column, f"^(?:{'|'.join(texts)})$"))
