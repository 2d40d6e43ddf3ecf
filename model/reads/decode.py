"""Kernels that copy htslib's records into the arrays of a ReadBatch."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import (
    AS_DUPLICATE,
    AS_NO_SEQUENCE,
    AS_QC_FAILED,
    AS_SECONDARY,
    AS_SUPPLEMENTARY,
    DIFFERENT,
    DUPLICATE,
    EQUAL,
    MATCH,
    MATE_UNMAPPED,
    NO_CONTIG,
    PAIRED,
    QC_FAILED,
    SECONDARY,
    SOFT_CLIP,
    SUPPLEMENTARY,
    UNMAPPED,
    USABLE,
    ReadBatch,
)
from thetascope.model.reads.cigar import cigar_of, place_parts, read_end, reference_end
from thetascope.model.reads.htslib import NO_MORE_RECORDS, Cursor
from thetascope.model.reads.names import hash_fragment, share_below
from thetascope.model.reads.record import OTHER_SAMPLE, RECORD, Request, as_pointer, carray
from thetascope.model.reads.sequence import copy_sequence, face_mate
from thetascope.model.reads.tags import library_of, read_tags

PROGRESS = np.dtype(
    [(name, "i8") for name in ("reads", "bases", "cigars", "names", "longest_span", "last_start", "at_start")]
)
FINISHED, FULL, DAMAGED, UNSORTED = range(4)

# BAM packs each part of a CIGAR as length << 4 | operation.
CIGAR_PART_BYTES = 4
OPERATION_BITS = 4
OPERATION_MASK = 0b1111


@step
def exclusion(flag: int, with_sequence: bool, keep_duplicates: bool) -> int:
    if flag & SECONDARY:
        return AS_SECONDARY
    if flag & SUPPLEMENTARY:
        return AS_SUPPLEMENTARY
    if flag & DUPLICATE and not keep_duplicates:
        return AS_DUPLICATE
    if flag & QC_FAILED:
        return AS_QC_FAILED
    return USABLE if with_sequence else AS_NO_SEQUENCE


@step
def has_sequence(read: Any, spelled_length: int) -> bool:
    """The read has bases and, if it is mapped, a CIGAR that spells them and covers some reference."""
    if read.flag & UNMAPPED:
        return read.length > 0
    return read.length > 0 and spelled_length == read.length and read.end > read.start


@step
def copy_cigar(source: Array, cigars: Array, read: Any) -> int:
    """Set the read's end and clips. Returns the number of bases that the CIGAR spells."""
    parts = cigar_of(cigars, read)
    for index in range(len(parts)):
        operation = source[index] & OPERATION_MASK
        parts[index].operation = MATCH if operation == EQUAL or operation == DIFFERENT else operation
        parts[index].length = source[index] >> OPERATION_BITS
    place_parts(parts, read.start)

    read.left_clip = 0
    read.right_clip = 0
    for part in parts:
        if part.operation == SOFT_CLIP and part.position == read.start:
            read.left_clip += part.length
        elif part.operation == SOFT_CLIP:
            read.right_clip += part.length
    if len(parts) == 0:
        read.end = read.start
        return 0
    read.end = reference_end(parts[-1])
    return read_end(parts[-1])


@step
def copy_fields(record: Any, used: Any, read: Any) -> None:
    """Set what the record's fixed fields say, and where the read's other parts go."""
    read.start = record.start
    read.flag = record.flag
    read.mapq = record.mapq
    read.length = record.length
    read.cigar_length = 0 if read.flag & UNMAPPED else record.cigar_length
    # The stored name ends in a NUL, and is padded with more.
    read.name_length = max(0, np.int64(record.name_size) - record.name_padding - 1)
    read.base_offset = used.bases
    read.cigar_offset = used.cigars
    read.name_offset = used.names

    read.mate = -1
    read.mate_start = -1
    read.template_length = 0
    read.far_mate_contig = NO_CONTIG
    read.far_mate_start = record.mate_start
    if read.flag & PAIRED and not read.flag & MATE_UNMAPPED and record.mate_contig != record.contig:
        read.far_mate_contig = record.mate_contig
    if read.flag & PAIRED and record.mate_contig == record.contig:
        read.mate_start = record.mate_start
        if not read.flag & MATE_UNMAPPED:
            read.template_length = record.template_length


