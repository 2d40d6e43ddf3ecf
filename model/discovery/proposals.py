"""What the clips and the stray pairs of a stretch propose."""

from collections import Counter
from typing import NamedTuple

from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.junction import Junction


class Sighting(NamedTuple):
    """A junction as the reads at its first breakend show it. Those at the other may lie in another piece."""

    junction: Junction
    reads: int
    uncertainty: int = 0
    """In bases to either side, if no read crosses it."""


class LongProposals(NamedTuple):
    alleles: Counter[Allele]
    """Each with roughly the number of its reads."""
    uncertainty: dict[Allele, int]
    """Of those whose breakpoints are guessed, in bases to either side."""
    sightings: list[Sighting]
