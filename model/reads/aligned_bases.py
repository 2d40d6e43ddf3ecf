"""The kernels that count and list the bases of a pileup's BLOCKs."""

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel
from thetascope.model.reads.batch import LETTERS, UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.walk import mapping_quality

LETTER_COUNT = len(LETTERS)

BASE = np.dtype(
    [
        ("column", "i4"),  # the place of its site among those asked for
        ("row", "i4"),
        ("offset", "i4"),  # in the read
        ("base", "u1"),
        ("quality", "u1"),
    ],
    align=True,
)

MISMATCH = np.dtype(
    [
        ("position", "i8"),
        ("row", "i4"),
        ("base", "u1"),
        ("quality", "u1"),
        ("mapq", "u1"),
        ("repeated", "?"),  # the fragment's earlier read also covers the position
    ]
)


@kernel
def count_letters(batch: ReadBatch, blocks: Array, size: int, lowest_quality: int) -> Array:
    """[site, letter]: the bases of at least this quality."""
    counts = np.zeros((size, LETTER_COUNT), np.int32)
    for block in blocks:
        for shift in range(block.length):
            offset = block.base_offset + shift
            if batch.qualities[offset] >= lowest_quality:
                counts[block.site + shift, batch.bases[offset]] += 1
    return counts


@kernel
def list_bases(batch: ReadBatch, blocks: Array, columns: Array, lowest_quality: int, room: int) -> Array:
    """The `room` known BASEs of at least this quality at the sites whose `columns` [site] is not -1."""
    bases = np.empty(room, BASE)
    count = 0
    for block in blocks:
        for shift in range(block.length):
            column = columns[block.site + shift]
            offset = block.base_offset + shift
            if column < 0 or batch.bases[offset] == UNKNOWN_BASE:
                continue
            if batch.qualities[offset] < lowest_quality:
                continue
            found = bases[count]
            found.column = column
            found.row = block.row
            found.offset = offset - batch.reads[block.row].base_offset
            found.base = batch.bases[offset]
            found.quality = batch.qualities[offset]
            count += 1
    return bases


@kernel
def count_unequal(bases: Array, blocks: Array, reference: Array) -> Array:
    """[block]: its letters that differ from those of `reference` [site], N included."""
    unequal = np.empty(len(blocks), np.int32)
    for index, block in enumerate(blocks):
        # The loop vectorises because its indexes cannot be negative, and its sum has 32 bits.
        offset = np.uint64(block.base_offset)
        site = np.uint64(block.site)
        count = np.int32(0)
        for shift in range(np.uint64(block.length)):
            if bases[offset + shift] != reference[site + shift]:
                count = np.int32(count + 1)
        unequal[index] = count
    return unequal


@kernel
def list_mismatches(
    batch: ReadBatch, blocks: Array, unequal: Array, reference: Array, start: int, lowest_quality: int
) -> Array:
    """Every MISMATCH of at least this quality with `reference` [site], which begins at `start`.

    `unequal` [block] tells when a block has no more to find. Unsigned indexes spare numba the
    check for negative ones.
    """
    bases = batch.bases
    mismatches = np.empty(unequal.sum(), MISMATCH)
    count = 0
    for index in np.flatnonzero(unequal):
        block = blocks[index]
        read = batch.reads[block.row]
        earlier_mate_end = batch.reads[read.mate].end if 0 <= read.mate < block.row else -1
        remaining = unequal[index]
        for shift in range(np.uint64(block.length)):
            offset = np.uint64(block.base_offset) + shift
            site = np.uint64(block.site) + shift
            if bases[offset] == reference[site]:
                continue
            both_known = bases[offset] != UNKNOWN_BASE and reference[site] != UNKNOWN_BASE
            if both_known and batch.qualities[offset] >= lowest_quality:
                found = mismatches[count]
                found.position = start + np.int64(site)
                found.row = block.row
                found.base = bases[offset]
                found.quality = batch.qualities[offset]
                found.mapq = mapping_quality(read)
                found.repeated = found.position < earlier_mate_end
                count += 1
            remaining -= 1
            if remaining == 0:
                break
    return mismatches[:count]
