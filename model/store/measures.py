"""Numbers that follow from a few columns of the table, by row."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np
import pyarrow as pa

from thetascope.model.arrays import Array
from thetascope.model.columns import distinct, numbers
from thetascope.model.inputs.spans import CONTIG_SPAN
from thetascope.model.scenario.parts import Sample

Rows: TypeAlias = pa.Table | pa.RecordBatch

# A guess. A rarer allele of a population file may be an error of that file, or a driver of the blood like JAK2 V617F.
COMMON_FREQUENCY = 0.001


def ranks_of(contigs: Iterable[str]) -> dict[str, int]:
    return {contig: rank for rank, contig in enumerate(contigs)}


def genome_places(rows: Rows, ranks: Mapping[str, int]) -> Array:
    """As CONTIG_SPAN defines them, so they sort as the rows should. Contigs that the reference lacks come last."""
    column = rows["contig"]
    contigs, contig_of_row = distinct(column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column)
    offsets = CONTIG_SPAN * np.array([ranks.get(contig, len(ranks)) for contig in contigs], np.int64)
    return offsets[contig_of_row] + numbers(rows["pos"])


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
