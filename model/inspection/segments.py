"""Which stretch of the genome each part of a rearranged haplotype is, for the rulers."""

import re
from typing import NamedTuple

from thetascope.model.candidates.allele import Allele
from thetascope.model.evidence.stage import MIDDLE, Stage

INSERTED = "inserted"
UNKNOWN = "unknown"
NO_SENSE = 0
ENDLESS = 2**31
"""No contig is longer."""


class Segment(NamedTuple):
    """[start, end) of a haplotype. The base at `start` is the base `pos` of the contig `label`, counted from 1.

    `sense` is 1 where the contig's positions grow along the haplotype, and −1 where they fall. Bases that the
    reference lacks have NO_SENSE, and the label INSERTED or UNKNOWN.
    """

    start: int
    end: int
    label: str
    pos: int = 0
    sense: int = NO_SENSE

    def part(self, start: int, end: int) -> "Segment":
        return Segment(start, end, self.label, self.pos + self.sense * (start - self.start), self.sense)


def reference_segments(allele: Allele, stage: Stage | None) -> list[Segment]:
    if stage is None:
        return [Segment(0, ENDLESS, allele.contig, pos=1, sense=1)]
    segments = [Segment(0, MIDDLE, UNKNOWN), Segment(MIDDLE, 2 * MIDDLE, UNKNOWN)]
    for side, half in enumerate(stage.halves):
        start, end, *_ = segments[side]
        # A base is numbered by the higher of its two boundaries.
        pos = max(half.on_contig(start), half.on_contig(start + 1))
        segments[side] = Segment(start, end, half.breakend.contig, pos, half.sense)
    return segments


def variant_segments(allele: Allele, stage: Stage | None) -> list[Segment]:
    reference = reference_segments(allele, stage)
    before = reference[0].part(0, allele.start)
    after = reference[-1].part(allele.end, reference[-1].end)
    moved = after._replace(start=after.start + allele.growth, end=after.end + allele.growth)
    return [before, *new_segments(allele), moved]


def new_segments(allele: Allele) -> list[Segment]:
    if allele.inverted:
        return [Segment(allele.start, allele.end, allele.contig, pos=allele.end, sense=-1)]
    return [
        Segment(allele.start + run.start(), allele.start + run.end(), UNKNOWN if "N" in run[0] else INSERTED)
        for run in re.finditer("N+|[^N]+", allele.inserted)
    ]
