"""BGZF: gzip in blocks that an index can point to. Section 4.1 of the SAM specification has the layout."""

import struct
import zlib
from collections.abc import Iterable
from typing import BinaryIO

import pyarrow as pa

# In bytes. A block must fit in 64 KiB even if its data do not compress.
BLOCK_DATA = 0xFF00
BLOCK_HEADER = bytes.fromhex("1f8b08040000000000ff060042430200")
BLOCK_SIZE = struct.Struct("<H")
CHECKSUM_AND_LENGTH = struct.Struct("<II")


def write_bgzf(file: BinaryIO, chunks: Iterable[bytes | pa.Buffer]) -> None:
    """Unlike pysam's BGZFile, this compresses at the fastest level, and a failed write raises its true cause."""
    for chunk in chunks:
        data = memoryview(chunk)
        for start in range(0, len(data), BLOCK_DATA):
            file.write(block(data[start : start + BLOCK_DATA]))
    end_of_file = block(memoryview(b""))
    file.write(end_of_file)


def block(data: memoryview) -> bytes:
    packed = zlib.compress(data, zlib.Z_BEST_SPEED, wbits=-zlib.MAX_WBITS)
    footer = CHECKSUM_AND_LENGTH.pack(zlib.crc32(data), len(data))
    size = len(BLOCK_HEADER) + BLOCK_SIZE.size + len(packed) + len(footer)
    return BLOCK_HEADER + BLOCK_SIZE.pack(size - 1) + packed + footer
