"""The optional fields of a record: its read group, its other parts and its other hits."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import step
from thetascope.model.reads.batch import REVERSE
from thetascope.model.reads.names import hash_text
from thetascope.model.reads.record import Request, as_pointer, carray

TAG_NAMES = np.frombuffer(b"RGSANHXA", np.uint8).copy()
READ_GROUP_TAG, SPLIT_TAG, HIT_COUNT_TAG, OTHER_HITS_TAG = 0, 2, 4, 6
TEXT_TAG, COMMA, SEMICOLON, MINUS, ZERO = b"Z,;-0"


@step
def tag_text(address: int, record: Any) -> Array:
    """The tag's type letter and all that follows it in the record; empty for a missing tag."""
    size = np.int64(record.data - np.uint64(address)) + record.data_size if address else 0
    return carray(as_pointer(address), size, np.uint8)


@step
def split_start(text: Array, contig_hash: int, reverse: bool) -> int:
    """Parse the first entry of an SA tag, "contig,position,strand,..."."""
    if len(text) == 0 or text[0] != TEXT_TAG or hash_text(text, 1, COMMA) != contig_hash:
        return -1
    index, position = 1, 0
    while index < len(text) and text[index] != COMMA:
        index += 1
    index += 1
    while index < len(text) and 0 <= np.int64(text[index]) - ZERO <= 9 and position < 1 << 40:
        position = 10 * position + text[index] - ZERO
        index += 1
    return position - 1 if index + 1 < len(text) and (text[index + 1] == MINUS) == reverse else -1


@step
def count_entries(text: Array) -> int:
    count = 0
    for letter in text:
        if letter == 0:
            break
        count += letter == SEMICOLON
    return count


@step
def read_tags(find_tag: Any, tag_as_integer: Any, address: int, record: Any, request: Request, read: Any) -> None:
    read.library, read.split_start, read.hit_count = 0, -1, 1
    if len(request.read_group_hashes):
        group = hash_text(tag_text(find_tag(address, request.tag_names + READ_GROUP_TAG), record), 1, 0)
        for index in range(len(request.read_group_hashes)):
            if request.read_group_hashes[index] == group:
                read.library = request.read_group_libraries[index]
    if read.left_clip or read.right_clip:
        text = tag_text(find_tag(address, request.tag_names + SPLIT_TAG), record)
        read.split_start = split_start(text, request.contig_hash, bool(read.flag & REVERSE))
    if request.count_hits:
        stated = find_tag(address, request.tag_names + HIT_COUNT_TAG)
        others = count_entries(tag_text(find_tag(address, request.tag_names + OTHER_HITS_TAG), record))
        read.hit_count = min(max(tag_as_integer(stated) if stated else 1, 1 + others), 30_000)
