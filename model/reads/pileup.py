"""Where a batch's alignments differ from the reference."""

from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Fetch
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import DELETION, INSERTION, MATCH, UNKNOWN_BASE, ReadBatch, encode
from thetascope.model.reads.cigar import cigar_of
from thetascope.model.reads.walk import is_aligned, mapping_quality

MISMATCH = np.dtype(
    [("position", "i8"), ("row", "i4"), ("base", "u1"), ("quality", "u1"), ("mapq", "u1"), ("repeated", "?")]
)
GAP = np.dtype([("position", "i8"), ("growth", "i8"), ("base_offset", "i8"), ("key", "i8"), ("row", "i8")])


class Window(NamedTuple):
    """A stretch of the reference, as base codes."""

    contig: str
    start: int
    codes: Array


class Pileup(NamedTuple):
    """Reads of MAPQ 0 are left out."""

    depth: Array
    """Reads whose aligned span holds each position of the window."""
    mismatches: Array
    """In the order of the reads. `repeated` marks a position that the fragment's earlier read also covers."""
    gaps: Array
    """Left-aligned CIGAR indels. Equal alleles have equal keys."""


def read_window(fetch: Fetch, contig: str, start: int, end: int) -> Window:
    start = max(0, start)
    return Window(contig, start, encode(fetch(contig, start, end)))


def pile_up(batch: ReadBatch, window: Window) -> Pileup:
    room = len(batch.bases) // 50 + 1000
    while True:
        steps = np.zeros(len(window.codes) + 1, np.int32)
        mismatches, gaps = np.empty(room, MISMATCH), np.empty(len(batch.cigars), GAP)
        mismatch_count, gap_count = find_differences(batch, window.codes, window.start, steps, mismatches, gaps)
        if mismatch_count <= room:
            return Pileup(np.cumsum(steps[:-1], dtype=np.int32), mismatches[:mismatch_count], gaps[:gap_count])
        room = mismatch_count


@step
def count_unequal(first: Array, second: Array) -> int:
    count = np.int32(0)
    for index in range(len(first)):
        count = np.int32(count + (first[index] != second[index]))
    return count  # type: ignore[return-value]


@step
def note_gap(gap: Any, batch: ReadBatch, reference: Array, position: int, offset: int, growth: int, room: int) -> int:
    """Shift an indel left by at most `room` bases, and key it. Returns the new position."""
    while room > 0 and position > 0 and reference[position - 1] != UNKNOWN_BASE:
        last = batch.bases[offset + growth - 1] if growth > 0 else reference[position - growth - 1]
        if last != reference[position - 1] or (growth > 0 and batch.bases[offset - 1] != last):
            break
        position, offset, room = position - 1, offset - 1, room - 1
    key = (position << 24) + growth
    for index in range(offset, offset + growth):
        key = key * 1_000_003 + batch.bases[index]
    gap.growth, gap.base_offset, gap.key = growth, offset, key
    return position


@kernel
def find_differences(
    batch: ReadBatch, reference: Array, reference_start: int, depth_steps: Array, mismatches: Array, gaps: Array
) -> tuple[int, int]:
    """Fill the arrays of a Pileup. Mismatches beyond the room in `mismatches` are only counted."""
    mismatch_count = gap_count = 0
    for row in range(len(batch.reads)):
        read = batch.reads[row]
        position = read.start - reference_start
        if not is_aligned(read) or read.mapq == 0:
            continue
        depth_steps[min(max(position, 0), len(reference))] += 1
        depth_steps[min(max(read.end - reference_start, 0), len(reference))] -= 1
        mate_end = batch.reads[read.mate].end if 0 <= read.mate < row else -1
        for part in cigar_of(batch.cigars, read):
            operation, length = part.operation, np.int64(part.length)
            position, offset = part.position - reference_start, read.base_offset + part.offset
            low, high = max(position, 0), min(position + length, len(reference))
            if operation == MATCH and low < high:
                bases, expected = batch.bases[offset + low - position : offset + high - position], reference[low:high]
                for shift in range(len(bases) if count_unequal(bases, expected) else 0):
                    if bases[shift] == expected[shift] or max(bases[shift], expected[shift]) >= UNKNOWN_BASE:
                        continue
                    if mismatch_count < len(mismatches):
                        found = mismatches[mismatch_count]
                        found.position, found.row, found.base = reference_start + low + shift, row, bases[shift]
                        found.quality = batch.qualities[offset + low - position + shift]
                        found.mapq, found.repeated = mapping_quality(read), found.position < mate_end
                    mismatch_count += 1
            elif (operation == INSERTION or operation == DELETION) and length > 0:
                growth: Any = length if operation == INSERTION else -length
                if position > 0 and position + max(0, -growth) < len(reference):
                    gap = gaps[gap_count]
                    shifted = note_gap(gap, batch, reference, position, offset, growth, offset - read.base_offset)
                    gap.position, gap.row = reference_start + shifted, row
                    gap_count += 1
    return mismatch_count, gap_count
