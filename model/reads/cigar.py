"""CIGARs as CIGAR_PARTs. Each part knows where it begins, so nothing else has to add up the lengths."""

from typing import Any

from thetascope.model.arrays import Array
from thetascope.model.jit import step
from thetascope.model.reads.batch import DELETION, INSERTION, MATCH, SKIP, SOFT_CLIP


@step
def cigar_of(cigars: Array, read: Any) -> Array:
    return cigars[read["cigar_offset"] : read["cigar_offset"] + read["cigar_length"]]


@step
def reference_end(part: Any) -> int:
    """The reference position that follows the part."""
    operation = part["operation"]
    if operation == MATCH or operation == DELETION or operation == SKIP:
        return part["position"] + part["length"]
    return part["position"]


@step
def read_end(part: Any) -> int:
    """The offset in the read that follows the part."""
    operation = part["operation"]
    if operation == MATCH or operation == INSERTION or operation == SOFT_CLIP:
        return part["offset"] + part["length"]
    return part["offset"]


@step
def place_parts(parts: Array, start: int) -> None:
    """Given the operations and lengths of an alignment that begins at `start`, fill in where each part begins."""
    position = start
    offset = 0
    for part in parts:
        part["position"] = position
        part["offset"] = offset
        position = reference_end(part)
        offset = read_end(part)


@step
def offset_at(cigars: Array, read: Any, position: int) -> tuple[int, int]:
    """The offset in the read that lies at a reference position, and the CIGAR operation there.

    Beyond its aligned span the read is taken to run on without gaps, and the operation is SOFT_CLIP.
    """
    if position < read.start:
        return read.left_clip + position - read.start, SOFT_CLIP
    for index in range(read.cigar_offset, read.cigar_offset + read.cigar_length):
        part = cigars[index]
        if position < reference_end(part):
            if part.operation == MATCH:
                return part.offset + position - part.position, MATCH
            return part.offset, part.operation
    return read.length - read.right_clip + position - read.end, SOFT_CLIP
