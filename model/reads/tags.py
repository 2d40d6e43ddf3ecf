"""The optional fields of a record: its read group, its other parts and its other hits."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import step
from thetascope.model.reads.batch import NO_CONTIG, REVERSE
from thetascope.model.reads.names import hash_text
from thetascope.model.reads.record import Request, as_pointer, carray

TAG_NAMES = np.frombuffer(b"RGSANHXA", np.uint8).copy()
# Offsets into TAG_NAMES.
READ_GROUP_TAG = 0
SPLIT_TAG = 2
HIT_COUNT_TAG = 4
OTHER_HITS_TAG = 6

TEXT_TAG = ord("Z")
COMMA = ord(",")
SEMICOLON = ord(";")
MINUS = ord("-")
ZERO = ord("0")
NINE = ord("9")
NUL = 0
# A tag's value follows its type letter.
VALUE_START = 1
NO_SPLIT = -1
# Bounds that keep a damaged tag from overflowing 64 bits, and `hit_count` its 16.
LARGEST_POSITION = 1 << 40
MOST_HITS = 30_000


@step
def tag_text(address: int, record: Any) -> Array:
    """The tag's type letter and all that follows it in the record; empty for a missing tag."""
    size = 0
    if address:
        bytes_before = np.int64(np.uint64(address) - record.data)
        size = record.data_size - bytes_before
    return carray(as_pointer(address), size, np.uint8)


@step
def note_split(text: Array, own_contig_hash: int, read: Any) -> None:
    """From an SA tag's first entry, "contig,position,strand,...". A far part's contig is left as its name's hash."""
    if len(text) == 0 or text[0] != TEXT_TAG:
        return
    index = VALUE_START
    while index < len(text) and text[index] != COMMA:
        index += 1
    index += 1
    position = 0
    while index < len(text) and ZERO <= text[index] <= NINE and position < LARGEST_POSITION:
        position = 10 * position + text[index] - ZERO
        index += 1
    strand_index = index + 1
    if strand_index >= len(text):
        return
    contig_hash = hash_text(text, VALUE_START, COMMA)
    is_on_own_strand = (text[strand_index] == MINUS) == bool(read.flag & REVERSE)
    # SAM counts positions from 1.
    if contig_hash == own_contig_hash and is_on_own_strand:
        read.split_start = position - 1
    else:
        read.far_split_start = position - 1
        read.far_split_contig = contig_hash


@step
def count_entries(text: Array) -> int:
    count = 0
    for letter in text:
        if letter == NUL:
            break
        if letter == SEMICOLON:
            count += 1
    return count


@step
def library_of(find_tag: Any, address: int, record: Any, request: Request) -> int:
    """By the record's read group, which is looked for only if it can matter."""
    if len(request.read_group_hashes):
        text = tag_text(find_tag(address, request.tag_names + READ_GROUP_TAG), record)
        group = hash_text(text, VALUE_START, NUL)
        for index in range(len(request.read_group_hashes)):
            if request.read_group_hashes[index] == group:
                return request.read_group_libraries[index]
    return request.unlisted_library


@step
def read_tags(find_tag: Any, tag_as_integer: Any, address: int, record: Any, request: Request, read: Any) -> None:
    """Set the read's other part and `hit_count`. A tag is looked for only if it can matter."""
    read.split_start = NO_SPLIT
    read.far_split_start = NO_SPLIT
    read.far_split_contig = NO_CONTIG
    if read.left_clip or read.right_clip:
        text = tag_text(find_tag(address, request.tag_names + SPLIT_TAG), record)
        note_split(text, request.contig_hash, read)

    read.hit_count = 1
    if request.count_hits:
        count_tag = find_tag(address, request.tag_names + HIT_COUNT_TAG)
        stated = tag_as_integer(count_tag) if count_tag else 1
        text = tag_text(find_tag(address, request.tag_names + OTHER_HITS_TAG), record)
        listed = 1 + count_entries(text)
        read.hit_count = min(max(stated, listed), MOST_HITS)
