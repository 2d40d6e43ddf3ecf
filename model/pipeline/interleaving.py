"""Puts the rows of the pieces and of the rearrangements into one order, with one row for each event."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import LONGEST_SPELLED_OUT
from thetascope.model.candidates.candidate import DISCOVERY
from thetascope.model.columns import distinct, from_numbers, numbers
from thetascope.model.discovery.reconciling import SAME_PLACE
from thetascope.model.pipeline.rows import Batches
from thetascope.model.scenario.scenario import Scenario

# Bases. An insertion of this length is long enough for an aligner to find its origin. A guess.
SHORTEST_COPY = 30
# An insertion needs this share of a junction's fragments to explain it. A guess: the junction also has pairs.
EXPLAINING_SHARE = 0.25
# A position's bits, under those of its contig's rank.
POSITION_BITS = 40


class Interleaved:
    """Called, it gives all rows anew."""

    def __init__(
        self, pieces: Batches, rearranged: Sequence[pa.RecordBatch], contigs: Iterable[str], scenario: Scenario
    ) -> None:
        self._pieces = pieces
        self._ranks = {contig: rank for rank, contig in enumerate(contigs)}
        self._insertions = Insertions(pieces(), scenario)
        self._rearranged = None
        if rearranged:
            batch = self._insertions.without_their_junctions(pa.concat_batches(rearranged))
            self._rearranged = batch.take(from_numbers(np.argsort(self._places(batch), kind="stable")))

    def __call__(self) -> Iterator[pa.RecordBatch]:
        waiting = self._rearranged
        for whole in self._pieces():
            batch = self._insertions.without_their_junctions(whole)
            if waiting and batch:
                due = int(np.searchsorted(self._places(waiting), self._places(batch).max(), "right"))
                batch = pa.concat_batches([batch, waiting.slice(0, due)])
                batch = batch.take(from_numbers(np.argsort(self._places(batch), kind="stable"))) if due else batch
                waiting = waiting.slice(due)
            yield batch
        if waiting:
            yield waiting

    def _places(self, batch: pa.RecordBatch) -> Array:
        """Numbers that sort as the rows should. Contigs that the reference lacks come last."""
        contigs, contig_of_row = distinct(batch["contig"])
        ranks = np.array([self._ranks.get(contig, len(self._ranks)) for contig in contigs], np.int64)
        return (ranks[contig_of_row] << POSITION_BITS) + numbers(batch["pos"])


class Insertions:
    """The reads of a copied or mobile insertion also fit its origin, and so seem to join the two places."""

    def __init__(self, batches: Iterable[pa.RecordBatch], scenario: Scenario) -> None:
        self._support_columns = [f"{sample.name}_alt" for sample in scenario.sequenced]
        self._sites: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for batch in batches:
            length = numbers(batch["length"])
            is_long = numbers(pc.equal(batch["type"], "INS")) & ((length == 0) | (length >= SHORTEST_COPY))
            rows = batch.filter(from_numbers(is_long))
            for contig, pos, support in zip(*self._columns(rows, "contig", "pos"), self._support(rows), strict=True):
                self._sites[contig].append((pos, support))

    def without_their_junctions(self, batch: pa.RecordBatch) -> pa.RecordBatch:
        """Only discovered rows are left out, and both rows of a junction together."""
        is_jump = (numbers(batch["length"]) > LONGEST_SPELLED_OUT) | numbers(pc.equal(batch["type"], "BND"))
        is_jump &= numbers(pc.equal(batch["sources"], DISCOVERY)) & ~numbers(pc.equal(batch["type"], "INS"))
        rows = np.flatnonzero(is_jump)
        jumps = batch.take(from_numbers(rows))
        contigs, starts, ends, ids, mate_ids = self._columns(jumps, "contig", "pos", "end", "id", "mate_id")
        is_explained = [
            self._explains(contig, start, support) or self._explains(contig, end, support)
            for contig, start, end, support in zip(contigs, starts, ends, self._support(jumps), strict=True)
        ]
        if not any(is_explained):
            return batch
        mates = {mate_id for mate_id, explained in zip(mate_ids, is_explained, strict=True) if explained and mate_id}
        is_kept = np.ones(len(batch), bool)
        is_kept[rows] = [not explained and name not in mates for name, explained in zip(ids, is_explained, strict=True)]
        return batch.filter(from_numbers(is_kept))

    def _explains(self, contig: str, pos: int, support: int) -> bool:
        sites = self._sites.get(contig, [])
        low = bisect_left(sites, pos - 2 * SAME_PLACE, key=lambda site: site[0])
        high = bisect_right(sites, pos + 2 * SAME_PLACE, key=lambda site: site[0])
        return any(own > EXPLAINING_SHARE * support for _, own in sites[low:high])

    def _support(self, batch: pa.RecordBatch) -> list[int]:
        return [sum(counts) for counts in zip(*self._columns(batch, *self._support_columns), strict=True)]

    @staticmethod
    def _columns(batch: pa.RecordBatch, *names: str) -> list[list]:
        return [batch[name].to_pylist() for name in names]
