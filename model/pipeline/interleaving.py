"""Puts the rows of the pieces and of the rearrangements into one order."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import pyarrow as pa

from thetascope.model.arrays import Array
from thetascope.model.columns import from_numbers
from thetascope.model.pipeline.echoes import Sites
from thetascope.model.pipeline.rows import Batches
from thetascope.model.pipeline.sources import Job
from thetascope.model.store.measures import genome_places, ranks_of


class Interleaved:
    """Called, it gives all rows anew."""

    def __init__(self, pieces: Batches, rearranged: Sequence[pa.RecordBatch], job: Job) -> None:
        reference = job.sources().reference
        self._pieces = pieces
        self._ranks = ranks_of(reference.lengths)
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
        return genome_places(batch, self._ranks)
