"""Lays the two loci of a junction side by side, on a made-up contig on which the junction is a plain deletion.

So a junction is weighed and drawn by the code for any long allele. The stage's first half shows the first locus with
its kept side to the left. The second half shows the second locus with its kept side to the right.
"""

from typing import NamedTuple

from thetascope.model.candidates.allele import LONGEST_SPELLED_OUT, UNKNOWN_STRETCH, Allele, Fetch, reverse_complement
from thetascope.model.candidates.junction import Breakend, Junction

STAGE_CONTIG = "junction"
REACH = 100_000
"""In bases, on each side of a cut: far more than a fragment's length. Only what is asked for is ever spelled out."""
FIRST_CUT = REACH
MIDDLE = 2 * REACH
SECOND_CUT = 3 * REACH


class Half(NamedTuple):
    """One locus on the stage."""

    breakend: Breakend
    cut: int
    """Where the breakend lies on the stage."""
    sense: int
    """1 if the contig's positions grow along the stage, and −1 if its other strand is shown."""

    def on_stage(self, position: int) -> int:
        """Of a boundary between two bases, as is the result."""
        return self.cut + self.sense * (position - self.breakend.position)

    def on_contig(self, position: int) -> int:
        return self.breakend.position + self.sense * (position - self.cut)


class Stage(NamedTuple):
    junction: Junction
    reference: Fetch

    @property
    def halves(self) -> tuple[Half, ...]:
        """A single breakend has one, and unknown bases in place of the other."""
        first, second, _ = self.junction
        left = Half(first, FIRST_CUT, first.direction)
        return (left, Half(second, SECOND_CUT, -second.direction)) if second else (left,)

    @property
    def allele(self) -> Allele:
        _, second, inserted = self.junction
        if second:
            return Allele(STAGE_CONTIG, FIRST_CUT, SECOND_CUT, inserted)
        return Allele(STAGE_CONTIG, FIRST_CUT, SECOND_CUT, inserted + UNKNOWN_STRETCH)

    def fetch(self, contig: str, start: int, end: int) -> str:
        """A `Fetch` of the stage's bases."""
        first, second, _ = self.junction
        left = right = ""
        if start < min(end, MIDDLE):
            left = first.letters(self.reference, start - FIRST_CUT, min(end, MIDDLE) - FIRST_CUT)
        start = max(start, MIDDLE)
        if start < end and second:
            right = reverse_complement(second.letters(self.reference, SECOND_CUT - end, SECOND_CUT - start))
        return left + right.ljust(end - start, "N")


def is_rearranged(allele: Allele) -> bool:
    """Whether its reads cross junctions, which holds for a stage's allele too."""
    return allele.inverted or allele.is_open or allele.length > LONGEST_SPELLED_OUT
