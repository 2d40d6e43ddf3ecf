"""A record's bases and qualities, unpacked into a ReadBatch."""

from typing import Any

import numpy as np

from thetascope.model.jit import step
from thetascope.model.reads.batch import LETTERS, MATE_REVERSE, REVERSE, UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.record import as_pointer, carray

SAME_AS_REFERENCE = UNKNOWN_BASE + 1
# BAM packs two of these letters into a byte, the first into its high half.
BAM_LETTERS = "=ACMGRSVTWYHKDBN"
CODE_OF_LETTER = {"=": SAME_AS_REFERENCE} | {letter: code for code, letter in enumerate(LETTERS)}
BASE_OF_NIBBLE = np.array([CODE_OF_LETTER.get(letter, UNKNOWN_BASE) for letter in BAM_LETTERS], np.uint8)
BASES_OF_BYTE = np.array([BASE_OF_NIBBLE[[byte >> 4, byte & 15]] for byte in range(256)]).view(np.uint16).ravel()
"""[byte]: both of its bases as one word, so that they are written at once."""
COMPLEMENT = np.array([LETTERS.index(letter) for letter in "TGCANN"], np.uint8)
"""[base], with SAME_AS_REFERENCE last: an unmapped read has no reference."""

# Phred. Tables by quality end here.
HIGHEST_QUALITY = 63
# Phred. A guess, for a read that BAM stores without qualities.
ASSUMED_QUALITY = 20
MISSING_QUALITY = 255


@step
def copy_sequence(address: int, batch: ReadBatch, read: Any) -> None:
    """From the packed bases at `address`, which the qualities follow. May write one base too many."""
    packed_size = (read.length + 1) // 2
    source = carray(as_pointer(address), packed_size + read.length, np.uint8)
    target_address = batch.bases.ctypes.data + np.uint64(read.base_offset)
    base_pairs = carray(as_pointer(target_address), packed_size, np.uint16)
    for index in range(packed_size):
        base_pairs[index] = BASES_OF_BYTE[source[index]]
    stored = source[packed_size:]
    qualities = batch.qualities[read.base_offset :]
    for index in range(read.length):
        quality = stored[index]
        qualities[index] = ASSUMED_QUALITY if quality == MISSING_QUALITY else min(quality, HIGHEST_QUALITY)


@step
def face_mate(batch: ReadBatch, read: Any) -> None:
    """Turn an unmapped read to the strand opposite its mate's."""
    if bool(read.flag & REVERSE) != bool(read.flag & MATE_REVERSE):
        return
    read.flag ^= REVERSE
    for index in range((read.length + 1) // 2):
        left = read.base_offset + index
        right = read.base_offset + read.length - 1 - index
        left_base = batch.bases[left]
        left_quality = batch.qualities[left]
        batch.bases[left] = COMPLEMENT[batch.bases[right]]
        batch.qualities[left] = batch.qualities[right]
        batch.bases[right] = COMPLEMENT[left_base]
        batch.qualities[right] = left_quality
