"""How an allele lies in the reference: how far it can slide, and the repeat that it lengthens or shortens."""

from typing import NamedTuple

from thetascope.model.candidates.allele import LONGEST_SPELLED_OUT, Allele, Fetch

LONGEST_UNIT = 6
SHORTEST_REPEAT = {1: 5, 2: 4, 3: 3, 4: 3, 5: 3, 6: 3}
"""Unit length -> the fewest copies that count as a repeat."""


class AlleleContext(NamedTuple):
    allele: Allele
    zone_end: int
    """From `allele.start` to here, an indel could be written anywhere."""
    repeat_unit: str = ""
    repeat_copies: int = 0
    """In the reference."""


def context_of(allele: Allele, fetch: Fetch) -> AlleleContext:
    contig, start, end, inserted, duplicated, inverted = allele
    if duplicated or inverted or (inserted and end > start):
        return AlleleContext(allele, end)
    moved = inserted or fetch(contig, start, min(end, start + LONGEST_SPELLED_OUT))
    following = fetch(contig, end, end + len(moved) + LONGEST_SPELLED_OUT)
    slide = 0
    for earlier, later in zip(moved + following if len(moved) == allele.length else moved, following, strict=False):
        if earlier != later or later == "N":
            break
        slide += 1
    unit = moved[: (moved + moved).index(moved, 1)]
    copies = (end + slide - start) // len(unit)
    if len(moved) == allele.length and copies >= SHORTEST_REPEAT.get(len(unit), copies + 1):
        return AlleleContext(allele, end + slide, unit, copies)
    return AlleleContext(allele, end + slide)
