"""The row that holds one fragment's evidence, and the choice of the fragments at an allele."""

import math
from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import (
    FIRST_IN_PAIR,
    MATE_REVERSE,
    MATE_UNMAPPED,
    PAIRED,
    REVERSE,
    UNMAPPED,
    USABLE,
    ReadBatch,
)
from thetascope.model.reads.cigar import offset_at
from thetascope.model.reads.walk import first_row_from, is_aligned, mapping_quality

UNDECIDED, REF, ALT, RIVAL = range(4)
NO_STRAND, FORWARD_STRAND, REVERSE_STRAND, BOTH_STRANDS = range(4)
"""Of the reads that cross a breakpoint. A pair may have none, and speak by its insert size alone."""
UNKNOWN_ORIENTATION, F1R2, F2R1 = range(3)

# A fragment supports the allele that it fits this many times better.
DECISIVE_RATIO = 10.0
# By insert size alone, one ordinary pair in a hundred would reach that.
DECISIVE_INSERT_SIZE_RATIO = 1000.0
# An aligner may stretch or shrink a read's end by a few bases beside an indel.
SLACK = 6
FAR_FROM_ENDS = 1000

FRAGMENT = np.dtype(
    [
        ("log_ref", "f8"),  # log a: under the reference and the rivals, errors and insert size included
        ("log_alt", "f8"),  # log p
        ("log_ratio", "f8"),  # after MAPQ and the sampling probability: what enters the likelihood
        ("first", "i4"),  # rows of the batch; `second` is -1 when one read is used
        ("second", "i4"),
        ("ref_insert_size", "i4"),  # 0 when unknown
        ("alt_insert_size", "i4"),
        ("end_distance", "i4"),  # from the allele to the nearer end of the read; the larger of two
        ("mapq", "i2"),
        ("support", "i1"),
        ("strand", "i1"),
        ("orientation", "i1"),
        ("clipped", "?"),
    ],
    align=True,
)


@step
def outer_span(read: Any) -> tuple[int, int]:
    return read.start - read.left_clip, read.end + read.right_clip


@step
def overlaps(read: Any, start: int, end: int) -> bool:
    low, high = outer_span(read)
    return not read.flag & UNMAPPED and low < end and high > start


@step
def lies_in(read: Any, spans: Array) -> bool:
    for index in range(len(spans)):
        if spans[index, 0] <= read.start < spans[index, 1] or read.start < spans[index, 0] < read.end:
            return True
    return False


@step
def describe(fragment: Any, batch: ReadBatch, start: int, end: int) -> None:
    """Note what the artifact hypotheses ask about, from the original alignments."""
    lead = batch.reads[fragment.first]
    facing = lead.flag & PAIRED and not lead.flag & MATE_UNMAPPED and lead.mate_start >= 0
    if facing and bool(lead.flag & REVERSE) != bool(lead.flag & MATE_REVERSE):
        fragment.orientation = F1R2 if bool(lead.flag & FIRST_IN_PAIR) != bool(lead.flag & REVERSE) else F2R1
    fragment.ref_insert_size = fragment.alt_insert_size = abs(lead.template_length)
    fragment.clipped = True
    for row in (fragment.first, fragment.second):
        if row < 0 or batch.reads[row].flag & UNMAPPED:
            continue
        read = batch.reads[row]
        fragment.mapq = max(fragment.mapq, mapping_quality(read))
        if overlaps(read, start, start + 1) or (end > start and overlaps(read, end - 1, end)):
            fragment.strand |= REVERSE_STRAND if read.flag & REVERSE else FORWARD_STRAND
            fragment.clipped &= read.left_clip + read.right_clip > 0
            before, after = offset_at(batch.cigars, read, start)[0], read.length - offset_at(batch.cigars, read, end)[0]
            fragment.end_distance = max(fragment.end_distance, min(before, after))
    if fragment.strand == NO_STRAND:
        fragment.clipped, fragment.end_distance = False, FAR_FROM_ENDS


@kernel
def select_fragments(batch: ReadBatch, spans: Array, start: int, end: int, slack: int, whole_pairs: bool) -> Array:
    """The fragments, among the reads in `spans`, that may cover [start, end).

    With `whole_pairs` it is enough that the allele lies between the mates, and both are used. Otherwise only the reads
    that touch the allele are.
    """
    reads = batch.reads
    first_row = first_row_from(reads, spans[0, 0] - batch.longest_span)
    last_row = first_row_from(reads, spans[-1, 1])
    chosen, count = np.empty((last_row - first_row, 2), np.int32), 0
    low, high = start - slack, end + slack
    for row in range(first_row, last_row):
        read = reads[row]
        if not is_aligned(read) or not lies_in(read, spans):
            continue
        touches, second = overlaps(read, low, high), read.mate
        if second >= 0:
            mate = reads[second]
            if mate.excluded != USABLE or not lies_in(mate, spans) or not (whole_pairs or overlaps(mate, low, high)):
                second = -1
            elif mate.flag & UNMAPPED:
                touches |= read.start > low if read.flag & REVERSE else read.end < high
            elif second < row and (whole_pairs or touches):
                continue
            elif whole_pairs:
                touches |= overlaps(mate, low, high) or (read.start < high and mate.end > low)
        if touches:
            chosen[count, 0], chosen[count, 1] = row, second
            count += 1
    fragments = np.zeros(count, FRAGMENT)
    for index in range(count):
        fragments[index].first, fragments[index].second = chosen[index, 0], chosen[index, 1]
        describe(fragments[index], batch, start, end)
    return fragments


@step
def support_of(absent: float, present: float, needed_for_alt: float) -> int:
    return ALT if present > needed_for_alt * absent else REF if absent > DECISIVE_RATIO * present else UNDECIDED


@step
def set_likelihoods(
    fragment: Any, absent: float, present: float, log_scale: float, sampling_probability: float
) -> None:
    """Mix in the chance 1 - π that the fragment comes from elsewhere, where its likelihood is o = (a + p) / 2."""
    misplaced = math.exp(-0.1 * math.log(10) * fragment.mapq)
    elsewhere = misplaced * (absent + present) / 2
    fragment.log_ref, fragment.log_alt = log_scale + math.log(absent), log_scale + math.log(present)
    with_allele = (1 - misplaced) * present / sampling_probability + elsewhere
    fragment.log_ratio = math.log(with_allele / ((1 - misplaced) * absent + elsewhere))
