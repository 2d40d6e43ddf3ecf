"""Puts the rows of the pieces and of the rearrangements into one order."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import pyarrow as pa

from thetascope.model.arrays import Array
from thetascope.model.columns import distinct, from_numbers, numbers
from thetascope.model.pipeline.echoes import Sites
from thetascope.model.pipeline.rows import Batches
from thetascope.model.pipeline.sources import Job

# A position's bits, under those of its contig's rank.
POSITION_BITS = 40


class Interleaved:
    """Called, it gives all rows anew."""

    def __init__(self, pieces: Batches, rearranged: Sequence[pa.RecordBatch], job: Job) -> None:
        reference = job.sources().reference
        self._pieces = pieces
        self._ranks = {contig: rank for rank, contig in enumerate(reference.lengths)}
        self._sites = Sites(chain(pieces(), rearranged), job.scenario, reference.fetch)
        self._rearranged = None
        if rearranged:
            batch = self._sites.without_echoes(pa.concat_batches(rearranged))
            self._rearranged = batch.take(from_numbers(np.argsort(self._places(batch), kind="stable")))

    def __call__(self) -> Iterator[pa.RecordBatch]:
        waiting = self._rearranged
        for whole in self._pieces():
            batch = self._sites.without_echoes(whole)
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
