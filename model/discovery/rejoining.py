"""Turns a sequence that leaves the reference into an allele, by searching for where it comes back.

A sequence that runs leftward is handled as its mirror image: it and the reference are reversed, and
positions are negated. So a *mirrored* position is direction × position, and grows along the sequence.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch, fetch_padded
from thetascope.model.candidates.junction import RIGHTWARD, joining
from thetascope.model.discovery.junction import Junction, find_junction
from thetascope.model.reads.batch import decode, encode
from thetascope.model.reads.pileup import Window

# Bases that are searched on each side without a hint. A guess that takes in every allele that is spelled
# out (1,000 bases). The time for a clip grows with it.
NEARBY = 1100
# Matching bases. The most that a jump costs to a place that a split read or a stray pair points to: that
# of a jump of 32 bases without a hint. A guess.
HINTED_COST = 7.0
# Matching bases. Hints also point to other copies of a repeat, so a nearby junction wins unless it is
# worse by this much. A guess.
NEARBY_BONUS = 6.0
# Bases that a second indel, further along the same clip, may gain or lose. A guess at what an aligner writes as a gap.
SECOND_INDEL = 30
# Bases of reference that make two events of what lies on their two sides. Chance gives them to one of those 60
# diagonals once in 280,000 times (4^12 / 60).
SHORTEST_BETWEEN = 12


class Departure(NamedTuple):
    """A sequence whose first bases are aligned."""

    sequence: Array
    origin: int
    """The mirrored position of its first base."""
    direction: int


class Landing(NamedTuple):
    """The outcome of one search. Landings compare by their gain first."""

    junction: Junction
    search_start: int
    """The mirrored position from which the junction's diagonal counts."""


class Rejoiner:
    def __init__(self, window: Window, fetch: Fetch, hint_reach: int) -> None:
        """`hint_reach` bases are searched on each side of a hint."""
        self.window = window
        self.fetch = fetch
        self.hint_reach = hint_reach

    def allele_of(self, departure: Departure, hints: Sequence[int] = ()) -> Allele | None:
        """By the best junction nearby, or near one of the positions in `hints`."""
        landing = self._best_landing(departure, hints)
        if landing.junction.gain <= 0:
            return None
        junction, search_start = self._first_landing(departure, landing)
        leaves_at = departure.origin + junction.leaves
        rejoins_at = search_start + junction.diagonal + junction.rejoins
        left_end, right_start = unmirrored(leaves_at, rejoins_at, departure.direction)
        foreign = departure.sequence[junction.leaves : junction.rejoins][:: departure.direction]
        return self._joining(left_end, decode(foreign), right_start)

    def _best_landing(self, departure: Departure, hints: Sequence[int]) -> Landing:
        nearby = self._search(departure, departure.origin, NEARBY, np.inf)
        hinted = [self._search(departure, departure.direction * hint, self.hint_reach, HINTED_COST) for hint in hints]
        best = max([nearby, *hinted])
        if nearby.junction.gain > max(0, best.junction.gain - NEARBY_BONUS):
            return nearby
        return best

    def _first_landing(self, departure: Departure, landing: Landing) -> Landing:
        """A clip may cross a second, short indel. The reference between the two then passes for foreign bases."""
        junction = landing.junction
        if junction.rejoins - junction.leaves < SHORTEST_BETWEEN:
            return landing
        up_to_second = departure._replace(sequence=departure.sequence[: junction.rejoins])
        earlier = self._search(up_to_second, landing.search_start + junction.diagonal, SECOND_INDEL, HINTED_COST)
        matched = junction.rejoins - earlier.junction.rejoins
        if earlier.junction.gain <= 0 or matched < SHORTEST_BETWEEN:
            return landing
        return self._first_landing(up_to_second, earlier)

    def _search(self, departure: Departure, centre: int, reach: int, highest_jump_cost: float) -> Landing:
        """Among the diagonals that put the sequence's first base within `reach` of the mirrored position `centre`."""
        sequence, origin, direction = departure
        departed = self._reference(origin, origin + len(sequence), direction)
        start = centre - reach
        searched = self._reference(start, centre + reach + len(sequence), direction)
        return Landing(find_junction(sequence, departed, searched, origin - start, highest_jump_cost), start)

    def _reference(self, mirrored_start: int, mirrored_end: int, direction: int) -> Array:
        """The bases of a mirrored span, in its direction."""
        start, end = unmirrored(mirrored_start, mirrored_end, direction)
        window = self.window
        if window.start <= start and end <= window.start + len(window.codes):
            codes = window.codes[start - window.start : end - window.start]
        else:
            codes = encode(fetch_padded(self.fetch, window.contig, start, end))
        return np.ascontiguousarray(codes[::direction])

    def _joining(self, left_end: int, foreign: str, right_start: int) -> Allele | None:
        """The allele whose haplotype is reference[:left_end] + foreign + reference[right_start:]."""
        contig = self.window.contig
        if not is_inside_contig(self.fetch, contig, *sorted((left_end, right_start))):
            return None
        return joining(contig, left_end, foreign, right_start, self.fetch)


def unmirrored(earlier: int, later: int, direction: int) -> tuple[int, int]:
    """Two mirrored positions, given in the order of the sequence, in the order of the reference's strand."""
    if direction == RIGHTWARD:
        return earlier, later
    return -later, -earlier


def is_inside_contig(fetch: Fetch, contig: str, start: int, end: int) -> bool:
    """Whether the contig has a base on each side of the span."""
    return start > 0 and fetch(contig, end, end + 1) != ""
