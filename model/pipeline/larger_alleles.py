"""Finds the larger allele that the reads show a listed one as part of."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations

import numpy as np

from thetascope.model.candidates.allele import LONGEST_SPELLED_OUT, Allele, Fetch
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.discovery.parting import EVENT_DISTANCE, JOINED_TYPES, applied, read_haplotype, widened
from thetascope.model.discovery.stretches import is_spelled_out
from thetascope.model.evidence.fragments import ALT
from thetascope.model.evidence.locus import EvidenceCollector
from thetascope.model.evidence.rivals import FARTHEST_RESPELLING, SAME_EVENT_LENGTH, is_same_event
from thetascope.model.reads.loading import SampleReads

FEWEST_WITH_LARGER = 2
"""Fragments: the fewest that one read's error cannot make."""
MOST_ALONE = 0.1
"""For each fragment with the larger allele, those that may show the part alone: by an error in the other bases, or
because they end between them. One always may. A guess."""
MOST_OTHER_PARTS = 8
"""The listed alleles that are tried in every combination with a part. A guess that bounds the time."""


class LargerAlleles:
    """The joined events of a stretch, listed or discovered, and the reads to weigh them by."""

    def __init__(
        self,
        contexts: Mapping[Allele, AlleleContext],
        joined: Mapping[Allele, Sequence[Allele]],
        listed: Collection[Allele],
        collector: EvidenceCollector,
        reads: dict[str, SampleReads],
    ) -> None:
        """`joined` holds the events that discovery put together, each with its pieces."""
        self.joined = joined
        self.collector = collector
        self.reads = reads
        spelled_out = [contexts[allele] for allele in sorted(contexts) if is_spelled_out(allele)]
        self._listed = [context for context in spelled_out if context.allele in listed]
        self._events = [each for each in spelled_out if each.allele.type in JOINED_TYPES or each.allele in joined]
        self._long = [contexts[allele] for allele in sorted(contexts) if abs(allele.growth) > SAME_EVENT_LENGTH]

    def holding(self, part: AlleleContext, hidden: Collection[Allele]) -> AlleleContext | None:
        """The best supported one without which the reads do not show the part.

        The `hidden` get no row, and lend their evidence to their parts. So for them a chance likeness is not enough.
        """
        events = lying_near(part, self._events) if is_spelled_out(part.allele) else []
        holders = [each for each in events if self._may_hold(each, part.allele, each.allele in hidden)]
        holders += [each for each in self._spellings_of(part) if each.allele not in hidden and each not in holders]
        best = None
        most = FEWEST_WITH_LARGER - 1
        for larger in holders:
            with_larger = self._support(larger, rival=part)
            if with_larger > most and is_hardly_alone(self._support(part, rival=larger), with_larger):
                most = with_larger
                best = larger
        return best

    def _spellings_of(self, part: AlleleContext) -> list[AlleleContext]:
        """Other spellings of a long indel."""
        start = part.allele.start
        first = bisect_left(self._long, start - FARTHEST_RESPELLING, key=lambda context: context.allele.start)
        last = bisect_right(self._long, start + FARTHEST_RESPELLING, key=lambda context: context.allele.start)
        return [each for each in self._long[first:last] if each != part and is_same_event(part.allele, each.allele)]

    def _may_hold(self, larger: AlleleContext, part: Allele, must_be_sure: bool) -> bool:
        """By the bases alone: it was put together from the part, shows it, or is the part with other listed ones."""
        whole = larger.allele
        # Two long indels are "the same event" by their lengths alone.
        is_like_it = is_same_event(part, whole) and not (must_be_sure and part.growth)
        if part in self.joined.get(whole, ()) or is_like_it:
            return True
        others = [other.allele for other in lying_near(larger, self._listed) if other.allele != part]
        fetch = self.collector.fetch
        return adds_up(part, whole, others[:MOST_OTHER_PARTS], fetch) or (
            not must_be_sure and shows(whole, part, fetch)
        )

    def _support(self, target: AlleleContext, rival: AlleleContext) -> int:
        locus = self.collector.collect(target, [rival], self.reads)
        return sum(int(np.count_nonzero(own.fragments["support"] == ALT)) for own in locus.samples.values())


def is_hardly_alone(alone: int, with_larger: int) -> bool:
    return alone <= max(1, MOST_ALONE * with_larger)


def lying_near(target: AlleleContext, contexts: Sequence[AlleleContext]) -> list[AlleleContext]:
    """The others that are near enough to be one event with it. `contexts` are sorted."""
    low = target.allele.start - EVENT_DISTANCE
    first = bisect_left(contexts, low - LONGEST_SPELLED_OUT, key=lambda context: context.allele.start)
    last = bisect_right(contexts, target.zone_end + EVENT_DISTANCE, key=lambda context: context.allele.start)
    return [context for context in contexts[first:last] if context.zone_end >= low and context != target]


def shows(whole: Allele, part: Allele, fetch: Fetch) -> bool:
    """Whether the whole is easier to explain with the part as it is spelled. Bases that match by chance can do that."""
    haplotype = widened(whole, min(part.start, whole.start), max(part.end, whole.end), fetch)
    is_beside = part.end <= whole.start or whole.end <= part.start
    return not is_beside and bool(read_haplotype(haplotype, [part], fetch).known)


def adds_up(part: Allele, whole: Allele, others: Sequence[Allele], fetch: Fetch) -> bool:
    """Whether the whole is just the part and some of the others."""
    alleles = [part, whole, *others]
    haplotype = widened(whole, min(each.start for each in alleles), max(each.end for each in alleles), fetch)
    return any(
        applied(sorted([part, *chosen]), haplotype, fetch) == haplotype.inserted
        for count in range(1, len(others) + 1)
        for chosen in combinations([other for other in others if other != whole], count)
    )
