"""Gathers the variants that fragments link into phase sets."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from thetascope.model.pipeline.linkage import Marker, on_same_copy

FIRST_COPY, SECOND_COPY = 1, 2


class Phase(NamedTuple):
    phase_set: int
    phase_copy: int


def phases_of(markers: Sequence[Marker], reach: int) -> dict[int, Phase]:
    """By row. No fragment is longer than `reach`. A set whose links contradict each other is left out.

    A set is named by its first POS. The second copy is that of its first somatic allele, or else of its first allele.
    """
    markers = sorted(markers, key=lambda marker: (marker.pos, marker.context.allele))
    links: dict[int, list[tuple[int, bool]]] = defaultdict(list)
    for one, other in pairs_within(markers, reach):
        is_same = on_same_copy(markers[one], markers[other])
        if is_same is not None:
            links[one].append((other, is_same))
            links[other].append((one, is_same))

    phases = {}
    visited: set[int] = set()
    names = set()
    for first in sorted(links):
        if first in visited:
            continue
        with_first, is_consistent = follow_links(first, links)
        visited |= with_first.keys()
        name = markers[first].pos
        # Two sets may begin at one position, with different alleles.
        if not is_consistent or name in names:
            continue
        names.add(name)
        leader = next((member for member in sorted(with_first) if not markers[member].is_inherited), first)
        for member, is_with_first in with_first.items():
            copy = SECOND_COPY if is_with_first == with_first[leader] else FIRST_COPY
            phases[markers[member].row] = Phase(name, copy)
    return phases


def pairs_within(markers: Sequence[Marker], reach: int) -> Iterator[tuple[int, int]]:
    """Alleles that overlap are left out: one may have arisen from the other, and then lacks it on the same copy."""
    for one, marker in enumerate(markers):
        for other in range(one + 1, len(markers)):
            later = markers[other].context.allele
            if later.start > marker.context.zone_end + reach:
                break
            are_indels = later.growth != 0 and marker.context.allele.growth != 0
            if later.start > marker.context.zone_end or (later.start == marker.context.zone_end and not are_indels):
                yield one, other


def follow_links(first: int, links: dict[int, list[tuple[int, bool]]]) -> tuple[dict[int, bool], bool]:
    """Of each marker that the links reach, whether it is on the first one's copy; and whether all links agree."""
    with_first = {first: True}
    is_consistent = True
    waiting = [first]
    while waiting:
        marker = waiting.pop()
        for other, is_same in links[marker]:
            if other not in with_first:
                with_first[other] = with_first[marker] == is_same
                waiting.append(other)
            is_consistent &= with_first[other] == (with_first[marker] == is_same)
    return with_first, is_consistent
