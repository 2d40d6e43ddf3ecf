"""Reads aligned anew to a haplotype."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.splicing import Windows
from thetascope.model.inputs.spans import Span
from thetascope.model.inspection.alignment import MATCH_SCORE, align
from thetascope.model.inspection.haplotypes import Haplotype
from thetascope.model.reads.batch import CIGAR_PART, UNMAPPED, ReadBatch
from thetascope.model.reads.cigar import place_parts

LEAST_SCORE = 15
"""In matching bases. An alignment that scores less is guessed to be chance, and is not shown."""
SEARCH_MARGIN = 30
"""In bases: how far a read may lie from where it is expected. A guess that affects only the pictures."""
UNPLACED = -1


class BestAlignment(NamedTuple):
    score: int
    start: int
    cigar: Array


def place(bases: Array, windows: Windows, spans: list[Span], expected: int) -> BestAlignment | None:
    """The best alignment within any of the spans, as far as the windows hold them. Of equals, the first."""
    least_score = min(LEAST_SCORE, len(bases) // 2)
    perfect_score = len(bases) * MATCH_SCORE
    offsets = windows.offsets.tolist()
    best = None
    for span_start, span_end in spans:
        for window, window_start in enumerate(windows.starts.tolist()):
            codes = windows.codes[offsets[window] : offsets[window + 1]]
            target_start = max(span_start, window_start)
            target = codes[target_start - window_start : max(0, span_end - window_start)]
            score, offset, cigar = align(bases, target, expected - target_start)
            if score >= least_score and (best is None or score > best.score):
                best = BestAlignment(score, target_start + offset, cigar)
                if score == perfect_score:
                    return best
    return best


def search_spans(haplotype: Haplotype, start: int, end: int, is_mapped: bool) -> tuple[list[Span], int]:
    """Where to look for a read that the aligner put at [start, end), and where it is expected to begin.

    A read that touches a long allele may belong to any of its breakpoints; any other stays near where it is.
    """
    allele = haplotype.allele
    length = end - start
    touches = any(start - SEARCH_MARGIN <= point <= end + SEARCH_MARGIN for point in (allele.start, allele.end))
    expected = haplotype.lift(start)
    if expected is None:
        if is_mapped and not touches:
            return [], 0  # The read lies in what the variant removes.
        expected = start + allele.growth

    allele_size = max(allele.end - allele.start, len(allele.inserted))
    if is_mapped and (allele_size <= SEARCH_MARGIN or not touches):
        margin = SEARCH_MARGIN + allele_size if touches else SEARCH_MARGIN
        return [(expected - margin, expected + length + margin)], expected

    spans = haplotype.spans(length + 2 * SEARCH_MARGIN)
    own = [(low, high) for low, high in spans if low <= expected < high]
    return own + [span for span in spans if span not in own], expected


def realign(batch: ReadBatch, rows: Array, haplotype: Haplotype, windows: Windows) -> tuple[ReadBatch, Array]:
    """A batch with the reads of `rows` as they fit the haplotype, and their rows in it.

    The new row is UNPLACED where a read does not fit, and where `rows` holds a negative number for "no read".
    """
    reads = batch.reads[rows]
    outer_starts = reads["start"] - reads["left_clip"]
    outer_ends = np.maximum(reads["end"] + reads["right_clip"], outer_starts + reads["length"])
    starts = outer_starts.tolist()
    ends = outer_ends.tolist()
    stored = reads[["base_offset", "length", "flag"]].tolist()

    new_rows = np.full(len(rows), UNPLACED, np.int64)
    cigars = [np.zeros(0, CIGAR_PART)] * len(rows)
    for slot in np.flatnonzero(rows >= 0).tolist():
        offset, length, flag = stored[slot]
        spans, expected = search_spans(haplotype, starts[slot], ends[slot], is_mapped=not flag & UNMAPPED)
        if placement := place(batch.bases[offset : offset + length], windows, spans, expected):
            place_parts(placement.cigar, placement.start)
            new_rows[slot] = slot
            starts[slot] = placement.start
            cigars[slot] = placement.cigar

    reads["start"] = starts
    reads["cigar_length"] = [len(cigar) for cigar in cigars]
    reads["cigar_offset"] = np.cumsum(reads["cigar_length"]) - reads["cigar_length"]
    parts = np.concatenate([batch.cigars[:0], *cigars]).astype(batch.cigars.dtype)
    return batch._replace(reads=reads, cigars=parts), new_rows
