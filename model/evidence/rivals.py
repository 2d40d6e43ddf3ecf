"""Which other alleles could account for the reads that seem to show an allele."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping

from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.context import AlleleContext

MOST_RIVALS = 4
# An aligner that misses an indel leaves mismatches up to about this far beyond it.
MISALIGNED_BASES = 15
# Longer indels are often written at other places, with other lengths.
ROUGHLY_SPELLED_LENGTH = 20
FARTHEST_RESPELLING = 100


class Neighbours:
    """`support` holds the reads that discovery saw for each allele; `contexts` also the alleles that it did not see."""

    def __init__(self, contexts: Mapping[Allele, AlleleContext], support: Mapping[Allele, int]) -> None:
        self.contexts, self.support = contexts, support
        edges = sorted(
            (edge, allele) for allele, context in contexts.items() for edge in {allele.start, context.zone_end}
        )
        self._edges, self._alleles = [edge for edge, _ in edges], [allele for _, allele in edges]

    def rivals(self, target: AlleleContext, hidden: set[Allele]) -> list[AlleleContext]:
        """The best supported rivals. The `hidden` get no row, so they must not take the reads of their own event."""
        allele = target.allele
        near = {
            other
            for edge in {allele.start, target.zone_end}
            for other in self._alleles[
                bisect_left(self._edges, edge - FARTHEST_RESPELLING) : bisect_right(
                    self._edges, edge + FARTHEST_RESPELLING
                )
            ]
        }
        rivals = [
            other
            for other in near - {allele}
            if compete(target, self.contexts[other]) and not (other in hidden and is_same_event(allele, other))
        ]
        rivals.sort(key=lambda other: (-self.support.get(other, 0), abs(other.start - allele.start), other))
        return [self.contexts[other] for other in rivals[:MOST_RIVALS]]


def compete(first: AlleleContext, second: AlleleContext) -> bool:
    one, other = first.allele, second.allele
    if not (one.growth or other.growth):
        # A third base needs no haplotype: it is simply not the allele.
        return one.start < other.end and other.start < one.end and max(one.length, other.length) > 1
    if min(abs(one.growth), abs(other.growth)) >= ROUGHLY_SPELLED_LENGTH:
        return True
    longer, shorter = (first, second) if one.length > other.length else (second, first)
    low, high = shorter.allele.start - MISALIGNED_BASES, shorter.zone_end + MISALIGNED_BASES
    if longer.zone_end - longer.allele.start <= FARTHEST_RESPELLING:
        return low <= longer.zone_end and longer.allele.start <= high
    return low <= longer.allele.start <= high or low <= longer.zone_end <= high


def is_same_event(allele: Allele, other: Allele) -> bool:
    """Whether `other` is a substitution that contains the allele, or a long indel much like it."""
    if allele.growth == other.growth == 0:
        return other.start <= allele.start and other.inserted.startswith(allele.inserted, allele.start - other.start)
    return abs(allele.growth) > 1.5 * ROUGHLY_SPELLED_LENGTH and abs(other.growth - allele.growth) <= 0.1 * abs(
        allele.growth
    )