@step
def is_wanted(read: Any, request: Request) -> bool:
    """Whether the read reaches the first span that ends after its start."""
    low = 0
    high = len(request.span_ends) - 1
    while low < high:
        middle = (low + high) // 2
        if request.span_ends[middle] <= read.start:
            low = middle + 1
        else:
            high = middle
    return request.span_starts[low] < max(read.end, read.start + 1)


@step
def has_room(batch: ReadBatch, used: Any, record: Any) -> bool:
    """Bases are written in pairs, so they need one place to spare."""
    return (
        (used.reads < len(batch.reads))
        & (used.bases + record.length < len(batch.bases))
        & (used.cigars + record.cigar_length <= len(batch.cigars))
        & (used.names + record.name_size <= len(batch.names))
    )


@step
def count_at_start(used: Any, start: int) -> None:
    """Number the records of one start, which tells nameless reads apart."""
    if start != used.last_start:
        used.at_start = 0
    used.at_start += 1
    used.last_start = start


@step
def keep(read: Any, used: Any) -> None:
    """Until this is called, the next record overwrites the read."""
    count_at_start(used, read.start)
    used.reads += 1
    used.bases += read.length
    used.cigars += read.cigar_length
    used.names += read.name_length
    span = read.left_clip + read.end - read.start + read.right_clip
    used.longest_span = max(used.longest_span, span)


@kernel
def decode_records(
    next_record: Any,
    find_tag: Any,
    tag_as_integer: Any,
    cursor: Cursor,
    request: Request,
    batch: ReadBatch,
    progress: Array,
    resume: bool,
) -> int:
    """Append the cursor's records to the batch, of which `progress`, one PROGRESS, says how much is used.

    After FULL, enlarge the batch and call again with `resume`: the cursor still holds the record.
    A record's data are its name, its CIGAR, its bases, their qualities and its tags, in a row.
    """
    used = progress[0]
    record = carray(as_pointer(cursor.record), 1, RECORD)[0]
    while True:
        if not resume:
            status = next_record(cursor.stream, cursor.query, cursor.record, cursor.file)
            if status < 0:
                return FINISHED if status == NO_MORE_RECORDS else DAMAGED
        resume = False
        if record.start < request.earliest_start:
            continue
        library = library_of(find_tag, cursor.record, record, request)
        if library == OTHER_SAMPLE:
            continue
        name = carray(as_pointer(record.data), np.int64(record.name_size), np.uint8)
        number_at_start = used.at_start if record.start == used.last_start else 0
        name_hash = hash_fragment(name, record, number_at_start)
        if share_below(name_hash) > request.share:
            count_at_start(used, record.start)
            continue
        if used.reads and record.start < batch.reads[used.reads - 1].start:
            return UNSORTED
        if not has_room(batch, used, record):
            return FULL

        read = batch.reads[used.reads]
        read.name_hash = name_hash
        read.library = library
        copy_fields(record, used, read)
        cigar_address: Any = np.int64(record.data) + len(name)
        cigar = carray(as_pointer(cigar_address), np.int64(read.cigar_length), np.uint32)
        spelled_length = copy_cigar(cigar, batch.cigars, read)
        if not is_wanted(read, request):
            continue

        names = batch.names[read.name_offset :]
        for index in range(read.name_length):
            names[index] = name[index]
        copy_sequence(cigar_address + CIGAR_PART_BYTES * np.int64(record.cigar_length), batch, read)
        if read.flag & UNMAPPED:
            face_mate(batch, read)
        read.excluded = exclusion(read.flag, has_sequence(read, spelled_length), request.keep_duplicates)
        read_tags(find_tag, tag_as_integer, cursor.record, record, request, read)
        keep(read, used)
