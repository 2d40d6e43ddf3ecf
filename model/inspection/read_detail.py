"""One fragment base by base against both haplotypes."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from thetascope.model.candidates.allele import Fetch
from thetascope.model.inspection.counts import EXCLUSION_WORDS
from thetascope.model.inspection.fragments import SUPPORTS, suspicions_of, unmarked_copies
from thetascope.model.inspection.haplotypes import Haplotype, haplotypes_at
from thetascope.model.inspection.places import Place, insert_sizes_of, places_of
from thetascope.model.inspection.realignment import UNPLACED, realign
from thetascope.model.inspection.scenes import FLANK
from thetascope.model.reads.batch import (
    DELETION,
    EXCLUSIONS,
    INSERTION,
    SOFT_CLIP,
    TURNED,
    USABLE,
    ReadBatch,
)

if TYPE_CHECKING:
    from thetascope.model.evidence.locus import Locus

CIGAR_LETTERS = "MIDNSHP=X"


class Facing(NamedTuple):
    """What a haplotype has opposite one base of a read."""

    letter: str
    """"-" where the read has an insertion; blank beyond the contig."""
    agrees: bool
    changed: bool
    """The base belongs to the allele, or is the first after its junction."""
    deleted_before: int


class ReadDetail(NamedTuple):
    """`facing` holds the reference and then the variant; a list is empty where the read fits nowhere.

    `place` and `cigar` are those of the alignment file. If `turned`, the bases are shown on the other strand.
    """

    place: Place | None
    turned: bool
    mapq: int
    cigar: str
    bases: str
    qualities: list[int]
    facing: list[list[Facing]]

    @property
    def differences(self) -> list[int]:
        """From the reference and from the variant."""
        return [count_differences(bases) for bases in self.facing]

    @property
    def contrast(self) -> int:
        """How well the read tells the two haplotypes apart."""
        from_reference, from_variant = self.differences
        return abs(from_reference - from_variant)


class FragmentDetail(NamedTuple):
    """`support` and the likelihoods (log10: reference, variant, weighed ratio) are those of a weighed fragment."""

    name: str
    reads: list[ReadDetail]
    support: str = ""
    likelihoods: tuple[float, ...] = ()
    insert_sizes: tuple[int, ...] = ()
    suspicion: str = ""
    copies: int = 0
    left_out: str = ""


def count_differences(facing: list[Facing]) -> int:
    """Each mismatched or inserted base is one, and so is each deletion."""
    disagreeing = [base for base in facing if not base.agrees]
    after_deletion = [base for base in facing if base.deleted_before > 0]
    return len(disagreeing) + len(after_deletion)


def padded_letters(haplotype: Haplotype, start: int, length: int) -> str:
    """Exactly `length` letters, with blanks beyond either end of the contig."""
    before = " " * min(length, -start)
    return (before + haplotype.letters(max(0, start), start + length)).ljust(length)


def face(batch: ReadBatch, row: int, haplotype: Haplotype) -> list[Facing]:
    """What lies opposite each base of the read, its clipped ends included."""
    placed, (new_row,) = realign(batch, np.array([row]), haplotype, haplotype.windows(FLANK))
    if new_row == UNPLACED:
        return []
    bases = batch.sequence(row)
    cigar = placed.cigar(new_row)
    position = int(placed.reads["start"][new_row])
    first_operation, first_size = cigar[0]
    if first_operation == SOFT_CLIP:
        position -= first_size
    changed_start, changed_end = haplotype.changed
    # Where nothing is brought or replaced, the base after the junction is marked.
    changed = range(changed_start, max(changed_end, changed_start + 1))

    facing: list[Facing] = []
    deleted = 0
    for operation, size in cigar:
        if operation == INSERTION:
            facing += [Facing("-", agrees=False, changed=False, deleted_before=0)] * size
            continue
        if operation == DELETION:
            deleted = size
        else:
            for at, letter in enumerate(padded_letters(haplotype, position, size), position):
                agrees = letter in (bases[len(facing)], "N")
                facing.append(Facing(letter, agrees, at in changed, deleted))
                deleted = 0
        position += size
    return facing


def read_detail(locus: "Locus", batch: ReadBatch, row: int, haplotypes: tuple[Haplotype, Haplotype]) -> ReadDetail:
    read = batch.reads[row]
    (place,) = places_of(locus, batch.reads[[row]])
    turned = bool(read["flag"] & TURNED)
    cigar = batch.cigar(row)[::-1] if turned else batch.cigar(row)
    return ReadDetail(
        place=place,
        turned=turned,
        mapq=int(read["mapq"]),
        cigar="".join(f"{size}{CIGAR_LETTERS[operation]}" for operation, size in cigar),
        bases=batch.sequence(row),
        qualities=batch.base_qualities(row).tolist(),
        facing=[face(batch, row, haplotype) for haplotype in haplotypes],
    )


def weighed_detail(locus: "Locus", fetch: Fetch, sample: str, index: int) -> FragmentDetail:
    """The read that tells the haplotypes apart best comes first."""
    batch = locus.samples[sample].batch
    fragment = locus.samples[sample].fragments[index]
    rows = [int(fragment[mate]) for mate in ("first", "second") if fragment[mate] >= 0]
    reads = [read_detail(locus, batch, row, haplotypes_at(locus, fetch)) for row in rows]
    sizes = tuple(size.item() for size in insert_sizes_of(locus, batch, locus.samples[sample].fragments[[index]]))
    (suspicion,) = suspicions_of(locus.samples[sample].fragments[[index]])
    return FragmentDetail(
        batch.name(rows[0]),
        sorted(reads, key=lambda read: read.contrast, reverse=True),
        SUPPORTS[fragment["support"]],
        tuple(float(fragment[name]) / math.log(10) for name in ("log_ref", "log_alt", "log_ratio")),
        sizes,
        suspicion,
        int(fragment["copies"]),
    )


def unweighed_detail(locus: "Locus", fetch: Fetch, sample: str, row: int) -> FragmentDetail:
    batch = locus.samples[sample].batch
    excluded = int(batch.reads["excluded"][row])
    mate = int(batch.reads["mate"][row])
    rows = [row, mate] if mate >= 0 and excluded == USABLE else [row]
    reads = [read_detail(locus, batch, each, haplotypes_at(locus, fetch)) for each in rows]
    if unmarked_copies(locus.samples[sample])[row]:
        reason = "it has the same two ends as a weighed fragment, and is taken for an unmarked copy of it"
    elif excluded == USABLE:
        reason = "it says nothing of the allele's first base, is a copy of another, or is over the depth cap"
    else:
        reason = f"it is among the reads {EXCLUSION_WORDS[EXCLUSIONS[excluded - 1]]}"
    return FragmentDetail(batch.name(row), reads, left_out=reason)
