"""Junctions to another contig or strand, or to a very distant place, from clips and from far pairs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Fetch, reverse_complement
from thetascope.model.candidates.junction import LEFTWARD, RIGHTWARD, Breakend, Junction
from thetascope.model.discovery.breakpoints import MOST_HINTS, LooseEnd
from thetascope.model.discovery.far_pairs import agreeing_pairs, estimate_junction
from thetascope.model.discovery.junction import find_junction
from thetascope.model.discovery.proposals import Sighting, is_near
from thetascope.model.discovery.rejoining import NEARBY
from thetascope.model.discovery.signals import Signals
from thetascope.model.discovery.strays import LONGEST_JUMP
from thetascope.model.reads.batch import encode

# Most libraries join unrelated molecules in about one pair in a hundred, but hardly ever twice alike.
FEWEST_FRAGMENTS = 2
# Matching bases: JUMP_COST, and log4 of the thousand or so places that are searched near a hint.
FAR_COST = 9.5
# Bases on each side of a junction in which a mismatch is taken for new bases. A guess.
UNTIDY_END = 8
# A diagonal that no search holds, so that nothing counts as an insertion or as no jump at all.
ELSEWHERE = 1 << 40


class Hint(NamedTuple):
    contig: str
    position: int
    reach: int
    names: frozenset[int]
    """The hashes of the fragments that point there."""


def far_sighting(end: LooseEnd, signals: Signals, fetch: Fetch) -> Sighting | None:
    """Where the clips go on: near a place that their reads or the pairs beside them name, or turned round nearby."""
    best = None
    best_gain = 0.0
    clipped = signals.names_of(end.clips)
    turned_nearby = Hint(end.breakend.contig, end.breakend.position, NEARBY, frozenset())
    for hint in [*hints_for(end, signals), turned_nearby]:
        fragments = max(end.size, len(clipped | hint.names))
        if fragments < FEWEST_FRAGMENTS:
            continue
        for direction in (LEFTWARD, RIGHTWARD):
            near = Breakend(hint.contig, hint.position, direction)
            if is_local(Junction(end.breakend, near)):
                continue
            gain, junction = search(end, near, hint.reach, fetch)
            if gain > best_gain:
                best = Sighting(junction, fragments)
                best_gain = gain
    return best


def is_local(junction: Junction) -> bool:
    """Whether it is a deletion or duplication that the search along one strand has already tried."""
    first, second, _ = junction
    assert second is not None
    return first.contig == second.contig and not junction.turns and abs(first.position - second.position) < LONGEST_JUMP


def hints_for(end: LooseEnd, signals: Signals) -> list[Hint]:
    """One for each of the stretches, of half a fragment, that the most fragments point to."""
    pairs = signals.far_pairs_toward(end.breakend.position, end.breakend.direction)
    pointers = pairs[["mate_contig", "mate_start", "name_hash"]].tolist()
    for clip in end.clips:
        read = signals.read_of(clip)
        name = int(read["name_hash"])
        if read["far_split_contig"] >= 0:
            pointers.append((int(read["far_split_contig"]), int(read["far_split_start"]), name))
        elif read["split_start"] >= 0:
            pointers.append((signals.contig_number, int(read["split_start"]), name))

    reach = signals.longest_fragment
    hints: list[Hint] = []
    while pointers and len(hints) < MOST_HINTS:
        stretches = [(contig, position // (reach // 2)) for contig, position, _ in pointers]
        contig, position, _ = pointers[stretches.index(max(dict.fromkeys(stretches), key=stretches.count))]
        names = frozenset(name for other, place, name in pointers if other == contig and abs(place - position) < reach)
        pointers = [pointer for pointer in pointers if pointer[2] not in names]
        hints.append(Hint(signals.contigs[contig], position, reach, names))
    return hints


def search(end: LooseEnd, near: Breakend, reach: int, fetch: Fetch) -> tuple[float, Junction]:
    """The best junction to a cut within `reach` of `near`, and its gain."""
    letters = end.letters
    length = len(letters)
    under = end.breakend.letters(fetch, -end.anchor, length - end.anchor)
    farthest = reach + end.anchor
    searched = reverse_complement(near.letters(fetch, -reach - length, farthest))
    found = find_junction(encode(letters), encode(under), encode(searched), ELSEWHERE, FAR_COST)
    leaves = found.leaves
    rejoins = found.rejoins
    # The search takes a few new bases for mismatches. Where reads agree on them, they are no errors.
    if end.size > 1:
        beyond = searched[found.diagonal :]
        wrong_before = [at for at in range(max(0, leaves - UNTIDY_END), leaves) if letters[at] != under[at]]
        wrong_after = [at for at in range(rejoins, min(length, rejoins + UNTIDY_END)) if letters[at] != beyond[at]]
        leaves = min(wrong_before, default=leaves)
        rejoins = max(wrong_after, default=rejoins - 1) + 1
    first = end.breakend.advanced(leaves - end.anchor)
    second = near.advanced(farthest - found.diagonal - rejoins)
    return found.gain, Junction(first, second, letters[leaves:rejoins])


def sightings_from_pairs(
    signals: Signals, fewest_reads: Array, precise: Sequence[Sighting], fetch: Fetch
) -> Iterator[Sighting]:
    """A guessed junction for each group of far pairs that no `precise` one explains."""
    window = signals.window
    reach = signals.longest_fragment
    for pairs in agreeing_pairs(signals.far_pairs, reach):
        site = np.clip(pairs["start"][0] - window.start, 0, len(fewest_reads) - 1)
        junction, uncovered = estimate_junction(pairs, window.contig, signals.contigs, signals.mean_size)
        is_explained = any(is_near(junction, each.junction, reach) for each in precise)
        is_in_gap = any(breakend.letters(fetch, -1, 0) == "N" for breakend in junction.breakends)
        if len(pairs) >= fewest_reads[site] and not (is_explained or is_in_gap or is_local(junction)):
            yield Sighting(junction, len(pairs), signals.uncertainty(uncovered))
