"""One canonical spelling for each change to the reference."""

from collections.abc import Callable
from typing import NamedTuple

# Longer deletions and duplications are written as <DEL> and <DUP>.
LONGEST_SPELLED_OUT = 1000
# A longer stretch that gives way to a few new bases is written as <DEL> too, without them.
LONGEST_REPLACED = 10_000
SHIFT_STEP = 64
VARIANT_TYPES = ("SNV", "MNV", "INS", "DEL", "DUP", "COMPLEX", "INV", "BND")
# Stands for the middle of an insertion that no read reaches. It is longer than a usual read.
UNKNOWN_STRETCH = "N" * 300
COMPLEMENT = str.maketrans("ACGT", "TGCA")

Fetch = Callable[[str, int, int], str]
"""(contig, start, end) -> upper-case reference bases; 0-based, half-open, clipped to the contig."""


def fetch_padded(fetch: Fetch, contig: str, start: int, end: int) -> str:
    """Exactly end - start bases, with N beyond either end of the contig."""
    before = "N" * (min(end, 0) - min(start, 0))
    return (before + fetch(contig, max(start, 0), max(end, 0))).ljust(end - start, "N")


def reverse_complement(bases: str) -> str:
    return bases.translate(COMPLEMENT)[::-1]


class Allele(NamedTuple):
    """The reference's [start, end), 0-based, becomes `inserted`. Or it stands twice in a row, or turned round."""

    contig: str
    start: int
    end: int
    inserted: str
    duplicated: bool = False
    inverted: bool = False

    @property
    def is_open(self) -> bool:
        """Whether only the ends of the inserted bases are known, with UNKNOWN_STRETCH between them."""
        return "N" in self.inserted

    @property
    def growth(self) -> int:
        """How much longer the variant haplotype is than the reference (δ)."""
        if self.inverted:
            return 0
        span = self.end - self.start
        return span if self.duplicated else len(self.inserted) - span

    @property
    def type(self) -> str:
        if self.duplicated:
            return "DUP"
        if self.inverted:
            return "INV"
        if self.is_open:
            return "INS"
        if self.growth == 0:
            return "SNV" if len(self.inserted) == 1 else "MNV"
        if self.start == self.end:
            return "INS"
        return "COMPLEX" if self.inserted else "DEL"

    @property
    def length(self) -> int:
        """Bases gained or lost, or if there are none the bases replaced."""
        return abs(self.growth) or self.end - self.start


class VcfSpelling(NamedTuple):
    """POS and END are 1-based and inclusive."""

    pos: int
    end: int
    ref: str
    alt: str


def normalize(allele: Allele, fetch: Fetch) -> Allele:
    """Trim the bases shared with the reference and shift left, up to any N. A change of nothing gets length 0."""
    contig, start, end, inserted, duplicated, inverted = allele
    if inverted:
        return without_palindromic_ends(allele, fetch)
    if duplicated and end - start <= LONGEST_SPELLED_OUT:
        end, inserted, duplicated = start, fetch(contig, start, end), False
    if inserted and end > start:
        tail = shared_suffix(fetch(contig, max(start, end - len(inserted)), end), inserted)
        end = end - tail
        inserted = inserted[: len(inserted) - tail]
        head = shared_suffix(fetch(contig, start, min(end, start + len(inserted)))[::-1], inserted[::-1])
        start = start + head
        inserted = inserted[head:]
    if (end > start) == bool(inserted):
        return Allele(contig, start, end, inserted)
    while start > 0:
        before = fetch(contig, max(0, start - SHIFT_STEP), start).rpartition("N")[2]
        moving = before + inserted if inserted else fetch(contig, end - len(before), end)
        shift = shared_suffix(before, moving)
        if inserted:
            inserted = moving[len(before) - shift : len(moving) - shift]
        start = start - shift
        end = end - shift
        if shift < SHIFT_STEP:
            break
    if len(inserted) > LONGEST_SPELLED_OUT and fetch(contig, start, start + len(inserted)) == inserted:
        return Allele(contig, start, start + len(inserted), "", duplicated=True)
    return Allele(contig, start, end, inserted, duplicated)


def without_palindromic_ends(inversion: Allele, fetch: Fetch) -> Allele:
    """Ends that are each other's reverse complement read the same when turned round."""
    contig, start, end, *_ = inversion
    reach = min(LONGEST_SPELLED_OUT, (end - start) // 2)
    head = fetch(contig, start, start + reach).partition("N")[0]
    unchanged = shared_suffix(reverse_complement(head), fetch(contig, end - reach, end))
    return inversion._replace(start=start + unchanged, end=end - unchanged)


def shared_suffix(first: str, second: str) -> int:
    count = 0
    for one, other in zip(reversed(first), reversed(second), strict=False):
        if one != other:
            break
        count += 1
    return count


def spell(allele: Allele, fetch: Fetch, *, guessed: bool = False) -> VcfSpelling:
    """Write a normalized allele as VCF does, with a padding base where REF or ALT would be empty.

    A deletion or duplication whose breakpoints are `guessed` is symbolic at any length.
    """
    contig, start, end, inserted, duplicated, inverted = allele
    if inverted or allele.is_open:
        return spell_symbolic(allele.type, contig, start, end, fetch)
    is_mostly_lost = end - start > LONGEST_REPLACED and 0 < len(inserted) <= LONGEST_SPELLED_OUT
    if is_mostly_lost or (guessed and allele.growth < 0):
        return spell_symbolic("DEL", contig, start, end, fetch)
    if guessed and (duplicated or (start == end and inserted == fetch(contig, start, start + len(inserted)))):
        return spell_symbolic("DUP", contig, start, start + allele.growth, fetch)
    if inserted and end > start:
        return VcfSpelling(start + 1, end, fetch(contig, start, end), inserted)
    if start == 0:
        # A symbolic allele needs a base before it to be exact, so even a long one is spelled out here.
        if duplicated:
            end, inserted = 0, fetch(contig, 0, end)
        ref = fetch(contig, 0, end + 1)
        return VcfSpelling(1, len(ref), ref, inserted + ref[end:])
    if duplicated or end - start > LONGEST_SPELLED_OUT:
        return spell_symbolic("DUP" if duplicated else "DEL", contig, start, end, fetch)
    ref = fetch(contig, start - 1, end)
    return VcfSpelling(start, end, ref, ref[0] + inserted)


def spell_symbolic(kind: str, contig: str, start: int, end: int, fetch: Fetch) -> VcfSpelling:
    """POS is the base before the change. At a contig's start there is none, and the first base takes its place."""
    pos = max(start, 1)
    return VcfSpelling(pos, max(end, pos), fetch(contig, pos - 1, pos), f"<{kind}>")
