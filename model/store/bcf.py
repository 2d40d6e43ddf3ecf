"""BCF 2.2, encoded a column at a time, so that no Python code runs for each record.

Each function returns a binary array with one piece of every record. Section 6 of the VCF specification has the layout.
"""

import struct
import zlib
from collections.abc import Iterable, Mapping
from typing import BinaryIO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thetascope.model.columns import from_bytes, from_numbers, numbers

INTEGER_TYPES: dict[np.dtype, int] = {np.dtype("<i1"): 1, np.dtype("<i2"): 2, np.dtype("<i4"): 3}
FLOAT_TYPE, TEXT_TYPE = 5, 7
MISSING_FLOAT = 0x7F800001
MISSING_INTEGER = np.iinfo(np.int32).min
LONG_LENGTH = 15
BGZF_BLOCK = 0xFF00
BGZF_HEADER = bytes.fromhex("1f8b08040000000000ff060042430200")
NOTHING = from_bytes(b"", np.zeros(1, np.int32))[0]


class Info(NamedTuple):
    """One INFO key: a text or number for each record, or None for a flag, and the records that have it."""

    values: pa.Array | np.ndarray | None
    present: np.ndarray


class Records(NamedTuple):
    contig: np.ndarray
    """Index among the header's contigs."""
    pos: np.ndarray
    span: np.ndarray
    quality: np.ndarray
    id: pa.Array
    ref: pa.Array
    alt: pa.Array
    filter: np.ndarray
    """Index in the header's dictionary."""
    info: dict[str, Info]
    samples: dict[str, np.ndarray]
    """By FORMAT key, (record, sample, value). NaN and MISSING_INTEGER are written as missing."""


def header_bytes(text: str) -> bytes:
    encoded = text.encode(errors="replace") + b"\0"
    return b"BCF\2\2" + struct.pack("<I", len(encoded)) + encoded


def record_bytes(records: Records, dictionary: Mapping[str, int]) -> pa.Buffer:
    count = len(records.pos)
    shared = [typed_texts(records.id), typed_texts(records.ref), typed_texts(records.alt)]
    shared.append(fixed_width(typed_numbers(records.filter[:, None])))
    for key, (values, present) in records.info.items():
        if present.any():
            shared += info_pieces(typed_key(dictionary[key], count), values, present)
    individual = np.hstack(
        [
            piece
            for key, values in records.samples.items()
            for piece in (typed_key(dictionary[key], count), typed_numbers(values))
        ]
    )
    head = np.empty((count, 8), "<i4")
    head[:, 0] = 24 + sum(numbers(pc.binary_length(piece)) for piece in shared)
    head[:, 1] = individual.shape[1]
    head[:, 2] = records.contig
    head[:, 3] = records.pos - 1
    head[:, 4] = records.span
    head[:, 5] = float_bits(records.quality)
    head[:, 6] = 2 << 16 | sum(info.present.astype(np.int32) for info in records.info.values())
    head[:, 7] = len(records.samples) << 24 | next(iter(records.samples.values())).shape[1]
    return contents(joined(fixed_width(head.view(np.uint8)), *shared, fixed_width(individual)))


def info_pieces(key: np.ndarray, values: pa.Array | np.ndarray | None, present: np.ndarray) -> list[pa.Array]:
    if isinstance(values, pa.Array):
        return [fixed_width(key, present), pc.if_else(from_numbers(present), typed_texts(values), NOTHING)]
    typed = np.zeros((len(key), 1), np.uint8) if values is None else typed_numbers(values[:, None])
    return [fixed_width(np.hstack([key, typed]), present)]


def typed_key(index: int, count: int) -> np.ndarray:
    return np.repeat(typed_numbers(np.array([[index]])), count, axis=0)


def typed_numbers(values: np.ndarray) -> np.ndarray:
    """(record, bytes): the type, then the values. The last axis of `values` is the vector, of at most 14 numbers."""
    if values.dtype.kind == "f":
        code, packed = FLOAT_TYPE, float_bits(values)
    else:
        missing = values == MISSING_INTEGER
        largest = np.abs(np.where(missing, 0, values)).max()
        # The eight lowest values of each type are reserved.
        kind = next(kind for kind in INTEGER_TYPES if largest <= np.iinfo(kind).max - 8 or kind.itemsize == 4)
        code, packed = INTEGER_TYPES[kind], np.where(missing, np.iinfo(kind).min, values).astype(kind)
    descriptor = np.full((len(values), 1), values.shape[-1] << 4 | code, np.uint8)
    return np.hstack([descriptor, np.ascontiguousarray(packed).reshape(len(values), -1).view(np.uint8)])


def float_bits(values: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(values), MISSING_FLOAT, values.astype("<f4").view("<i4"))


def typed_texts(texts: pa.Array) -> pa.Array:
    lengths = numbers(pc.binary_length(texts))
    descriptors = (np.minimum(lengths, LONG_LENGTH) << 4 | TEXT_TYPE).astype(np.uint8)
    long_lengths = fixed_width(typed_numbers(lengths[:, None]), lengths >= LONG_LENGTH)
    return joined(fixed_width(descriptors[:, None]), long_lengths, texts.view(pa.binary()))


def fixed_width(matrix: np.ndarray, present: np.ndarray | None = None) -> pa.Array:
    """Each row of bytes as a piece, or an empty piece where it is not present."""
    if present is None or present.all():
        return from_bytes(np.ascontiguousarray(matrix), np.full(len(matrix), matrix.shape[1]))
    return from_bytes(np.ascontiguousarray(matrix[present]), present * matrix.shape[1])


def joined(*pieces: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(*pieces, NOTHING)


def contents(pieces: pa.Array) -> pa.Buffer:
    """All pieces of a new array, end to end."""
    return pieces.buffers()[2].slice(0, int(numbers(pc.binary_length(pieces)).sum()))


def write_bgzf(file: BinaryIO, chunks: Iterable[bytes | pa.Buffer], level: int = 1) -> None:
    """Unlike pysam's BGZFile, this takes a level, and a failed write raises its true cause."""
    for chunk in chunks:
        data = memoryview(chunk)
        for start in range(0, len(data), BGZF_BLOCK):
            file.write(bgzf_block(data[start : start + BGZF_BLOCK], level))
    file.write(bgzf_block(memoryview(b""), 1))


def bgzf_block(data: memoryview, level: int) -> bytes:
    packed = zlib.compress(data, level, wbits=-15)
    return BGZF_HEADER + struct.pack("<H", len(packed) + 25) + packed + struct.pack("<II", zlib.crc32(data), len(data))
