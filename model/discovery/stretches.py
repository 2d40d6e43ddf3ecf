"""The stretches in which proposed alleles lie so close that they may be pieces of one event."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from thetascope.model.candidates.allele import LONGEST_SPELLED_OUT, Allele, Fetch, fetch_padded
from thetascope.model.candidates.context import context_of
from thetascope.model.discovery.parting import EVENT_DISTANCE

# Bases of reference on each side, by which a read is known to cross a stretch. So a change that would spoil an
# anchor is near enough to belong to the stretch.
ANCHOR = EVENT_DISTANCE
# Bases by which a read's alignment may misplace an anchor. A guess, over the length of most indels in a CIGAR.
LEEWAY = 25
# Bases: a usual read's length. No read holds both an anchor and a copy of it that lies farther away.
FARTHEST_COPY = 150
# Bases that an anchor may move outward, to leave a repeat or to pass other alleles. A guess: few reads span more.
FARTHEST_ANCHOR = 60
# Bases. A clip's junction takes a few changed bases near it for errors. A guess at how far in those may lie.
ROUGH_EDGE = 10
# Bases. A tandem duplication of this length is read at its junction alone, since few reads hold both copies whole.
SHORTEST_JUNCTION = 30
# An allele with fewer than this share of another's reads does not widen that one's stretch, or the errors of a deep
# sample would leave none that a read spans. A guess.
COMPARABLE_SHARE = 0.2


class Stretch(NamedTuple):
    """A haplotype follows the reference up to `left` and from `right` on."""

    left: int
    right: int
    pieces: tuple[Allele, ...]
    """The alleles with an edge in it, the commonest first."""

    @property
    def is_junction(self) -> bool:
        """Whether it lies between the two copies of a tandem duplication, where the reference steps back."""
        return self.right < self.left


def is_spelled_out(allele: Allele) -> bool:
    is_symbolic = allele.duplicated or allele.inverted or allele.is_open
    return not is_symbolic and allele.end - allele.start <= LONGEST_SPELLED_OUT


class StretchFinder:
    def __init__(self, support: Mapping[Allele, int], rough: Collection[Allele], fetch: Fetch) -> None:
        """`support` holds alleles that are spelled out. The `rough` among them come from clips."""
        self.support = support
        self.rough = rough
        self.fetch = fetch
        self.zone_ends = {allele: context_of(allele, fetch).zone_end for allele in support}
        edges = sorted((edge, allele) for allele, end in self.zone_ends.items() for edge in {allele.start, end})
        self._edges = [edge for edge, _ in edges]
        self._alleles = [allele for _, allele in edges]

    def stretches(self, seeds: Collection[Allele]) -> Iterator[Stretch]:
        """Each once: those that hold two of the seeds, or a rough one."""
        seen = set()
        for seed in sorted(seeds):
            stretch = self._at_junction(seed) or self._around(seed)
            if stretch is None or stretch in seen:
                continue
            seen.add(stretch)
            if seed in self.rough or sum(piece in seeds for piece in stretch.pieces) > 1:
                yield stretch

    def _at_junction(self, seed: Allele) -> Stretch | None:
        if not self._is_duplication(seed):
            return None
        copy_end = min(self.zone_ends[seed], seed.start + seed.growth)
        left = self._clear_edge(seed, copy_end - ROUGH_EDGE, -1, FARTHEST_COPY)
        right = self._clear_edge(seed, seed.start + ROUGH_EDGE, 1, FARTHEST_COPY)
        if left is None or right is None or left <= right:
            return None
        return self._stretch(left, right, seed.start - ROUGH_EDGE, copy_end + ROUGH_EDGE)

    def _around(self, seed: Allele) -> Stretch | None:
        start, end = self._extent(seed)
        if seed not in self.rough and set(self._between(start - ANCHOR, end + ANCHOR)) == {seed}:
            return None
        for other in self._comparable(seed, start, end):
            other_start, other_end = self._extent(other)
            start = min(start, other_start)
            end = max(end, other_end)
        # In a tandem repeat of a longer period, a read's alignment tells the anchor from its copies.
        for unique_within in (FARTHEST_COPY, end - start + ANCHOR + LEEWAY):
            left = self._clear_edge(seed, start, -1, unique_within)
            right = self._clear_edge(seed, end, 1, unique_within)
            if left is not None and right is not None:
                return self._stretch(left, right, left, right)
        return None

    def _clear_edge(self, seed: Allele, edge: int, direction: int, unique_within: int) -> int | None:
        """The nearest edge, outward from this one, whose anchor is unchanged and has no copy so near."""
        steps = 0
        while steps <= FARTHEST_ANCHOR:
            start, end = sorted((edge, edge + direction * ANCHOR))
            others = self._comparable(seed, start + 1, end - 1)
            if not others and self._is_unique(seed.contig, start, unique_within):
                return edge
            beyond = [direction * (limit - edge) for other in others for limit in self._extent(other)]
            step = max([1, *beyond])
            edge += direction * step
            # Reads cross a deletion in one step, however long it is.
            steps += min(step, ANCHOR)
        return None

    def _is_duplication(self, allele: Allele) -> bool:
        return allele.type == "INS" and min(allele.growth, self.zone_ends[allele] - allele.start) >= SHORTEST_JUNCTION

    def _is_unique(self, contig: str, start: int, reach: int) -> bool:
        around = fetch_padded(self.fetch, contig, start - reach, start + ANCHOR + reach)
        anchor = around[reach : reach + ANCHOR]
        return "N" not in anchor and around.find(anchor) == around.rfind(anchor)

    def _extent(self, allele: Allele) -> tuple[int, int]:
        margin = ROUGH_EDGE if allele in self.rough else 0
        return allele.start - margin, self.zone_ends[allele] + margin

    def _between(self, low: int, high: int) -> list[Allele]:
        """The alleles with an edge from `low` to `high`, both included."""
        return self._alleles[bisect_left(self._edges, low) : bisect_right(self._edges, high)]

    def _comparable(self, seed: Allele, low: int, high: int) -> list[Allele]:
        fewest = COMPARABLE_SHARE * self.support[seed]
        near = self._between(low, high)
        return [other for other in near if self.support[other] >= fewest and not self._is_duplication(other)]

    def _stretch(self, left: int, right: int, low: int, high: int) -> Stretch:
        pieces = sorted(set(self._between(low, high)), key=lambda piece: (-self.support[piece], piece))
        return Stretch(left, right, tuple(pieces))
