"""Finds a stretch's anchors in the bases of the reads, so that gaps and clips play no part."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.discovery.stretches import ANCHOR, LEEWAY
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import UNMAPPED, USABLE, ReadBatch
from thetascope.model.reads.cigar import offset_at
from thetascope.model.reads.pileup import PLACED_READS
from thetascope.model.reads.walk import first_row_from

NOT_FOUND = -1
LOWEST_MAPQ = PLACED_READS.mapping_quality

CROSSING = np.dtype([("name_hash", "u8"), ("begin", "i8"), ("length", "i8"), ("room", "i8")])
"""A read that holds the left anchor. What follows that begins at `begin` of the batch's bases, and has `length` bases
up to the right anchor, or NOT_FOUND. The read could show a haplotype of up to `room` bases."""


@step
def find_anchor(bases: Array, anchor: Array, first: int, end: int) -> int:
    for offset in range(first, end - len(anchor) + 1):
        matched = 0
        while matched < len(anchor) and bases[offset + matched] == anchor[matched]:
            matched += 1
        if matched == len(anchor):
            return offset
    return NOT_FOUND


@step
def may_cross(reads: Array, read: Any, left: int, right: int) -> bool:
    """Whether its fragment is placed, and it reaches an edge with its clips. Or a long event left it unmapped."""
    mate_is_placed = read.mate >= 0 and reads[read.mate].mapq >= LOWEST_MAPQ
    if read.excluded != USABLE or not (mate_is_placed or read.mapq >= LOWEST_MAPQ):
        return False
    low = read.start - read.left_clip
    high = read.end + read.right_clip
    return bool(read.flag & UNMAPPED) or low <= left <= high or low <= right <= high


@step
def where_to_search(cigars: Array, read: Any, left: int, right: int) -> tuple[int, int]:
    """The offsets between which the left anchor may lie. A read across a duplication is aligned to either copy."""
    if right < left or read.flag & UNMAPPED:
        return 0, read.length
    if read.start <= left - ANCHOR:
        offset, _ = offset_at(cigars, read, left)
        return max(0, offset - ANCHOR - LEEWAY), min(read.length, offset + LEEWAY)
    offset, _ = offset_at(cigars, read, right)
    return 0, min(read.length, offset + LEEWAY)


@kernel
def find_crossings(
    batch: ReadBatch, left: int, right: int, left_anchor: Array, right_anchor: Array, reach: int
) -> Array:
    """A CROSSING for each read that may cross and holds the left anchor. Those start within `reach` of the stretch."""
    first_row = first_row_from(batch.reads, min(left, right) - reach)
    end_row = first_row_from(batch.reads, max(left, right) + reach)
    crossings = np.empty(end_row - first_row, CROSSING)
    count = 0
    for row in range(first_row, end_row):
        read = batch.reads[row]
        if not may_cross(batch.reads, read, left, right):
            continue
        end = read.base_offset + read.length
        first, last = where_to_search(batch.cigars, read, left, right)
        anchored_at = find_anchor(batch.bases, left_anchor, read.base_offset + first, read.base_offset + last)
        if anchored_at == NOT_FOUND:
            continue
        begin = anchored_at + len(left_anchor)
        stop = find_anchor(batch.bases, right_anchor, begin, end)
        crossing = crossings[count]
        crossing.name_hash = read.name_hash
        crossing.begin = begin
        crossing.length = NOT_FOUND if stop == NOT_FOUND else stop - begin
        crossing.room = end - begin - len(right_anchor)
        count += 1
    return crossings[:count]
