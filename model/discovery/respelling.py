"""A clip can only say "these bases replace those". Often that is a plainer event, or two, that is known."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from thetascope.model.candidates.allele import Allele

# Bases. A guess at how far left-alignment and chance matches may have moved the parts.
LEEWAY = 15
# The indels that are tried in pairs for one replacement. A guess that bounds the time in repeats.
MOST_PARTS = 20


def group_by_growth(alleles: Iterable[Allele]) -> dict[int, list[Allele]]:
    groups = defaultdict(list)
    for allele in alleles:
        groups[allele.growth].append(allele)
    return groups


def lies_within(part: Allele, whole: Allele) -> bool:
    return whole.start - LEEWAY <= part.start and part.end <= whole.end + LEEWAY


def plainer_spelling(allele: Allele, by_growth: Mapping[int, list[Allele]]) -> Allele:
    """A replacement that holds a CIGAR indel of the same growth is that indel with substitutions beside it."""
    if allele.type == "COMPLEX":
        for indel in by_growth.get(allele.growth, []):
            if lies_within(indel, allele):
                return indel
    return allele


def joined_pairs(alleles: Sequence[Allele]) -> Iterator[Allele]:
    """The replacements that are two of the other alleles, side by side on one haplotype.

    They are known by two indels nearby whose growths add up to theirs.
    """
    replacements = [allele for allele in alleles if allele.type == "COMPLEX"]
    indels = sorted({allele for allele in alleles if allele.type in ("INS", "DEL")})
    starts = [indel.start for indel in indels]
    for replacement in replacements:
        reach = LEEWAY + len(replacement.inserted)
        low = bisect_left(starts, replacement.start - reach)
        high = bisect_left(starts, replacement.end + reach)
        pairs = combinations(indels[low:high][:MOST_PARTS], 2)
        if any(one.growth + other.growth == replacement.growth for one, other in pairs):
            yield replacement
