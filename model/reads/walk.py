"""Kernels and steps that find their way in a ReadBatch."""

from typing import Any

import numpy as np

from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import (
    DELETION,
    FIRST_IN_PAIR,
    INSERTION,
    MATCH,
    PAIRED,
    SECOND_IN_PAIR,
    SKIP,
    SOFT_CLIP,
    UNKNOWN_BASE,
    UNMAPPED,
    USABLE,
    Array,
    ReadBatch,
)

UNAVAILABLE_MAPQ = 255
ASSUMED_MAPQ = 60


@step
def is_aligned(read: Any) -> bool:
    return read.excluded == USABLE and not read.flag & UNMAPPED


@step
def mapping_quality(read: Any) -> int:
    return ASSUMED_MAPQ if read.mapq == UNAVAILABLE_MAPQ else read.mapq


@step
def consumes_read(operation: int) -> bool:
    return operation == MATCH or operation == INSERTION or operation == SOFT_CLIP


@step
def consumes_reference(operation: int) -> bool:
    return operation == MATCH or operation == DELETION or operation == SKIP


@step
def first_row_from(reads: Array, position: int) -> int:
    """The first row that starts at `position` or later."""
    low, high = 0, len(reads)
    while low < high:
        middle = (low + high) // 2
        if reads[middle].start < position:
            low = middle + 1
        else:
            high = middle
    return low


@step
def offset_at(cigars: Array, read: Any, position: int) -> tuple[int, int]:
    """The offset in the read that lies at a reference position, and the CIGAR operation there.

    Beyond its aligned span the read is taken to run on without gaps, and the operation is SOFT_CLIP.
    """
    if position < read.start:
        return read.left_clip + position - read.start, SOFT_CLIP
    reference, offset = read.start, 0
    for index in range(read.cigar_offset, read.cigar_offset + read.cigar_length):
        operation, length = cigars[index] & 15, cigars[index] >> 4
        if consumes_reference(operation):
            if position < reference + length:
                return offset + (position - reference if operation == MATCH else 0), operation
            reference += length
        if consumes_read(operation):
            offset += length
    return read.length - read.right_clip + position - read.end, SOFT_CLIP


@step
def are_mates(read: Any, other: Any) -> bool:
    """Merged files can hold a name twice, but two first reads are no pair."""
    ends = (read.flag | other.flag) & (FIRST_IN_PAIR | SECOND_IN_PAIR)
    same_end = ends == FIRST_IN_PAIR or ends == SECOND_IN_PAIR
    return other.name_hash == read.name_hash and other.library == read.library and not same_end


@kernel
def link_mates(reads: Array) -> None:
    size = 4
    while size < 2 * len(reads):
        size *= 2
    waiting = np.full(size, -1, np.int32)
    for row in range(len(reads)):
        read = reads[row]
        if read.excluded != USABLE or not read.flag & PAIRED:
            continue
        slot = np.int64(read.name_hash) & (size - 1)
        while waiting[slot] >= 0:
            other = reads[waiting[slot]]
            if other.mate < 0 and are_mates(read, other):
                other.mate, read.mate = row, waiting[slot]
                break
            slot = (slot + 1) & (size - 1)
        else:
            waiting[slot] = row


@kernel
def spell_out_equal_signs(batch: ReadBatch, reference: Array, reference_start: int) -> None:
    """Replace the bases that a file writes as "=" by the reference's."""
    for read in batch.reads:
        for offset in range(read.base_offset, read.base_offset + read.length):
            batch.bases[offset] = min(batch.bases[offset], UNKNOWN_BASE + is_aligned(read))
        position, offset = read.start - reference_start, read.base_offset
        for index in range(read.cigar_offset, read.cigar_offset + read.cigar_length * is_aligned(read)):
            operation, length = batch.cigars[index] & 15, batch.cigars[index] >> 4
            for shift in range(length if consumes_read(operation) else 0):
                if batch.bases[offset + shift] > UNKNOWN_BASE:
                    known = operation == MATCH and 0 <= position + shift < len(reference)
                    batch.bases[offset + shift] = reference[position + shift] if known else UNKNOWN_BASE
            position += length * consumes_reference(operation)
            offset += length * consumes_read(operation)
