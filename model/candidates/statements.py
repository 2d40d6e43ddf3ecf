"""What the ALTs of a file state. Two records of one event, mates or the halves of an inversion, are made to agree."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.changes import stated_allele, stated_uncertainty, states_junction
from thetascope.model.candidates.junction import Change, Junction, distance_between, ends_of, roughly_canonical
from thetascope.model.candidates.placement import Placement
from thetascope.model.candidates.records import Record

# Older releases of GRIDSS name the mate in PARID. A partner in VCF's sense faces the other way, so it is never paired.
MATE_KEYS = ("MATEID", "PARID")
# How far two records of one event may lie apart beyond their uncertainty, in bases. Choices: mates name each other, so
# only a clash of IDs must be kept out, while an inversion's halves are paired by their places alone.
MATES_APART = 1000
HALVES_APART = 50


class Statement(NamedTuple):
    record: Record
    alt_index: int
    change: Change | str
    """A normalized allele or junction, or one of `reasons`."""
    uncertainty: int = 0
    may_be_half: bool = False
    """Whether another record may stand for the same call."""


def statements_of(records: Iterable[Record], placement: Placement | None) -> Iterator[Statement]:
    """One for each ALT. Those that may be half of a call come last, since the other half can be anywhere."""
    breakends: list[Statement] = []
    halves: dict[str, list[Statement]] = {"3": [], "5": []}
    for record in records:
        for index, change in enumerate(placement.alleles(record) if placement else unplaced_alleles(record)):
            # Nearly all ALTs are substitutions, which have no breakpoints to guess.
            if isinstance(change, str) or (len(record.ref) == len(record.alts[index]) and record.alts[index].isalpha()):
                yield Statement(record, index, change)
                continue
            statement = Statement(record, index, change, stated_uncertainty(record))
            if states_junction(record.alts[index]):
                breakends.append(statement._replace(may_be_half=True))
            elif isinstance(change, Allele) and change.inverted and (end := joined_end(record)):
                halves[end].append(statement._replace(may_be_half=True))
            else:
                yield statement
    yield from reconciled(breakends, possible_mates(breakends), MATES_APART)
    both = halves["3"] + halves["5"]
    agreed = reconciled(both, possible_halves(halves["3"], halves["5"]), HALVES_APART)
    for half, after in zip(both, agreed, strict=True):
        yield as_junction(half, placement) if after is half else after


def as_junction(half: Statement, placement: Placement | None) -> Statement:
    """A lone half states one junction, and the other may not be there."""
    assert isinstance(half.change, Allele)
    left, right = ends_of(half.change)
    junction = left if joined_end(half.record) == "3" else right
    return half._replace(change=placement.canonical(junction) if placement else junction)


def unplaced_alleles(record: Record) -> Iterator[Change | str]:
    for index in range(len(record.alts)):
        change = stated_allele(record, index, record.contig)
        yield roughly_canonical(change) if isinstance(change, Junction) else change


def joined_end(record: Record) -> str | None:
    """Delly and Manta give each junction of an inversion its own <INV>: one joins two 3' ends, the other two 5'."""
    for end in "35":
        if record.value("CT") == f"{end}to{end}" or record.value(f"INV{end}") is not None:
            return end
    return None


def possible_mates(breakends: list[Statement]) -> Iterator[tuple[int, int]]:
    numbers_by_id = defaultdict(list)
    for number, statement in enumerate(breakends):
        for name in statement.record.ids:
            numbers_by_id[name].append(number)
    for number, statement in enumerate(breakends):
        names = (name for key in MATE_KEYS for name in (statement.record.value(key) or "").split(","))
        yield from ((number, other) for name in names for other in numbers_by_id.get(name, ()) if other != number)


def possible_halves(some: list[Statement], others: list[Statement]) -> Iterator[tuple[int, int]]:
    """`others` are numbered on from `some`."""
    places = sorted((other.record.contig, other.record.pos, number) for number, other in enumerate(others, len(some)))
    widest = max((other.uncertainty for other in others), default=0)
    for number, half in enumerate(some):
        reach = HALVES_APART + half.uncertainty + widest
        first = bisect_left(places, (half.record.contig, half.record.pos - reach))
        last = bisect_left(places, (half.record.contig, half.record.pos + reach + 1))
        yield from ((number, other) for _, _, other in places[first:last])


def reconciled(statements: list[Statement], pairs: Iterable[tuple[int, int]], slack: int) -> list[Statement]:
    """Of the possible pairs, the nearest are made first. Both of a pair then state the same."""
    near = []
    for one, other in pairs:
        distance = distance_between(change_of(statements[one]), change_of(statements[other]))
        if distance is not None and distance <= slack + statements[one].uncertainty + statements[other].uncertainty:
            near.append((distance, one, other))
    agreed: dict[int, Statement] = {}
    for distance, one, other in sorted(near):
        if one not in agreed and other not in agreed:
            change, uncertainty = compromise(statements[one], statements[other], distance)
            for number in (one, other):
                agreed[number] = statements[number]._replace(change=change, uncertainty=uncertainty)
    return [agreed.get(number, statement) for number, statement in enumerate(statements)]


def compromise(one: Statement, other: Statement, distance: int) -> tuple[Change, int]:
    """A precise record beats a guess. Otherwise neither is sure to within the distance between them."""
    surer, vaguer = sorted((one, other), key=lambda statement: (statement.uncertainty, statement.change))
    if vaguer.uncertainty and not surer.uncertainty:
        return change_of(surer), 0
    return change_of(surer), max(distance, vaguer.uncertainty)


def change_of(statement: Statement) -> Change:
    assert not isinstance(statement.change, str)
    return statement.change
