"""Alignments as things to draw: blocks, gaps, mismatches and the depth of each base."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.inspection.haplotypes import Windows
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import DELETION, INSERTION, MATCH, SKIP, SOFT_CLIP, UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.cigar import cigar_of

MARK_KINDS = ("aligned", "clipped", "deleted", "skipped", "inserted", "mismatch")
ALIGNED, CLIPPED, DELETED, SKIPPED, INSERTED, MISMATCH = range(6)
MARK_FIELDS = ("slot", "kind", "start", "size", "quality")
"""`slot` is the read's place among the rows asked for. For a mismatch, `size` holds the read's base."""


@step
def index_in(windows: Windows, position: int) -> int:
    for window in range(len(windows.starts)):
        index = windows.offsets[window] + position - windows.starts[window]
        if windows.offsets[window] <= index < windows.offsets[window + 1]:
            return index
    return -1


@step
def add_mark(marks: Array, count: int, mark: tuple[Any, ...]) -> int:
    for field in range(len(mark)):
        marks[count, field] = mark[field]
    return count + 1


@kernel
def marks_of(batch: ReadBatch, rows: Array, windows: Windows) -> Array:
    """One line of MARK_FIELDS per mark; a row of -1 has none. Clipped bases continue the alignment without gaps."""
    room = 0
    for row in rows:
        if row >= 0:
            room += batch.reads[row].length + batch.reads[row].cigar_length
    marks, count = np.empty((room, len(MARK_FIELDS)), np.int64), 0
    for slot, row in enumerate(rows):
        if row < 0:
            continue
        read = batch.reads[row]
        for part in cigar_of(batch.cigars, read):
            operation, size = part["operation"], np.int64(part["length"])
            position, used = part["position"], np.int64(part["offset"])
            if operation in (MATCH, SOFT_CLIP):
                start = position - size if operation == SOFT_CLIP and used == 0 else position
                count = add_mark(marks, count, (slot, ALIGNED if operation == MATCH else CLIPPED, start, size, 0))
                for offset in range(min(size, read.length - used)):
                    at, index = read.base_offset + used + offset, index_in(windows, start + offset)
                    if index >= 0 and windows.codes[index] != batch.bases[at]:
                        base, quality = np.int64(batch.bases[at]), np.int64(batch.qualities[at])
                        count = add_mark(marks, count, (slot, MISMATCH, start + offset, base, quality))
            elif operation == INSERTION:
                count = add_mark(marks, count, (slot, INSERTED, position, size, 0))
            elif operation in (DELETION, SKIP):
                count = add_mark(marks, count, (slot, DELETED if operation == DELETION else SKIPPED, position, size, 0))
    return marks[:count]


@kernel
def count_bases(batch: ReadBatch, rows: Array, start: int, end: int) -> Array:
    """How many of the reads align each of ACGTN to each position of [start, end)."""
    counts = np.zeros((max(0, end - start), UNKNOWN_BASE + 1), np.int32)
    for row in rows:
        read = batch.reads[row]
        for part in cigar_of(batch.cigars, read):
            operation, size = part["operation"], np.int64(part["length"])
            position, used = part["position"], np.int64(part["offset"])
            if operation == MATCH:
                for offset in range(max(0, start - position), min(size, read.length - used, end - position)):
                    base = min(batch.bases[read.base_offset + used + offset], UNKNOWN_BASE)
                    counts[position + offset - start, base] += 1
    return counts
