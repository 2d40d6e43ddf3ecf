"""Keeps a library's hairpins from being proposed as short inversions, which they resemble.

Some libraries fold back at a place in every hundred bases. Where turns are that common, one must stand out.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence

from thetascope.model.candidates.junction import RIGHTWARD
from thetascope.model.discovery.breakpoints import LooseEnd
from thetascope.model.discovery.proposals import Sighting
from thetascope.model.discovery.signals import Signals
from thetascope.model.discovery.strays import has_opposite_mate, heading_of
from thetascope.model.reads.folding import may_be_hairpin

# Bases to either side in which the other turns are counted. A guess: wide enough for a few, and within one piece.
NEIGHBOURHOOD = 5000
# Turns there that the library is not blamed for: the four breakends of one inversion, each in two spellings.
MOST_ORDINARY_TURNS = 8
# Clips at one place, as a share of the depth and in reads. Guesses.
# An inversion on a third of the copies has as many.
OUTSTANDING_SHARE = 0.15
OUTSTANDING_CLIPS = 6
# Fragments that go on beyond the inversion, and by how many bases. The fewest that one chimera cannot make; a guess.
FEWEST_SPANNING = 2
BEYOND = 10


def without_hairpins(sightings: Sequence[Sighting], outstanding: Collection[Sighting]) -> list[Sighting]:
    turns = sorted(each.junction.first.position for each in sightings if may_be_hairpin(each.junction))

    def is_one_of_many(sighting: Sighting) -> bool:
        position = sighting.junction.first.position
        neighbours = bisect_right(turns, position + NEIGHBOURHOOD) - bisect_left(turns, position - NEIGHBOURHOOD)
        return may_be_hairpin(sighting.junction) and neighbours > MOST_ORDINARY_TURNS

    return [each for each in sightings if each in outstanding or not is_one_of_many(each)]


def stands_out(sighting: Sighting, end: LooseEnd, signals: Signals) -> bool:
    """From hairpins, by the clips that it was found from."""
    is_frequent = end.size >= max(OUTSTANDING_CLIPS, OUTSTANDING_SHARE * signals.depth_at(end.breakend.position))
    return is_frequent or is_spanned(sighting, end, signals)


def is_spanned(sighting: Sighting, end: LooseEnd, signals: Signals) -> bool:
    """Whether clipped reads face their mates across the whole inversion. A hairpin's mates never do."""
    first, second, _ = sighting.junction
    assert second is not None
    spanning = 0
    for clip in end.clips:
        read = signals.read_of(clip)
        faces_mate = has_opposite_mate(read) and heading_of(read) == first.direction
        near_end = read["start"] if first.direction == RIGHTWARD else read["end"]
        beyond = first.direction * (near_end + read["template_length"] - second.position)
        spanning += bool(faces_mate and beyond >= BEYOND)
    return spanning >= FEWEST_SPANNING and first.direction * (second.position - first.position) > 0
