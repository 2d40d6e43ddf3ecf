"""One fragment base by base against both haplotypes."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from thetascope.model.candidates.allele import Fetch
from thetascope.model.inspection.counts import EXCLUSION_WORDS
from thetascope.model.inspection.fragments import SUPPORTS
from thetascope.model.inspection.haplotypes import Haplotype, haplotypes_of
from thetascope.model.inspection.realignment import realign
from thetascope.model.inspection.scenes import FLANK
from thetascope.model.reads.batch import (
    DELETION,
    EXCLUSIONS,
    INSERTION,
    REVERSE,
    SOFT_CLIP,
    UNMAPPED,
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
    """`facing` holds the reference and then the variant; a list is empty where the read fits nowhere."""

    position: int | None
    reverse: bool
    mapq: int
    cigar: str
    bases: str
    qualities: list[int]
    facing: list[list[Facing]]

    @property
    def differences(self) -> list[int]:
        return [sum((not base.agrees) + (base.deleted_before > 0) for base in bases) for bases in self.facing]


class FragmentDetail(NamedTuple):
    """`support` and the likelihoods (log10: reference, variant, weighed ratio) are those of a weighed fragment."""

    name: str
    reads: list[ReadDetail]
    support: str = ""
    likelihoods: tuple[float, ...] = ()
    insert_sizes: tuple[int, ...] = ()
    left_out: str = ""


def face(batch: ReadBatch, row: int, haplotype: Haplotype) -> list[Facing]:
    placed, (new_row,) = realign(batch, np.array([row]), haplotype, haplotype.windows(FLANK))
    if new_row < 0:
        return []
    bases, cigar = batch.sequence(row), placed.cigar(0)
    position = int(placed.reads["start"][0]) - (cigar[0][1] if cigar[0][0] == SOFT_CLIP else 0)
    first, last = haplotype.changed
    facing: list[Facing] = []
    deleted = 0
    for operation, size in cigar:
        if operation == INSERTION:
            facing += [Facing("-", False, False, 0)] * size
            continue
        if operation == DELETION:
            deleted = size
        else:
            letters = (" " * min(size, -position) + haplotype.letters(max(0, position), position + size)).ljust(size)
            for at, letter in enumerate(letters, position):
                facing.append(Facing(letter, letter == bases[len(facing)], first <= at < max(last, first + 1), deleted))
                deleted = 0
        position += size
    return facing


def read_detail(batch: ReadBatch, row: int, haplotypes: tuple[Haplotype, Haplotype]) -> ReadDetail:
    read = batch.reads[row]
    return ReadDetail(
        position=None if read["flag"] & UNMAPPED else int(read["start"]) + 1,
        reverse=bool(read["flag"] & REVERSE),
        mapq=int(read["mapq"]),
        cigar="".join(f"{size}{CIGAR_LETTERS[operation]}" for operation, size in batch.cigar(row)),
        bases=batch.sequence(row),
        qualities=batch.base_qualities(row).tolist(),
        facing=[face(batch, row, haplotype) for haplotype in haplotypes],
    )


def weighed_detail(locus: "Locus", fetch: Fetch, sample: str, index: int) -> FragmentDetail:
    """The read that tells the haplotypes apart best comes first."""
    batch, fragment = locus.samples[sample].batch, locus.samples[sample].fragments[index]
    rows = [int(fragment[mate]) for mate in ("first", "second") if fragment[mate] >= 0]
    reads = [read_detail(batch, row, haplotypes_of(locus.allele, fetch)) for row in rows]
    sizes = int(fragment["ref_insert_size"]), int(fragment["alt_insert_size"])
    return FragmentDetail(
        batch.name(rows[0]),
        sorted(reads, key=lambda read: -abs(read.differences[0] - read.differences[1])),
        SUPPORTS[fragment["support"]],
        tuple(float(fragment[name]) / math.log(10) for name in ("log_ref", "log_alt", "log_ratio")),
        sizes,
    )


def unweighed_detail(locus: "Locus", fetch: Fetch, sample: str, row: int) -> FragmentDetail:
    batch = locus.samples[sample].batch
    excluded, mate = int(batch.reads["excluded"][row]), int(batch.reads["mate"][row])
    rows = [row, mate] if mate >= 0 and excluded == USABLE else [row]
    reads = [read_detail(batch, each, haplotypes_of(locus.allele, fetch)) for each in rows]
    if excluded == USABLE:
        return FragmentDetail(
            batch.name(row), reads, left_out="it says nothing of the allele's first base, or is over the depth cap"
        )
    return FragmentDetail(
        batch.name(row), reads, left_out=f"it is among the reads {EXCLUSION_WORDS[EXCLUSIONS[excluded - 1]]}"
    )
