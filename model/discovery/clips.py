"""The soft clips that may cross a breakpoint: legible, no adapter, and unlike the reference under them."""

from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.junction import LEFTWARD, RIGHTWARD
from thetascope.model.discovery.strays import LOWEST_MAPQ, has_opposite_mate, heading_of
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import HARD_CLIP, MATCH, PADDING, SOFT_CLIP, ReadBatch
from thetascope.model.reads.cigar import cigar_of
from thetascope.model.reads.walk import is_aligned

# Bases. The cheapest junction costs 4.5 matches and the shortest jumps add about one, so fewer bases
# could hardly name one.
SHORTEST_CLIP = 6
# Bases of a clip, and of the aligned part before it, that are used. Guesses that bound the time.
LONGEST_CLIP = 300
LONGEST_ANCHOR = 30
# Phred. A guess: a clip is read up to where its remaining qualities fall below this on average.
READABLE_QUALITY = 12
# A clip must differ from the reference in this many of its bases of this quality (Phred), and in this
# share of them. Guesses: foreign bases differ in three of four, and miscalls in at most 3 of 100.
CONFIDENT_QUALITY = 15
FEWEST_DIFFERENCES = 3
DIFFERENT_SHARE = 0.15
# Bases by which the starts of two mates may differ if each covers the whole fragment. A guess, which
# allows for adapter bases that match by chance.
SAME_START = 2


class Clip(NamedTuple):
    position: int
    """Where the read's aligned span ends, on the side of the clip."""
    direction: int
    """In which the clip runs from there."""
    sample: int
    row: int
    anchor: int
    """The bases that are aligned without a gap, up to the clip."""
    length: int
    """Of the readable part."""


CLIP = np.dtype([(field, "i8") for field in Clip._fields])
"""A Clip in an array."""


@step
def best_mapq_of_pair(reads: Array, read: Any) -> int:
    """A read across a tandem duplication fits both of its ends, so its mate may have to vouch for it."""
    if read.mate < 0:
        return read.mapq
    return max(read.mapq, reads[read.mate].mapq)


@step
def is_adapter(read: Any, direction: int) -> bool:
    """If a fragment is shorter than its reads, both cover the same span and run on into the adapter."""
    covers_fragment = has_opposite_mate(read) and abs(read.mate_start - read.start) <= SAME_START
    return covers_fragment and direction == heading_of(read)


@step
def anchor_length(cigars: Array, read: Any, direction: int) -> int:
    """The length of the match next to the clip; 0 if a gap lies there."""
    from_the_clip_inward = cigar_of(cigars, read)[::-direction]
    for part in from_the_clip_inward:
        if part.operation == MATCH:
            return min(part.length, LONGEST_ANCHOR)
        if part.operation not in (SOFT_CLIP, HARD_CLIP, PADDING):
            break
    return 0


@step
def clipped_part(values: Array, read: Any, direction: int) -> Array:
    """Of a batch's bases or qualities, those in the clip, from the aligned span outward."""
    if direction == RIGHTWARD:
        start = read.base_offset + read.length - read.right_clip
        end = read.base_offset + read.length
    else:
        start = read.base_offset
        end = read.base_offset + read.left_clip
    return values[start:end][::direction]


@step
def readable_length(qualities: Array) -> int:
    """The n at which Σ (quality − READABLE_QUALITY), over the first n bases, is highest."""
    total = 0
    highest = 0
    readable = 0
    for index in range(min(len(qualities), LONGEST_CLIP)):
        total += qualities[index] - READABLE_QUALITY
        if total > highest:
            highest = total
            readable = index + 1
    return readable


@step
def leaves_reference(clip: Any, bases: Array, qualities: Array, reference: Array, reference_start: int) -> bool:
    """Aligners also clip a noisy end. That still agrees with the reference where its qualities are good."""
    first_site = clip.position - reference_start
    if clip.direction == LEFTWARD:
        first_site -= 1
    confident = 0
    different = 0
    for index in range(clip.length):
        site = first_site + clip.direction * index
        if qualities[index] >= CONFIDENT_QUALITY and 0 <= site < len(reference):
            confident += 1
            if bases[index] != reference[site]:
                different += 1
    return different >= max(FEWEST_DIFFERENCES, DIFFERENT_SHARE * confident)


@kernel
def find_clips(batch: ReadBatch, sample: int, reference: Array, reference_start: int) -> Array:
    """The CLIPs of a batch, at most two a read. `reference` holds the bases from `reference_start` on."""
    clips = np.empty(2 * len(batch.reads), CLIP)
    count = 0
    for row in range(len(batch.reads)):
        read = batch.reads[row]
        if max(read.left_clip, read.right_clip) < SHORTEST_CLIP or not is_aligned(read):
            continue
        if best_mapq_of_pair(batch.reads, read) < LOWEST_MAPQ:
            continue
        for direction in (LEFTWARD, RIGHTWARD):
            bases = clipped_part(batch.bases, read, direction)
            qualities = clipped_part(batch.qualities, read, direction)
            clip = clips[count]
            clip.position = read.end if direction == RIGHTWARD else read.start
            clip.direction = direction
            clip.sample = sample
            clip.row = row
            clip.anchor = anchor_length(batch.cigars, read, direction)
            clip.length = readable_length(qualities)
            if clip.length < SHORTEST_CLIP or clip.anchor == 0 or is_adapter(read, direction):
                continue
            if leaves_reference(clip, bases, qualities, reference, reference_start):
                count += 1
    return clips[:count]
