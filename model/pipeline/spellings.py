"""Lets the reads choose among the spellings of one junction or inversion, or else each would be called on them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from thetascope.model.candidates.candidate import Candidate
from thetascope.model.candidates.merging import joined
from thetascope.model.candidates.names import allele_name
from thetascope.model.candidates.reasons import SAME_EVENT
from thetascope.model.discovery.reconciling import Places, junction_of, junctions_of
from thetascope.model.evidence.fragments import ALT
from thetascope.model.evidence.locus import Locus
from thetascope.model.pipeline.larger_alleles import is_hardly_alone
from thetascope.model.pipeline.row_maker import FEWEST_FRAGMENTS
from thetascope.model.pipeline.rows import Row


class Spelling(NamedTuple):
    row: Row
    fragments: set[tuple[str, int]]
    """Those that show it, each by its sample and the hash of its name."""
    fit: float
    """How much better they fit it than the reference, in nats."""

    @classmethod
    def of(cls, row: Row, locus: Locus) -> "Spelling":
        fragments = set()
        fit = 0.0
        for sample, evidence in locus.samples.items():
            showing = evidence.fragments[evidence.fragments["support"] == ALT]
            fragments |= {(sample, name) for name in evidence.batch.reads["name_hash"][showing["first"]].tolist()}
            fit += float((showing["log_alt"] - showing["log_ref"]).sum())
        return cls(row, fragments, fit)


def rival_groups(rows: Sequence[Row], longest_fragment: int) -> list[list[Row]]:
    """The rows, parted so that no pair of reads can show members of two groups. Each group keeps their order."""
    places: Places[int] = Places()
    for number, row in enumerate(rows):
        for junction in junctions_of(row.candidate.change):
            places.add(junction, reach_of(row.candidate, longest_fragment), number)
    waiting = set(range(len(rows)))
    groups = []
    for first in range(len(rows)):
        if members := sorted(taken_with(first, waiting, rows, places, longest_fragment)):
            groups.append([rows[number] for number in members])
    return groups


def taken_with(
    first: int, waiting: set[int], rows: Sequence[Row], places: Places[int], longest_fragment: int
) -> Iterator[int]:
    """Takes from `waiting` all that a chain of neighbours leads to."""
    reached = [first]
    while reached:
        number = reached.pop()
        if number in waiting:
            waiting.remove(number)
            yield number
            candidate = rows[number].candidate
            for junction in junctions_of(candidate.change):
                reached += places.all_near(junction, reach_of(candidate, longest_fragment))


def reach_of(candidate: Candidate, longest_fragment: int) -> int:
    """Half of the distance to a rival. Two inversions side by side are none, though one fragment may show both."""
    distance = min(longest_fragment, candidate.allele.length) if candidate.allele else longest_fragment
    return candidate.uncertainty + distance // 2


def distinct_events(group: Sequence[Spelling]) -> list[Row]:
    """Exact ones come before guesses, and then the best fit. One at about the same places as a better one joins it.

    One farther off that has only a better one's fragments keeps its row, unscored, only if it is listed.
    """
    places: Places[int] = Places()
    kept: list[Spelling] = []
    for spelling in sorted(group, key=lambda each: (each.row.candidate.uncertainty > 0, -each.fit)):
        candidate = spelling.row.candidate
        number = places.find(junction_of(candidate.change), candidate.uncertainty)
        if number is not None:
            kept[number] = kept[number]._replace(row=united(kept[number].row, spelling.row))
            continue
        if better := next((each for each in kept if takes_the_fragments(each, spelling)), None):
            if not candidate.opinions:
                continue
            spelling = Spelling(set_aside(spelling.row, better.row.candidate), set(), 0.0)
        for junction in junctions_of(candidate.change):
            places.add(junction, candidate.uncertainty, len(kept))
        kept.append(spelling)
    return [spelling.row for spelling in kept]


def united(row: Row, other: Row) -> Row:
    """The first, with what the files said of both."""
    candidate = row.candidate.with_claims_of(joined([row.candidate, other.candidate]))
    return row._replace(candidate=candidate, discovered=row.discovered or other.discovered)


def takes_the_fragments(better: Spelling, worse: Spelling) -> bool:
    """Pairs fit two true junctions that lie close together, but each of those has clipped reads of its own."""
    shared = len(better.fragments & worse.fragments)
    return shared >= FEWEST_FRAGMENTS and is_hardly_alone(len(worse.fragments) - shared, shared)


def set_aside(row: Row, event: Candidate) -> Row:
    candidate = row.candidate._replace(unscored=SAME_EVENT)
    name = allele_name(event.contig, event.spelling)
    return row._replace(candidate=candidate, part_of=name, class_share=0.0, no_evidence="")
