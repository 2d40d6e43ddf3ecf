"""The reads that hint at a long variant: clipped, unmapped, or too far from their mates."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import (
    MATCH,
    MATE_REVERSE,
    MATE_UNMAPPED,
    REVERSE,
    SOFT_CLIP,
    UNMAPPED,
    USABLE,
    ReadBatch,
)
from thetascope.model.reads.cigar import cigar_of
from thetascope.model.reads.walk import is_aligned

LOWEST_MAPQ = 10
SHORTEST_CLIP = 6
# A clip is read up to where its qualities fall below this on average.
READABLE_QUALITY = 12
CONFIDENT_QUALITY = 15
FEWEST_DIFFERENCES = 3
DIFFERENT_SHARE = 0.15
LONGEST_ANCHOR = 30
LONGEST_CLIP = 300

CLIP = np.dtype(
    [("position", "i8"), ("direction", "i8"), ("sample", "i8"), ("row", "i8"), ("anchor", "i8"), ("length", "i8")]
)
"""`direction` is 1 if the clip runs to the right of `position`, else -1; `anchor` aligned bases lead up to it."""
STRAY_PAIR = np.dtype([("start", "i8"), ("end", "i8"), ("mate_start", "i8"), ("direction", "i8"), ("excess", "f8")])
"""One read of a pair that faces inward from too far, or outward. `excess` is its distance beyond the usual size."""


@step
def readable_length(qualities: Array, first: int, direction: int, length: int) -> int:
    score = best = readable = 0
    for index in range(min(length, LONGEST_CLIP)):
        score += qualities[first + direction * index] - READABLE_QUALITY
        if score > best:
            best, readable = score, index + 1
    return readable


@step
def leaves_reference(batch: ReadBatch, first: int, clip: Any, reference: Array, reference_start: int) -> bool:
    """Aligners also clip a read's noisy end. That still agrees with the reference wherever its qualities are good."""
    confident = different = 0
    for index in range(clip.length):
        offset = first + clip.direction * index
        place = clip.position - reference_start + (index if clip.direction > 0 else -1 - index)
        if batch.qualities[offset] >= CONFIDENT_QUALITY and 0 <= place < len(reference):
            confident, different = confident + 1, different + (batch.bases[offset] != reference[place])
    return different >= max(FEWEST_DIFFERENCES, DIFFERENT_SHARE * confident)


@step
def anchor_length(cigars: Array, read: Any, direction: int) -> int:
    for part in cigar_of(cigars, read)[::-direction]:
        if part.operation < SOFT_CLIP:
            return min(part.length, LONGEST_ANCHOR) if part.operation == MATCH else 0
    return 0


@kernel
def find_signals(
    batch: ReadBatch, sample: int, reference: Array, reference_start: int, usual_sizes: Array, largest_sizes: Array
) -> tuple[Array, Array, Array]:
    """Returns the CLIPs, the STRAY_PAIRs and the rows of unmapped reads. The sizes are by library; 0 if unknown."""
    count = len(batch.reads)
    clips, strays, unmapped = np.empty(2 * count, CLIP), np.empty(count, STRAY_PAIR), np.empty(count, np.int64)
    clip_count = stray_count = unmapped_count = 0
    for row in range(count):
        read = batch.reads[row]
        if read.excluded == USABLE and read.flag & UNMAPPED:
            unmapped[unmapped_count] = row
            unmapped_count += 1
        # A read across a tandem duplication fits both of its ends equally, so its mate may have to vouch for it.
        if not is_aligned(read) or max(read.mapq, batch.reads[read.mate].mapq if read.mate >= 0 else 0) < LOWEST_MAPQ:
            continue
        heading = -1 if read.flag & REVERSE else 1
        opposed = bool(read.flag & REVERSE) != bool(read.flag & MATE_REVERSE)
        paired = opposed and read.mate_start >= 0 and not read.flag & MATE_UNMAPPED
        size = heading * (read.mate_start - read.start) + read.length
        is_stray = largest_sizes[read.library] > 0 and not 0 < size <= largest_sizes[read.library]
        if paired and is_stray and read.mapq >= LOWEST_MAPQ:
            stray = strays[stray_count]
            stray.start, stray.end, stray.mate_start = read.start, read.end, read.mate_start
            stray.direction, stray.excess = heading, size - usual_sizes[read.library]
            stray_count += 1
        reads_into_adapter = paired and abs(read.mate_start - read.start) <= 2
        for direction in (-1, 1):
            clipped = read.right_clip if direction > 0 else read.left_clip
            if clipped < SHORTEST_CLIP or (reads_into_adapter and direction == heading):
                continue
            first = read.base_offset + (read.length - clipped if direction > 0 else clipped - 1)
            clip = clips[clip_count]
            clip.position, clip.direction = read.end if direction > 0 else read.start, direction
            clip.sample, clip.row, clip.anchor = sample, row, anchor_length(batch.cigars, read, direction)
            clip.length = readable_length(batch.qualities, first, direction, clipped)
            if clip.length >= SHORTEST_CLIP and clip.anchor > 0:
                clip_count += leaves_reference(batch, first, clip, reference, reference_start)
    return clips[:clip_count], strays[:stray_count], unmapped[:unmapped_count]
