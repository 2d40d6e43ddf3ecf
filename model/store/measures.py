"""Numbers that follow from a few columns of the table, by row."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
import pyarrow as pa

from thetascope.model.arrays import Array
from thetascope.model.columns import numbers
from thetascope.model.scenario.parts import Sample

Rows: TypeAlias = pa.Table | pa.RecordBatch


def probability_of(rows: Rows, events: Iterable[str]) -> Array:
    """Of any of these events. NaN without posteriors."""
    return sum((numbers(rows[f"prob_{event}"]) for event in events), np.zeros(rows.num_rows))


def counts_of(rows: Rows, sample: Sample, count: str) -> Array:
    return numbers(rows[f"{sample.name}_{count}"])


def alt_shares(rows: Rows, sample: Sample) -> Array:
    return counts_of(rows, sample, "alt") / np.maximum(counts_of(rows, sample, "depth"), 1)


def full_depths(rows: Rows, sample: Sample) -> Array:
    """With the fragments that the depth cap left out."""
    return counts_of(rows, sample, "depth") + counts_of(rows, sample, "sampled_out")
