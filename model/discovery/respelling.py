"""A clip can only say "these bases replace those". Often that is a plainer event, or two, that is already known."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from thetascope.model.candidates.allele import Allele

# How far left-alignment and chance matches may have moved the parts.
LEEWAY = 15
MOST_PARTS = 20


def lies_within(part: Allele, whole: Allele) -> bool:
    return whole.start - LEEWAY <= part.start and part.end <= whole.end + LEEWAY


def plainer_spelling(allele: Allele, by_growth: Mapping[int, list[Allele]]) -> Allele:
    """A replacement that holds a CIGAR indel of the same growth is that indel with substitutions beside it."""
    if allele.type != "COMPLEX":
        return allele
    return next((indel for indel in by_growth.get(allele.growth, []) if lies_within(indel, allele)), allele)


def joined_pairs(alleles: Sequence[Allele]) -> Iterator[Allele]:
    """The replacements that are two of the other alleles, side by side on one haplotype."""
    indels = sorted({allele for allele in alleles if allele.type in ("INS", "DEL")})
    starts = [indel.start for indel in indels]
    for allele in (allele for allele in alleles if allele.type == "COMPLEX"):
        reach = LEEWAY + len(allele.inserted)
        parts = indels[bisect_left(starts, allele.start - reach) : bisect_left(starts, allele.end + reach)]
        if any(one.growth + other.growth == allele.growth for one, other in combinations(parts[:MOST_PARTS], 2)):
            yield allele
