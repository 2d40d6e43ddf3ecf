"""Clips the read ends that an end-to-end aligner, such as Bowtie2 by default, has forced onto the reference.

Past a breakpoint such an aligner writes mismatches and gaps, other ones in each read. They would each propose a small
allele, and leave no clip to find the long one by.
"""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.junction import LEFTWARD, RIGHTWARD
from thetascope.model.discovery.junction import base_score
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import CIGAR_PART, DELETION, HARD_CLIP, INSERTION, MATCH, SOFT_CLIP, ReadBatch
from thetascope.model.reads.cigar import cigar_of, place_parts, read_end, reference_end
from thetascope.model.reads.pileup import Window
from thetascope.model.reads.walk import is_aligned

# In matching bases, as in `base_score`. These are the defaults of BWA-MEM, whose alignments therefore stay as they are.
CLIP_COST = 5
GAP_OPENING_COST = 6
GAP_BASE_COST = 1
# An end that has scored this much belongs where it is, whatever lies further in. Chance gives that to one of a thousand
# places once in 4,000 times (4^11 / 1,000).
ANCHORED_SCORE = 11

RAGGED_READ = np.dtype([("row", "i8"), ("left", "i8"), ("right", "i8")])
"""The bases to clip at each end."""
# One clip for each end.
ADDED_PARTS = 2


def clip_ragged_ends(batch: ReadBatch, window: Window) -> ReadBatch:
    """The same rows, as a local aligner would have written them. Their starts may be slightly out of order."""
    ragged = find_ragged_reads(batch, window.codes, window.start)
    if len(ragged) == 0:
        return batch
    room = batch.reads["cigar_length"][ragged["row"]].sum() + ADDED_PARTS * len(ragged)
    cigars = np.concatenate([plain_bytes(batch.cigars), np.zeros(room * CIGAR_PART.itemsize, np.uint8)])
    reads = plain_bytes(batch.reads).copy()
    clipped = batch._replace(reads=reads.view(batch.reads.dtype), cigars=cigars.view(CIGAR_PART))
    write_clips(clipped, ragged, len(batch.cigars))
    return clipped


def plain_bytes(records: Array) -> Array:
    """numpy copies records field by field, and bytes all at once."""
    return records.view(np.uint8)


@step
def is_plainly_aligned(batch: ReadBatch, read: Any, reference: Array, reference_start: int) -> bool:
    """Whether it is one match with at most one wrong base, which costs less than a clip. Most reads are."""
    site = read.start - reference_start
    if read.cigar_length > 1 or site < 0 or site + read.length > len(reference):
        return False
    # The loop vectorises because its indexes cannot be negative, and its sum has 32 bits.
    first_offset = np.uint64(read.base_offset)
    first_site = np.uint64(site)
    unequal = np.int32(0)
    for shift in range(np.uint64(read.length)):
        if batch.bases[first_offset + shift] != reference[first_site + shift]:
            unequal = np.int32(unequal + 1)
    return bool(unequal <= 1)


@step
def ragged_length(batch: ReadBatch, read: Any, direction: int, reference: Array, reference_start: int) -> int:
    """The bases of the stretch from this end inward that scores lowest, if it costs as much as a clip. Otherwise 0.

    An end that is already clipped stays. If that clip is a primer's, a variant may well lie right beside it.
    """
    score = 0
    passed = 0
    lowest_score = 0
    length_at_lowest = 0
    for part in cigar_of(batch.cigars, read)[::-direction]:
        if passed == 0 and part.operation in (SOFT_CLIP, HARD_CLIP):
            return 0
        if part.operation in (INSERTION, DELETION):
            score -= GAP_OPENING_COST + GAP_BASE_COST * part.length
            passed += read_end(part) - part.offset
            if score < lowest_score:
                lowest_score = score
                length_at_lowest = passed
        elif part.operation == MATCH:
            for inward in range(part.length):
                shift = inward if direction == LEFTWARD else part.length - 1 - inward
                site = part.position + shift - reference_start
                if 0 <= site < len(reference):
                    score += base_score(batch.bases[read.base_offset + part.offset + shift], reference[site])
                passed += 1
                if score < lowest_score:
                    lowest_score = score
                    length_at_lowest = passed
                if score >= ANCHORED_SCORE:
                    break
        if score >= ANCHORED_SCORE:
            break
    return length_at_lowest if lowest_score <= -CLIP_COST else 0


@kernel
def find_ragged_reads(batch: ReadBatch, reference: Array, reference_start: int) -> Array:
    """A RAGGED_READ for each read with an end to clip. `reference` holds the bases from `reference_start` on.

    An end scores Σ base_score − Σ (GAP_OPENING_COST + GAP_BASE_COST × length), over its bases and gaps. It is
    followed inward until it reaches ANCHORED_SCORE.
    """
    ragged = np.empty(len(batch.reads), RAGGED_READ)
    count = 0
    for row in range(len(batch.reads)):
        read = batch.reads[row]
        if not is_aligned(read) or is_plainly_aligned(batch, read, reference, reference_start):
            continue
        left = ragged_length(batch, read, LEFTWARD, reference, reference_start)
        right = ragged_length(batch, read, RIGHTWARD, reference, reference_start)
        aligned_bases = read.length - read.left_clip - read.right_clip
        # A read that fits nowhere has no good part to keep.
        if 0 < left + right < aligned_bases:
            ragged[count].row = row
            ragged[count].left = left
            ragged[count].right = right
            count += 1
    return ragged[:count]


@step
def append_part(parts: Array, count: int, operation: int, length: int) -> int:
    """Returns the new number of parts. An empty one is left out."""
    if length <= 0:
        return count
    parts[count].operation = operation
    parts[count].length = length
    return count + 1


@step
def clip_read(cigars: Array, read: Any, first: int, last: int, free: int) -> None:
    """Leave the read's bases [first, last) aligned. Its new CIGAR goes to `cigars[free:]`."""
    parts = cigars[free:]
    count = append_part(parts, 0, SOFT_CLIP, first)
    for part in cigar_of(cigars, read):
        if part.offset <= first < read_end(part):
            read.start = min(part.position + first - part.offset, reference_end(part))
        holds_bases = read_end(part) > part.offset
        if holds_bases:
            count = append_part(parts, count, part.operation, min(read_end(part), last) - max(part.offset, first))
        elif first < part.offset < last:
            count = append_part(parts, count, part.operation, part.length)
    count = append_part(parts, count, SOFT_CLIP, read.length - last)
    place_parts(parts[:count], read.start)

    read.end = reference_end(parts[count - 1])
    read.left_clip = first
    read.right_clip = read.length - last
    read.cigar_offset = free
    read.cigar_length = count


@kernel
def write_clips(batch: ReadBatch, ragged: Array, free: int) -> None:
    """Clip the RAGGED_READs in place. The batch's `cigars` have room from the index `free` on."""
    for ends in ragged:
        read = batch.reads[ends.row]
        first = read.left_clip + ends.left
        last = read.length - read.right_clip - ends.right
        clip_read(batch.cigars, read, first, last, free)
        free += read.cigar_length
        if read.mate >= 0:
            batch.reads[read.mate].mate_start = read.start
