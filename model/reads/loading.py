"""Loads the reads of several samples with a bound on memory, however deep they lie."""

from typing import NamedTuple

from thetascope.model.reads.batch import ReadBatch


class SampleReads(NamedTuple):
    batch: ReadBatch
    share: float = 1.0
    """Of the fragments, when there were too many to load."""
