"""Slides each gap to where its read agrees best with the other reads.

An aligner sees one read at a time. If a repeat slips beside a SNP, it can as well put the gap on the SNP's other side,
and write another mismatch. Every such read does, and together they would propose an SNV and an indel that no cell has.
"""

import math
from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.discovery.ragged_ends import plain_bytes
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import CIGAR_PART, DELETION, INSERTION, MATCH, ReadBatch
from thetascope.model.reads.cigar import reference_end
from thetascope.model.reads.pileup import Pileup, Window
from thetascope.model.reads.walk import is_aligned

# Bases. A guess, over the length of most repeats that a read spans.
FARTHEST_SLIDE = 30
# Reads added to each letter's count at a site. A guess: a letter that no read shows is worse than one read's error.
PRIOR_READS = 0.1
# Nats that a slide must gain. A guess, which keeps a gap in place where the reads are about evenly split.
SMALLEST_GAIN = math.log(1.5)
# Nats by which an insertion that repeats its neighbours is favoured. A guess, far under the true odds, so that it takes
# a mismatch as common as a SNP's to turn another insertion into such a slip.
SLIP_BONUS = math.log(4)

DOUBTFUL_GAP = np.dtype([("row", "i8"), ("part", "i8"), ("position", "i8"), ("end", "i8")])
"""A gap with a mismatch nearby, or an insertion that is no slip. `part` is an index into the batch's `cigars`."""


def slide_gaps(batch: ReadBatch, window: Window) -> ReadBatch:
    """The same rows, with the same aligned spans."""
    gaps = find_doubtful_gaps(batch, window.codes, window.start)
    if len(gaps) == 0:
        return batch
    rows = rows_near(batch.reads, np.union1d(gaps["position"], gaps["end"]))
    slid = batch._replace(cigars=plain_bytes(batch.cigars).copy().view(CIGAR_PART))
    move_gaps(slid, gaps, Pileup(batch, window, rows).letter_counts, window.start)
    return slid


@kernel
def rows_near(reads: Array, positions: Array) -> Array:
    """The rows of the aligned reads within FARTHEST_SLIDE of one of the sorted `positions`."""
    rows = np.empty(len(reads), np.int64)
    count = 0
    for row in range(len(reads)):
        read = reads[row]
        following = np.searchsorted(positions, read.start - FARTHEST_SLIDE)
        if is_aligned(read) and following < len(positions) and positions[following] <= read.end + FARTHEST_SLIDE:
            rows[count] = row
            count += 1
    return rows[:count]


@step
def has_mismatch(bases: Array, others: Array) -> bool:
    """`others` is at least as long as `bases`."""
    differs = False
    for index in range(len(bases)):
        differs |= bases[index] != others[index]
    return differs


@step
def is_slip(bases: Array, gap: Any, slide: int) -> bool:
    """Whether the gap, moved so far, could be stutter: a deletion, or a copy of the read's bases on one side."""
    if gap.operation == DELETION:
        return True
    start = gap.offset + slide
    end = start + gap.length
    copies_earlier = start >= gap.length and not has_mismatch(bases[start:end], bases[start - gap.length :])
    copies_later = end + gap.length <= len(bases) and not has_mismatch(bases[start:end], bases[end:])
    return copies_earlier or copies_later


@step
def room_in(match: Any) -> int:
    """How far a gap beside it may slide into it."""
    return min(match.length - 1, FARTHEST_SLIDE)


@kernel
def find_doubtful_gaps(batch: ReadBatch, reference: Array, reference_start: int) -> Array:
    """The DOUBTFUL_GAPs between two matches, in the reads that lie within `reference`."""
    gaps = np.empty(len(batch.cigars), DOUBTFUL_GAP)
    count = 0
    for row in range(len(batch.reads)):
        read = batch.reads[row]
        is_inside = reference_start <= read.start and read.end <= reference_start + len(reference)
        if not is_aligned(read) or not is_inside:
            continue
        for index in range(read.cigar_offset + 1, read.cigar_offset + read.cigar_length - 1):
            before = batch.cigars[index - 1]
            gap = batch.cigars[index]
            after = batch.cigars[index + 1]
            if gap.operation not in (INSERTION, DELETION) or before.operation != MATCH or after.operation != MATCH:
                continue
            bases = batch.bases[read.base_offset : read.base_offset + read.length]
            left = room_in(before)
            right = room_in(after)
            site = gap.position - reference_start
            site_after = after.position - reference_start
            differs_before = has_mismatch(bases[gap.offset - left : gap.offset], reference[site - left :])
            differs_after = has_mismatch(bases[after.offset : after.offset + right], reference[site_after:])
            if differs_before or differs_after or not is_slip(bases, gap, 0):
                gaps[count].row = row
                gaps[count].part = index
                gaps[count].position = gap.position
                gaps[count].end = reference_end(gap)
                count += 1
    return gaps[:count]


@step
def log_share(counts: Array, site: int, letter: int) -> float:
    return math.log((counts[site, letter] + PRIOR_READS) / (counts[site].sum() + PRIOR_READS))


@step
def gain_by_crossing(bases: Array, gap: Any, after: Any, shift: int, counts: Array, start: int) -> float:
    """What the read gains if the gap moves from `shift` bases right of its place to one further."""
    left_of_gap = log_share(counts, gap.position + shift - start, bases[gap.offset + shift])
    right_of_gap = log_share(counts, after.position + shift - start, bases[after.offset + shift])
    return left_of_gap - right_of_gap


@kernel
def move_gaps(batch: ReadBatch, gaps: Array, counts: Array, start: int) -> None:
    """Move each DOUBTFUL_GAP, in place, to where it maximises Σ ln(share of the site's reads with the read's base).

    The sum runs over the read's aligned bases. An insertion moves only to where it is a slip, or it would swallow any
    rare base, and gains SLIP_BONUS if it was none. `counts` is [site, letter], for the sites from `start` on.
    """
    for doubtful in gaps:
        read = batch.reads[doubtful.row]
        bases = batch.bases[read.base_offset : read.base_offset + read.length]
        before = batch.cigars[doubtful.part - 1]
        gap = batch.cigars[doubtful.part]
        after = batch.cigars[doubtful.part + 1]

        best_gain = SMALLEST_GAIN
        best_slide = 0
        for direction, room in ((-1, room_in(before)), (1, room_in(after))):
            gain = 0.0 if is_slip(bases, gap, 0) else SLIP_BONUS
            for distance in range(1, room + 1):
                slide = direction * distance
                gain += direction * gain_by_crossing(bases, gap, after, min(slide, slide - direction), counts, start)
                if gain > best_gain and is_slip(bases, gap, slide):
                    best_gain = gain
                    best_slide = slide

        before.length += best_slide
        after.length -= best_slide
        for part in (gap, after):
            part.position += best_slide
            part.offset += best_slide
