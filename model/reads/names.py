"""Names as numbers: they pair the mates, and decide which fragments a sample keeps."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import step
from thetascope.model.reads.batch import PAIRED

STAR = ord("*")
FNV_OFFSET = np.uint64(0xCBF29CE484222325)
FNV_PRIME = np.uint64(0x100000001B3)
# Any large odd number spreads the bits. Another would change which fragments a sample keeps.
MIX_FACTOR = np.uint64(0xD6E8FEB86659FD93)
HALF_WORD = np.uint64(32)
# A place is shifted by this much, to make room for an insert size or a read's number.
PLACE_SHIFT = 31


@step
def hash_text(text: Array, start: int, stop_at: int) -> int:
    """FNV-1a with a final mix, of the bytes from `start` up to a NUL or `stop_at`. 63 bits."""
    value = FNV_OFFSET
    while start < len(text) and text[start] != 0 and text[start] != stop_at:
        value = (value ^ np.uint64(text[start])) * FNV_PRIME
        start += 1
    return mix(value)


@step
def mix(value: np.uint64) -> int:
    """Let every bit affect the high ones, and drop one so that the result is not negative."""
    value = (value ^ (value >> HALF_WORD)) * MIX_FACTOR
    value = value ^ (value >> HALF_WORD)
    return np.int64(value >> np.uint64(1))  # type: ignore[return-value]


def hash_name(name: str) -> int:
    with np.errstate(over="ignore"):
        return int(hash_text(np.frombuffer(name.encode(errors="surrogateescape"), np.uint8), 0, 0))


@step
def hash_fragment(name: Array, record: Any, number: int) -> int:
    """Reads whose names were stripped ("*") are told apart by the place and size of their pair, or by their number."""
    if name[0] != STAR or name[1] != 0:
        return hash_text(name, 0, 0)
    if record.flag & PAIRED and record.mate_contig == record.contig:
        pair_start = min(record.start, record.mate_start)
        return mix(np.uint64((pair_start << PLACE_SHIFT) + abs(record.template_length)))
    return mix(np.uint64((record.start << PLACE_SHIFT) + number))


@step
def share_below(name_hash: Any) -> Any:
    """A fragment's fixed place in [0, 1): sampling a share keeps the fragments below it."""
    return name_hash / 2.0**63
