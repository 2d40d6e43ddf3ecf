"""Kernels that copy htslib's records into the arrays of a ReadBatch."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import (
    DIFFERENT,
    DUPLICATE,
    EQUAL,
    MATCH,
    MATE_REVERSE,
    MATE_UNMAPPED,
    PAIRED,
    QC_FAILED,
    REVERSE,
    SECONDARY,
    SOFT_CLIP,
    SUPPLEMENTARY,
    UNKNOWN_BASE,
    UNMAPPED,
    USABLE,
    ReadBatch,
)
from thetascope.model.reads.cigar import cigar_of, place_parts, read_end, reference_end
from thetascope.model.reads.htslib import Cursor
from thetascope.model.reads.names import hash_fragment, share_below
from thetascope.model.reads.record import RECORD, Request, as_pointer, carray
from thetascope.model.reads.tags import read_tags

PROGRESS = np.dtype(
    [(name, "i8") for name in ("reads", "bases", "cigars", "names", "longest_span", "last_start", "at_start")]
)
FINISHED, FULL, DAMAGED, UNSORTED = range(4)

SAME_AS_REFERENCE = 5
BASE_OF_NIBBLE = np.array([SAME_AS_REFERENCE, 0, 1, 4, 2, 4, 4, 4, 3, 4, 4, 4, 4, 4, 4, 4], np.uint8)
BASES_OF_BYTE = np.array([BASE_OF_NIBBLE[[byte >> 4, byte & 15]] for byte in range(256)]).view(np.uint16).ravel()
HIGHEST_QUALITY = 63
ASSUMED_QUALITY = 20


@step
def exclusion(flag: int, has_sequence: bool, keep_duplicates: bool) -> int:
    if flag & SECONDARY:
        return 2
    if flag & SUPPLEMENTARY:
        return 3
    if flag & DUPLICATE and not keep_duplicates:
        return 1
    if flag & QC_FAILED:
        return 4
    return USABLE if has_sequence else 5


@step
def copy_cigar(source: Array, cigars: Array, read: Any) -> int:
    """Set the read's end and clips. Returns the number of bases that the CIGAR spells."""
    parts = cigar_of(cigars, read)
    for index in range(len(parts)):
        # BAM packs each part as length << 4 | operation.
        operation = source[index] & 15
        parts[index].operation = MATCH if operation == EQUAL or operation == DIFFERENT else operation
        parts[index].length = source[index] >> 4
    place_parts(parts, read.start)

    read.left_clip = read.right_clip = 0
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
def copy_sequence(address: int, batch: ReadBatch, read: Any) -> None:
    packed_size = (read.length + 1) // 2
    source = carray(as_pointer(address), packed_size + read.length, np.uint8)
    base_pairs = carray(as_pointer(batch.bases.ctypes.data + np.uint64(read.base_offset)), packed_size, np.uint16)
    for index in range(packed_size):
        base_pairs[index] = BASES_OF_BYTE[source[index]]
    stored, qualities = source[packed_size:], batch.qualities[read.base_offset :]
    for index in range(read.length):
        qualities[index] = ASSUMED_QUALITY if stored[index] == 255 else min(stored[index], HIGHEST_QUALITY)


@step
def face_mate(batch: ReadBatch, read: Any) -> None:
    if bool(read.flag & REVERSE) != bool(read.flag & MATE_REVERSE):
        return
    read.flag ^= REVERSE
    bases, qualities = batch.bases, batch.qualities
    for index in range((read.length + 1) // 2):
        left, right = read.base_offset + index, read.base_offset + read.length - 1 - index
        first, last = bases[left], bases[right]
        bases[left] = 3 - last if last < UNKNOWN_BASE else UNKNOWN_BASE
        bases[right] = 3 - first if first < UNKNOWN_BASE else UNKNOWN_BASE
        qualities[left], qualities[right] = qualities[right], qualities[left]


@step
def is_wanted(read: Any, request: Request) -> bool:
    low, high = 0, len(request.span_ends) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if request.span_ends[middle] <= read.start else (low, middle)
    return request.span_starts[low] < max(read.end, read.start + 1)


@step
def count_at_start(used: Any, start: int) -> None:
    used.at_start = used.at_start + 1 if start == used.last_start else 1
    used.last_start = start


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
    """Append the cursor's records to the batch. After FULL, enlarge the batch and call again with `resume`."""
    used = progress[0]
    record = carray(as_pointer(cursor.record), 1, RECORD)[0]
    while True:
        if not resume:
            status = next_record(cursor.stream, cursor.query, cursor.record, cursor.file)
            if status < 0:
                return FINISHED if status == -1 else DAMAGED
        resume = False
        name = carray(as_pointer(record.data), np.int64(record.name_size), np.uint8)
        name_hash = hash_fragment(name, record, used.at_start if record.start == used.last_start else 0)
        if record.start < request.earliest_start:
            continue
        if share_below(name_hash) > request.share:
            count_at_start(used, record.start)
            continue
        if used.reads and record.start < batch.reads[used.reads - 1].start:
            return UNSORTED
        if (
            used.reads == len(batch.reads)
            or used.bases + record.length + 1 > len(batch.bases)
            or used.cigars + record.cigar_length > len(batch.cigars)
            or used.names + len(name) > len(batch.names)
        ):
            return FULL

        read = batch.reads[used.reads]
        read.start, read.flag, read.mapq, read.length = record.start, record.flag, record.mapq, record.length
        read.name_hash, read.mate = name_hash, -1
        mate_is_here = read.flag & PAIRED and record.mate_contig == record.contig
        read.mate_start = record.mate_start if mate_is_here else -1
        read.template_length = record.template_length if mate_is_here and not read.flag & MATE_UNMAPPED else 0
        read.base_offset, read.cigar_offset, read.name_offset = used.bases, used.cigars, used.names
        read.name_length = max(0, len(name) - record.name_padding - 1)
        names = batch.names[used.names :]
        for index in range(read.name_length):
            names[index] = name[index]

        read.cigar_length = 0 if read.flag & UNMAPPED else record.cigar_length
        cigar_address: Any = np.int64(record.data) + len(name)
        cigar = carray(as_pointer(cigar_address), np.int64(read.cigar_length), np.uint32)
        spelled = copy_cigar(cigar, batch.cigars, read)
        if not is_wanted(read, request):
            continue
        copy_sequence(cigar_address + 4 * np.int64(record.cigar_length), batch, read)
        if read.flag & UNMAPPED:
            face_mate(batch, read)
        aligned = read.flag & UNMAPPED != 0 or (spelled == read.length and read.end > read.start)
        read.excluded = exclusion(read.flag, read.length > 0 and aligned, request.keep_duplicates)
        read_tags(find_tag, tag_as_integer, cursor.record, record, request, read)

        count_at_start(used, record.start)
        used.reads += 1
        used.bases += read.length
        used.cigars += read.cigar_length
        used.names += read.name_length
        used.longest_span = max(used.longest_span, read.end - read.start + read.left_clip + read.right_clip)
