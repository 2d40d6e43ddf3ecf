"""Chooses the fragments at an allele, by where the aligner put their reads. Positions are those of the reference."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import (
    F1R2,
    F2R1,
    FAR_FROM_ENDS,
    FRAGMENT,
    NO_READ,
    NO_STRAND,
    UNKNOWN_ORIENTATION,
    strand_of,
)
from thetascope.model.evidence.primers import shows_only_primer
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

SLACK = 6
"""In bases: how far an aligner may stretch or shrink a read's end beside an indel. A guess; more only costs time."""
START, END = range(2)
"""The columns of an array of spans."""


@step
def outer_span(read: Any) -> tuple[int, int]:
    """What the read would cover if its clipped ends were aligned too."""
    return read.start - read.left_clip, read.end + read.right_clip


@step
def overlaps(read: Any, start: int, end: int) -> bool:
    low, high = outer_span(read)
    return not read.flag & UNMAPPED and low < end and high > start


@step
def lies_in(read: Any, spans: Array) -> bool:
    """Whether the read starts in one of the spans, or reaches into one. An unmapped read starts at its mate."""
    for index in range(len(spans)):
        start = spans[index, START]
        end = spans[index, END]
        if start <= read.start < end or read.start < start < read.end:
            return True
    return False


@step
def is_partner(mate: Any, spans: Array, low: int, high: int, whole_pairs: bool) -> bool:
    """Whether a read's mate is weighed along with it."""
    if mate.excluded != USABLE or not lies_in(mate, spans):
        return False
    return whole_pairs or overlaps(mate, low, high)


@step
def pair_may_cover(read: Any, mate: Any, low: int, high: int) -> bool:
    """Whether the fragment may reach into [low, high). `read` is mapped, and is the left one if both are."""
    if overlaps(read, low, high):
        return True
    if mate.flag & UNMAPPED:
        # The mate lies somewhere in the direction in which the read points.
        return read.start > low if read.flag & REVERSE else read.end < high
    straddles = read.start < high and mate.end > low
    return straddles or overlaps(mate, low, high)


@step
def orientation_of(read: Any) -> int:
    has_placed_mate = read.flag & PAIRED and not read.flag & MATE_UNMAPPED and read.mate_start >= 0
    is_reverse = bool(read.flag & REVERSE)
    if not has_placed_mate or is_reverse == bool(read.flag & MATE_REVERSE):
        return UNKNOWN_ORIENTATION
    if read.flag & FIRST_IN_PAIR:
        return F2R1 if is_reverse else F1R2
    return F1R2 if is_reverse else F2R1


@step
def crosses_breakpoint(read: Any, start: int, end: int) -> bool:
    """Whether the read covers the first or the last base of [start, end)."""
    return overlaps(read, start, start + 1) or (end > start and overlaps(read, end - 1, end))


@step
def distance_to_end(cigars: Array, read: Any, start: int, end: int) -> int:
    """The number of the read's bases before [start, end), or after it if those are fewer."""
    start_offset, _ = offset_at(cigars, read, start)
    end_offset, _ = offset_at(cigars, read, end)
    return min(start_offset, read.length - end_offset)


@step
def describe(fragment: Any, batch: ReadBatch, start: int, end: int) -> None:
    """Note what the artifact hypotheses ask about. `fragment` is all zeros but for its rows."""
    lead = batch.reads[fragment.first]
    fragment.orientation = orientation_of(lead)
    fragment.ref_insert_size = abs(lead.template_length)
    fragment.alt_insert_size = abs(lead.template_length)
    all_clipped = True
    for row in (fragment.first, fragment.second):
        if row == NO_READ or batch.reads[row].flag & UNMAPPED:
            continue
        read = batch.reads[row]
        # A mate that is placed surely places the whole fragment.
        fragment.mapq = max(fragment.mapq, mapping_quality(read))
        if crosses_breakpoint(read, start, end):
            fragment.strand |= strand_of(read)
            fragment.end_distance = max(fragment.end_distance, distance_to_end(batch.cigars, read, start, end))
            if read.left_clip == 0 and read.right_clip == 0:
                all_clipped = False
    if fragment.strand == NO_STRAND:
        fragment.end_distance = FAR_FROM_ENDS
    else:
        fragment.clipped = all_clipped


@kernel
def select_fragments(batch: ReadBatch, spans: Array, start: int, end: int, slack: int, whole_pairs: bool) -> Array:
    """[fragment] of FRAGMENT, not yet weighed: those that may come within `slack` bases of [start, end).

    Only reads in `spans`, which is [span, START or END] and sorted, are looked at. With `whole_pairs` it is enough that
    the allele lies between the mates, and both are used. Otherwise only the reads that touch the allele are.
    """
    reads = batch.reads
    first_row = first_row_from(reads, spans[0, START] - batch.longest_span)
    end_row = first_row_from(reads, spans[-1, END])
    low = start - slack
    high = end + slack

    first_rows = np.empty(end_row - first_row, np.int32)
    second_rows = np.empty(end_row - first_row, np.int32)
    count = 0
    for row in range(first_row, end_row):
        read = reads[row]
        if not is_aligned(read) or not lies_in(read, spans):
            continue
        has_partner = read.mate != NO_READ and is_partner(reads[read.mate], spans, low, high, whole_pairs)
        if has_partner and read.mate < row and not reads[read.mate].flag & UNMAPPED:
            continue  # The pair had its turn at the mate's row.
        if has_partner and whole_pairs:
            is_chosen = pair_may_cover(read, reads[read.mate], low, high)
        else:
            is_chosen = overlaps(read, low, high)
        if is_chosen and not shows_only_primer(batch, read, start, end):
            first_rows[count] = row
            second_rows[count] = read.mate if has_partner else NO_READ
            count += 1

    fragments = np.zeros(count, FRAGMENT)
    for index in range(count):
        fragment = fragments[index]
        fragment.first = first_rows[index]
        fragment.second = second_rows[index]
        describe(fragment, batch, start, end)
    return fragments
