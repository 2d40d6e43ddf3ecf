"""A join of two places that no change within one stretch of a contig can spell, and its one spelling in VCF."""

from typing import Any, NamedTuple

from thetascope.model.candidates.allele import (
    LONGEST_SPELLED_OUT,
    Allele,
    Fetch,
    VcfSpelling,
    fetch_padded,
    normalize,
    reverse_complement,
    shared_suffix,
)

# Directions along the reference. Each is the sign of a step that way.
LEFTWARD = -1
RIGHTWARD = 1


class Breakend(NamedTuple):
    """A cut in a contig, after its first `position` bases. The side that is kept runs into the cut in `direction`."""

    contig: str
    position: int
    direction: int

    @classmethod
    def at(cls, contig: str, pos: int, direction: int) -> "Breakend":
        return cls(contig, pos if direction == RIGHTWARD else pos - 1, direction)

    @property
    def pos(self) -> int:
        """The last base that is kept, counted from 1."""
        return self.position if self.direction == RIGHTWARD else self.position + 1

    def advanced(self, steps: int) -> "Breakend":
        """The cut that keeps so many bases more."""
        return self._replace(position=self.position + self.direction * steps)

    def letters(self, fetch: Fetch, start: int, end: int) -> str:
        """The bases as they are read in `direction`, counted from the cut. Those before 0 are kept."""
        if self.direction == RIGHTWARD:
            return fetch_padded(fetch, self.contig, self.position + start, self.position + end)
        return reverse_complement(fetch_padded(fetch, self.contig, self.position - end, self.position - start))


class Junction(NamedTuple):
    """A haplotype that runs into `first`, through `inserted`, and out of `second` against its direction.

    A single breakend has no `second`, and `inserted` is then all that is known beyond it.
    """

    first: Breakend
    second: Breakend | None
    inserted: str = ""

    @classmethod
    def from_lists(cls, first: list[Any], second: list[Any] | None, inserted: str) -> "Junction":
        """As JSON gives it back."""
        return cls(Breakend(*first), Breakend(*second) if second else None, inserted)

    @property
    def breakends(self) -> tuple[Breakend, ...]:
        return (self.first, self.second) if self.second else (self.first,)

    @property
    def turns(self) -> bool:
        """Whether it goes on along the other strand of the same contig, as at either end of an inversion."""
        second = self.second
        return second is not None and (second.contig, second.direction) == (self.first.contig, self.first.direction)

    @property
    def is_collinear(self) -> bool:
        """Whether it goes on along the same strand of the same contig."""
        return self.second is not None and self.second.contig == self.first.contig and not self.turns

    def flipped(self) -> "Junction":
        """The same haplotype, read from its other end."""
        assert self.second is not None
        return Junction(self.second, self.first, reverse_complement(self.inserted))


Change = Allele | Junction


def canonical(junction: Junction, fetch: Fetch) -> Change:
    """One spelling for each haplotype. A join along one strand of one contig is a deletion or a duplication.

    The lower breakend comes first. Inserted bases that either side explains go to that side, and bases that both
    sides explain go to the second.
    """
    if junction.second is None:
        return with_first_extended(junction, fetch)
    if junction.is_collinear:
        return collinear_allele(junction, fetch)
    # Which breakend is the lower can depend on the spelling, where both lie in one palindrome.
    return min(settled(junction, fetch), settled(junction.flipped(), fetch))


def ends_of(inversion: Allele) -> tuple[Junction, Junction]:
    """The junction that enters it from the left, and the one that leaves it to the right."""
    contig, start, end, *_ = inversion
    left, right = (Junction(Breakend(contig, start, way), Breakend(contig, end, way)) for way in (RIGHTWARD, LEFTWARD))
    return left, right


