"""Alignments as things to draw: blocks, gaps and mismatches."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.inspection.haplotypes import Windows
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import DELETION, INSERTION, MATCH, SKIP, SOFT_CLIP, UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.cigar import cigar_of

MARK_KINDS = ("aligned", "clipped", "deleted", "skipped", "inserted", "mismatch")
ALIGNED, CLIPPED, DELETED, SKIPPED, INSERTED, MISMATCH = range(6)
NOT_DRAWN = -1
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
    """[mark, MARK_FIELDS]. A row of -1 has no marks."""
    room = 0
    for row in rows:
        if row >= 0:
            room += batch.reads[row].length + batch.reads[row].cigar_length
    marks = np.empty((room, len(MARK_FIELDS)), np.int64)
    count = 0
    for slot, row in enumerate(rows):
        if row < 0:
            continue
        read = batch.reads[row]
        for part in cigar_of(batch.cigars, read):
            kind = kind_of(part["operation"])
            if kind == NOT_DRAWN:
                continue
            start = drawn_start(part)
            count = add_mark(marks, count, (slot, kind, start, np.int64(part["length"]), 0))
            if kind != ALIGNED and kind != CLIPPED:
                continue
            for shift in range(min(part["length"], read.length - part["offset"])):
                offset = read.base_offset + part["offset"] + shift
                base = np.int64(batch.bases[offset])
                index = index_in(windows, start + shift)
                if index >= 0 and windows.codes[index] != base and windows.codes[index] != UNKNOWN_BASE:
                    quality = np.int64(batch.qualities[offset])
                    count = add_mark(marks, count, (slot, MISMATCH, start + shift, base, quality))
    return marks[:count]


@step
def kind_of(operation: int) -> int:
    if operation == MATCH:
        return ALIGNED
    if operation == SOFT_CLIP:
        return CLIPPED
    if operation == DELETION:
        return DELETED
    if operation == SKIP:
        return SKIPPED
    if operation == INSERTION:
        return INSERTED
    return NOT_DRAWN


@step
def drawn_start(part: Any) -> int:
    """Clipped bases continue the alignment without gaps, so a leading clip lies before its start."""
    if part["operation"] == SOFT_CLIP and part["offset"] == 0:
        return part["position"] - part["length"]
    return part["position"]
