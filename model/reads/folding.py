"""How far apart the two arms of a hairpin can lie, which library preparation makes of one molecule."""

from thetascope.model.candidates.junction import Junction

FARTHEST_FOLD = 700
"""In bases, from a fold to the stretch that it copies. A guess at the length of a long molecule."""


def may_be_hairpin(junction: Junction) -> bool:
    first, second, _ = junction
    return second is not None and junction.turns and abs(first.position - second.position) < FARTHEST_FOLD
