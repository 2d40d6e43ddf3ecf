"""Which other alleles could account for the reads that seem to show an allele."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping

from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.context import AlleleContext

MOST_RIVALS = 4
"""A guess. Each adds two haplotypes to the time that an allele takes."""
MISALIGNED_BASES = 15
"""An aligner that misses an indel leaves mismatches up to about this many bases beyond it. A guess."""
ROUGHLY_SPELLED_LENGTH = 20
"""In bases gained or lost. From this length on, one indel is often written at several places and with several lengths,
so two such alleles near each other are rivals, and their reads can be confused. A guess."""
FARTHEST_RESPELLING = 100
"""In bases, between the breakpoints of two spellings of one event. No rival lies farther away. A guess."""
SAME_EVENT_LENGTH = 30
SAME_EVENT_TOLERANCE = 0.1
"""Two neighbouring indels of over so many bases, whose lengths differ by at most this share, are one event. Guesses."""


class Neighbours:
    """`support` holds the reads that discovery saw for each allele; `contexts` also the alleles that it did not see."""

    def __init__(self, contexts: Mapping[Allele, AlleleContext], support: Mapping[Allele, int]) -> None:
        self.contexts = contexts
        self.support = support
        edges = sorted((edge, allele) for allele, context in contexts.items() for edge in edges_of(context))
        self._edges = [edge for edge, _ in edges]
        self._alleles = [allele for _, allele in edges]

    def rivals(self, target: AlleleContext, hidden: set[Allele]) -> list[AlleleContext]:
        """The best supported rivals. The `hidden` get no row, so they must not take the reads of their own event."""
        allele = target.allele
        rivals = []
        for other in self._near(target) - {allele}:
            is_hidden_spelling = other in hidden and is_same_event(allele, other)
            if not is_hidden_spelling and compete(target, self.contexts[other]):
                rivals.append(other)
        rivals.sort(key=lambda other: (-self.support.get(other, 0), abs(other.start - allele.start), other))
        return [self.contexts[other] for other in rivals[:MOST_RIVALS]]

    def _near(self, target: AlleleContext) -> set[Allele]:
        near: set[Allele] = set()
        for edge in edges_of(target):
            first = bisect_left(self._edges, edge - FARTHEST_RESPELLING)
            last = bisect_right(self._edges, edge + FARTHEST_RESPELLING)
            near.update(self._alleles[first:last])
        return near


def edges_of(context: AlleleContext) -> set[int]:
    return {context.allele.start, context.zone_end}


def compete(first: AlleleContext, second: AlleleContext) -> bool:
    """Whether the reads of either of two neighbours could pass for those of the other."""
    one = first.allele
    other = second.allele
    if one.growth == other.growth == 0:
        overlap = one.start < other.end and other.start < one.end
        # A third base needs no haplotype: it is simply not the allele.
        are_snvs = one.length == other.length == 1
        return overlap and not are_snvs
    if min(abs(one.growth), abs(other.growth)) >= ROUGHLY_SPELLED_LENGTH:
        return True
    if one.length > other.length:
        return disturbs(first, second)
    return disturbs(second, first)


def disturbs(longer: AlleleContext, shorter: AlleleContext) -> bool:
    """Whether reads that are misaligned at the longer allele reach the shorter one."""
    low = shorter.allele.start - MISALIGNED_BASES
    high = shorter.zone_end + MISALIGNED_BASES
    start = longer.allele.start
    end = longer.zone_end
    if end - start <= FARTHEST_RESPELLING:
        return low <= end and start <= high
    # Deep inside a long allele, the reads are aligned as anywhere else.
    return low <= start <= high or low <= end <= high


def is_same_event(allele: Allele, other: Allele) -> bool:
    """Whether `other` is a substitution that contains the allele, or a long indel much like it."""
    if allele.growth == other.growth == 0:
        offset = allele.start - other.start
        return offset >= 0 and other.inserted.startswith(allele.inserted, offset)
    if allele.is_open or other.is_open:
        return min(allele.growth, other.growth) > SAME_EVENT_LENGTH
    length = abs(allele.growth)
    return length > SAME_EVENT_LENGTH and abs(other.growth - allele.growth) <= SAME_EVENT_TOLERANCE * length
