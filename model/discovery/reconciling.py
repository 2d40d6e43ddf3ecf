"""Makes one list of events from the junctions that were seen at either of their ends, in any piece."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

from thetascope.model.candidates.allele import Allele, Fetch, normalize
from thetascope.model.candidates.junction import LEFTWARD, RIGHTWARD, Breakend, Change, Junction, canonical, ends_of
from thetascope.model.discovery.proposals import SHORTEST_INVERSION, Sighting, is_near
from thetascope.model.reads.folding import may_be_hairpin

Value = TypeVar("Value")

# Bases by which two spellings of one breakpoint may differ, and the two junctions of one inversion. A guess.
SAME_PLACE = 30
# Bases. Any value works; it affects only the time.
CELL = 1000


class Event(NamedTuple):
    change: Change
    reads: int
    uncertainty: int


def junction_of(change: Change) -> Junction:
    """By which a change is compared with others: for an inversion, the junction at its start."""
    if isinstance(change, Junction):
        return change
    contig, start, end, _, duplicated, inverted = change
    if inverted:
        return ends_of(change)[0]
    if duplicated:
        return Junction(Breakend(contig, start, LEFTWARD), Breakend(contig, end, RIGHTWARD))
    return Junction(Breakend(contig, start, RIGHTWARD), Breakend(contig, end, LEFTWARD))


def junctions_of(change: Change) -> tuple[Junction, ...]:
    return ends_of(change) if isinstance(change, Allele) and change.inverted else (junction_of(change),)


class Places(Generic[Value]):
    """Finds values again by a junction at about the same places."""

    def __init__(self) -> None:
        self._cells: dict[tuple[str, int], list[tuple[Junction, int, Value]]] = defaultdict(list)

    def add(self, junction: Junction, uncertainty: int, value: Value) -> None:
        for cell in cells_of(junction.first, uncertainty + SAME_PLACE):
            self._cells[cell].append((junction, uncertainty, value))

    def find(self, junction: Junction, uncertainty: int) -> Value | None:
        return next(self.all_near(junction, uncertainty), None)

    def all_near(self, junction: Junction, uncertainty: int) -> Iterator[Value]:
        """A value may come more than once."""
        for cell in cells_of(junction.first, uncertainty):
            for other, its_uncertainty, value in self._cells.get(cell, ()):
                if is_near(junction, other, SAME_PLACE + uncertainty + its_uncertainty):
                    yield value


def cells_of(breakend: Breakend, reach: int) -> Iterator[tuple[str, int]]:
    for cell in range((breakend.position - reach) // CELL, (breakend.position + reach) // CELL + 1):
        yield breakend.contig, cell


def events_of(sightings: Iterable[Sighting], fetch: Fetch) -> list[Event]:
    """The best known first. The order of the sightings does not matter."""
    events = merged(Event(canonical(junction, fetch), reads, uncertainty) for junction, reads, uncertainty in sightings)
    return merged(with_inversions(events, fetch))


def ranked(events: Iterable[Event]) -> list[Event]:
    """Each spelling once. Exact ones come first, and of them those with most reads over all their sightings."""
    reads: Counter[tuple[Change, int]] = Counter()
    for event in events:
        reads[event.change, event.uncertainty] += event.reads
    pooled = (Event(change, count, uncertainty) for (change, uncertainty), count in reads.items())
    return sorted(pooled, key=lambda event: (event.uncertainty > 0, -event.reads, repr(event)))


def merged(events: Iterable[Event]) -> list[Event]:
    """Of the spellings of one event, the first in rank stays, and gets the reads of all."""
    places: Places[int] = Places()
    kept: list[Event] = []
    for event in ranked(events):
        junction = junction_of(event.change)
        number = places.find(junction, event.uncertainty)
        if number is None:
            places.add(junction, event.uncertainty, len(kept))
            kept.append(event)
        else:
            kept[number] = kept[number]._replace(reads=kept[number].reads + event.reads)
    return kept


def with_inversions(events: list[Event], fetch: Fetch) -> Iterator[Event]:
    """Two junctions that turn at the same two places, one from each side, are the ends of an inversion.

    A lone one that may be a hairpin is tried only as an inversion too, since only that can be told from a hairpin.
    """
    places: Places[Event] = Places()
    for event in events:
        places.add(junction_of(event.change), event.uncertainty, event)
    for event in events:
        junction = event.change
        if not (isinstance(junction, Junction) and junction.turns):
            yield event
            continue
        inversion = inversion_at(junction, fetch)
        is_reciprocal = places.find(opposite_of(junction), event.uncertainty) is not None
        if not is_reciprocal and not may_be_hairpin(junction):
            yield event
        elif inversion.length >= SHORTEST_INVERSION:
            # Both ends give it, and the one with inserted bases gives it less exactly.
            yield Event(inversion, 0 if junction.inserted else event.reads, event.uncertainty)


def opposite_of(junction: Junction) -> Junction:
    first, second = (breakend._replace(direction=-breakend.direction) for breakend in junction.breakends)
    return Junction(first, second)


def inversion_at(junction: Junction, fetch: Fetch) -> Allele:
    start, end = sorted(breakend.position for breakend in junction.breakends)
    return normalize(Allele(junction.first.contig, start, end, "", inverted=True), fetch)
