"""Kernels and steps that find their way in a ReadBatch."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import (
    FIRST_IN_PAIR,
    MATCH,
    PAIRED,
    SECOND_IN_PAIR,
    UNKNOWN_BASE,
    UNMAPPED,
    USABLE,
    ReadBatch,
)
from thetascope.model.reads.cigar import cigar_of, read_end

# SAM writes 255 for "not available". Such a read is taken to be well placed, which is a guess.
UNAVAILABLE_MAPQ = 255
ASSUMED_MAPQ = 60
EMPTY_SLOT = -1


@step
def is_aligned(read: Any) -> Any:
    """Usable and mapped. Of one read, or as a mask over an array of them."""
    return (read["excluded"] == USABLE) & (read["flag"] & UNMAPPED == 0)


@step
def mapping_quality(read: Any) -> int:
    return ASSUMED_MAPQ if read.mapq == UNAVAILABLE_MAPQ else read.mapq


@step
def first_row_from(reads: Array, position: int) -> int:
    """The first row that starts at `position` or later."""
    low = 0
    high = len(reads)
    while low < high:
        middle = (low + high) // 2
        if reads[middle].start < position:
            low = middle + 1
        else:
            high = middle
    return low


@step
def are_mates(read: Any, other: Any) -> bool:
    """Merged files can hold a name twice, but two first reads are no pair."""
    ends = (read.flag | other.flag) & (FIRST_IN_PAIR | SECOND_IN_PAIR)
    same_end = ends == FIRST_IN_PAIR or ends == SECOND_IN_PAIR
    return other.name_hash == read.name_hash and other.library == read.library and not same_end


@kernel
def link_mates(reads: Array) -> None:
    """Set `mate` in both usable reads of each pair.

    A read waits for its mate in a hash table with linear probing, which stays at most half full.
    """
    size = 4
    while size < 2 * len(reads):
        size *= 2
    slot_mask = size - 1
    waiting = np.full(size, EMPTY_SLOT, np.int32)
    for row in range(len(reads)):
        read = reads[row]
        if read.excluded != USABLE or not read.flag & PAIRED:
            continue
        slot = np.int64(read.name_hash) & slot_mask
        while waiting[slot] != EMPTY_SLOT:
            other = reads[waiting[slot]]
            if other.mate < 0 and are_mates(read, other):
                other.mate = row
                read.mate = waiting[slot]
                break
            slot = (slot + 1) & slot_mask
        else:
            waiting[slot] = row


@kernel
def spell_out_equal_signs(batch: ReadBatch, reference: Array, reference_start: int) -> None:
    """Replace the bases that a file writes as "=" by the reference's."""
    for read in batch.reads:
        bases = batch.bases[read.base_offset : read.base_offset + read.length]
        for offset in range(read.length):
            if bases[offset] > UNKNOWN_BASE:
                bases[offset] = reference_base_at(batch.cigars, read, offset, reference, reference_start)


@step
def reference_base_at(cigars: Array, read: Any, offset: int, reference: Array, reference_start: int) -> int:
    """The base that the read's `offset` is aligned to, if any."""
    if not is_aligned(read):
        return UNKNOWN_BASE
    for part in cigar_of(cigars, read):
        if part.operation == MATCH and part.offset <= offset < read_end(part):
            index = part.position + offset - part.offset - reference_start
            if 0 <= index < len(reference):
                return reference[index]
    return UNKNOWN_BASE
