"""Reads aligned anew to a haplotype."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.inspection.alignment import align
from thetascope.model.inspection.haplotypes import Haplotype, Windows
from thetascope.model.reads.batch import CIGAR_PART, UNMAPPED, ReadBatch
from thetascope.model.reads.cigar import place_parts

LEAST_SCORE = 15
"""An alignment that scores less is as likely to be chance, and is not shown."""
SLACK = 30


class Placement(NamedTuple):
    score: int
    start: int
    cigar: Array


def place(bases: Array, windows: Windows, spans: list[tuple[int, int]], expected: int) -> Placement | None:
    """The best alignment within any of the spans, as far as the windows hold them."""
    best = None
    offsets = windows.offsets.tolist()
    for span_start, span_end in spans:
        for window, start in enumerate(windows.starts.tolist()):
            first = max(span_start, start)
            target = windows.codes[offsets[window] : offsets[window + 1]][first - start : max(0, span_end - start)]
            score, offset, cigar = align(bases, target, expected - first)
            if score >= min(LEAST_SCORE, len(bases) // 2) and (best is None or score > best.score):
                best = Placement(score, first + offset, cigar)
                if score == len(bases):
                    return best
    return best


def search_spans(haplotype: Haplotype, start: int, end: int, is_mapped: bool) -> tuple[list[tuple[int, int]], int]:
    """Where to look for a read that the aligner put at [start, end), and where it is expected to begin.

    A read that touches a long allele may belong to any of its breakpoints; any other stays near where it is.
    """
    allele, length = haplotype.allele, end - start
    lifted = haplotype.lift(start)
    touches = any(start - SLACK <= point <= end + SLACK for point in (allele.start, allele.end))
    if lifted is None and is_mapped and not touches:
        return [], 0
    lifted = start + allele.growth if lifted is None else lifted
    size = max(allele.end - allele.start, len(allele.inserted))
    if is_mapped and (size <= SLACK or not touches):
        margin = SLACK + size * touches
        return [(lifted - margin, lifted + length + margin)], lifted
    reach = length + 2 * SLACK
    spans: list[tuple[int, int]] = []
    for point in haplotype.breakpoints:
        begin = spans.pop()[0] if spans and point - reach <= spans[-1][1] else point - reach
        spans.append((begin, point + reach))
    return sorted(spans, key=lambda span: not span[0] <= lifted < span[1]), lifted


def realign(batch: ReadBatch, rows: Array, haplotype: Haplotype, windows: Windows) -> tuple[ReadBatch, Array]:
    """A batch with the reads of `rows` as they fit the haplotype, and their rows in it: -1 where one does not fit."""
    reads = batch.reads[rows]
    new_rows = np.full(len(rows), -1, np.int64)
    cigars = [np.zeros(0, CIGAR_PART)] * len(rows)
    starts = (reads["start"] - reads["left_clip"]).tolist()
    ends = np.maximum(reads["end"] + reads["right_clip"], reads["start"] - reads["left_clip"] + reads["length"])
    fields = zip(rows.tolist(), ends.tolist(), reads[["base_offset", "length", "flag"]].tolist(), strict=True)
    for slot, (row, end, (offset, length, flag)) in enumerate(fields):
        if row >= 0:
            spans, expected = search_spans(haplotype, starts[slot], end, not flag & UNMAPPED)
            if placement := place(batch.bases[offset : offset + length], windows, spans, expected):
                new_rows[slot], starts[slot], cigars[slot] = slot, placement.start, placement.cigar
                place_parts(placement.cigar, placement.start)
    reads["start"], reads["cigar_length"] = starts, [len(cigar) for cigar in cigars]
    reads["cigar_offset"] = np.cumsum(reads["cigar_length"]) - reads["cigar_length"]
    codes = np.concatenate([batch.cigars[:0], *cigars]).astype(batch.cigars.dtype)
    return batch._replace(reads=reads, cigars=codes), new_rows
