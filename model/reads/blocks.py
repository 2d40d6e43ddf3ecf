"""Alignments taken apart for a pileup: the blocks of bases without a gap, and the indels between."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import DELETION, INSERTION, MATCH, ReadBatch
from thetascope.model.reads.walk import is_aligned

BLOCK = np.dtype(
    [
        ("base_offset", "i8"),  # of its first base, into the batch's `bases`
        ("site", "i8"),  # of that base, in the window
        ("length", "i4"),
        ("row", "i4"),
    ],
    align=True,
)

INDEL = np.dtype(
    [
        ("position", "i8"),  # of the first deleted base, or of the base after an insertion
        ("growth", "i8"),  # the bases inserted, or minus the bases deleted
        ("base_offset", "i8"),  # of the first inserted base, or of the base after a deletion
        ("row", "i8"),
    ]
)


@kernel
def choose_rows(reads: Array, lowest_mapq: int) -> Array:
    """The rows of the aligned reads of at least this MAPQ. numpy would take a pass for each field."""
    rows = np.empty(len(reads), np.int64)
    count = 0
    for row in range(len(reads)):
        if is_aligned(reads[row]) and reads[row].mapq >= lowest_mapq:
            rows[count] = row
            count += 1
    return rows[:count]


@kernel
def split_alignments(batch: ReadBatch, rows: Array, start: int, size: int) -> tuple[Array, Array, Array]:
    """Walk the CIGARs of these distinct rows, over the window of `size` sites from `start`.

    Returns the BLOCKs cut to the window, all INDELs, and the depth [site]:
    depth[s] = the reads that start at or before s - those that end at or before s.
    """
    blocks = np.empty(len(batch.cigars), BLOCK)
    indels = np.empty(len(batch.cigars), INDEL)
    depth = np.zeros(size + 1, np.int32)
    block_count = 0
    indel_count = 0
    for row in rows:
        read = batch.reads[row]
        depth[min(max(read.start - start, 0), size)] += 1
        depth[min(max(read.end - start, 0), size)] -= 1
        for index in range(read.cigar_offset, read.cigar_offset + read.cigar_length):
            part = batch.cigars[index]
            if part.operation == MATCH:
                block = blocks[block_count]
                describe_block(block, part, read, row, start, size)
                if block.length > 0:
                    block_count += 1
            elif (part.operation == INSERTION or part.operation == DELETION) and part.length > 0:
                describe_indel(indels[indel_count], part, read, row)
                indel_count += 1
    for site in range(1, size):
        depth[site] += depth[site - 1]
    return blocks[:block_count], indels[:indel_count], depth[:size]


@step
def describe_block(block: Any, part: Any, read: Any, row: int, start: int, size: int) -> None:
    """The part's bases within the window, which may be none."""
    part_site = part.position - start
    bases_held = min(part.length, read.length - part.offset)
    first_site = max(part_site, 0)
    end_site = min(part_site + bases_held, size)
    block.base_offset = read.base_offset + part.offset + first_site - part_site
    block.site = first_site
    block.length = max(0, end_site - first_site)
    block.row = row


@step
def describe_indel(indel: Any, part: Any, read: Any, row: int) -> None:
    indel.position = part.position
    indel.growth = part.length if part.operation == INSERTION else -part.length
    indel.base_offset = read.base_offset + part.offset
    indel.row = row