def roughly_canonical(junction: Junction) -> Change:
    """As far as that goes without a reference: mates that state the same cuts become equal."""
    if junction.second is None:
        return junction
    if not junction.is_collinear:
        return min(junction, junction.flipped())
    left, right, inserted = rightward(junction)
    assert right is not None
    if left.position > right.position:
        return Allele(left.contig, right.position, left.position, "", duplicated=True)
    return Allele(left.contig, left.position, right.position, inserted)


def settled(junction: Junction, fetch: Fetch) -> Junction:
    """With as few inserted bases as can be, and then with the first breakend as far back as can be."""
    junction = with_both_extended(junction, fetch)
    first, second, inserted = junction
    assert second is not None
    if inserted:
        return junction
    kept = first.letters(fetch, -LONGEST_SPELLED_OUT, 0).rpartition("N")[2]
    cut_off = reverse_complement(second.letters(fetch, 0, len(kept)))
    # A breakend keeps at least one base, which its record shows.
    shared = min(shared_suffix(kept, cut_off), max(0, len(kept) - 1))
    return Junction(first.advanced(-shared), second.advanced(shared))


def with_first_extended(junction: Junction, fetch: Fetch) -> Junction:
    first, second, inserted = junction
    following = first.letters(fetch, 0, len(inserted)).partition("N")[0]
    explained = shared_suffix(following[::-1], inserted[::-1])
    return Junction(first.advanced(explained), second, inserted[explained:])


def with_both_extended(junction: Junction, fetch: Fetch) -> Junction:
    return with_first_extended(with_first_extended(junction, fetch).flipped(), fetch).flipped()


def rightward(collinear: Junction) -> Junction:
    return collinear if collinear.first.direction == RIGHTWARD else collinear.flipped()


def collinear_allele(junction: Junction, fetch: Fetch) -> Allele:
    left, right, inserted = with_both_extended(rightward(junction), fetch)
    assert right is not None
    return joining(left.contig, left.position, inserted, right.position, fetch)


def joining(contig: str, left_end: int, inserted: str, right_start: int, fetch: Fetch) -> Allele:
    """The allele whose haplotype is reference[:left_end] + inserted + reference[right_start:]."""
    doubled = left_end - right_start
    if doubled <= 0:
        allele = Allele(contig, left_end, right_start, inserted)
    elif doubled <= LONGEST_SPELLED_OUT:
        allele = Allele(contig, left_end, left_end, inserted + fetch(contig, right_start, left_end))
    else:
        # A duplication that is not spelled out has no room for the inserted bases.
        allele = Allele(contig, right_start, left_end, "", duplicated=True)
    return normalize(allele, fetch)


def distance_between(one: Change, other: Change) -> int | None:
    """The larger of the distances between their breakpoints, or None if they are of different kinds."""
    if isinstance(one, Allele) and isinstance(other, Allele):
        if one.contig != other.contig or one.inverted != other.inverted or one.growth * other.growth < 0:
            return None
        return max(abs(one.start - other.start), abs(one.start + one.length - other.start - other.length))
    if isinstance(one, Allele) or isinstance(other, Allele):
        return None
    sides = [[(each.contig, each.direction) for each in junction.breakends] for junction in (one, other)]
    if sides[0] != sides[1]:
        return None
    return max(abs(own.position - its.position) for own, its in zip(one.breakends, other.breakends, strict=True))


def spell_breakend(junction: Junction, fetch: Fetch) -> VcfSpelling:
    """The record at the first breakend. That of its mate is the flipped junction's."""
    first, second, inserted = junction
    base = fetch_padded(fetch, first.contig, first.pos - 1, first.pos)
    beyond = "."
    if second:
        bracket = "]" if second.direction == RIGHTWARD else "["
        beyond = f"{bracket}{second.contig}:{second.pos}{bracket}"
    if first.direction == RIGHTWARD:
        return VcfSpelling(first.pos, first.pos, base, base + inserted + beyond)
    return VcfSpelling(first.pos, first.pos, base, beyond + reverse_complement(inserted) + base)
