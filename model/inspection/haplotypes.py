"""The reference and the variant haplotype around an allele's breakpoints, for display."""

from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from thetascope.model.candidates.allele import Allele, Fetch
from thetascope.model.evidence.splicing import Windows, cut_windows, leaves_at, new_length, spans_around, splice
from thetascope.model.evidence.stage import Stage
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.spans import Span

if TYPE_CHECKING:
    from thetascope.model.evidence.locus import Locus
    from thetascope.model.store.stored_run import StoredRun

SHORTEST_DUPLICATION = 20
"""In bases. A shorter repeat has both of its ends in view anyway."""


class Haplotype(NamedTuple):
    """The contig with `allele` applied. Left of the allele, its positions are those of the reference."""

    allele: Allele
    fetch: Fetch
    is_variant: bool
    stage: Stage | None = None
    """Of a junction, whose allele lies on it."""

    @property
    def changed(self) -> Span:
        """The bases that the variant replaces or brings. A duplication brings its second copy."""
        allele = self.allele
        if not self.is_variant:
            return allele.start, allele.end
        length = allele.growth if allele.duplicated else new_length(allele)
        return leaves_at(allele), leaves_at(allele) + length

    @property
    def breakpoints(self) -> list[int]:
        if self.stage and self.stage.junction.second is None:
            return [self.allele.start]
        return sorted({self.allele.start, *self.changed})

    def letters(self, start: int, end: int) -> str:
        alleles = [self.allele] if self.is_variant else []
        return splice(partial(self.fetch, self.allele.contig), alleles, start, end)

    def lift(self, position: int) -> int | None:
        """Where a reference position lies on this haplotype; None if the variant removes it."""
        if not self.is_variant or position < self.allele.start:
            return position
        if position >= self.allele.end:
            return position + self.allele.growth
        return position if self.allele.duplicated or self.allele.growth == 0 else None

    def spans(self, flank: int) -> list[Span]:
        """What lies within `flank` bases of a breakpoint, even if that is beyond the contig."""
        return spans_around([(point, point) for point in self.breakpoints], flank)

    def windows(self, flank: int) -> Windows:
        """The sequence within `flank` bases of a breakpoint."""
        return cut_windows(self.letters, [(max(0, start), end) for start, end in self.spans(flank)])


def reference_of(run: "StoredRun") -> Reference:
    return open_reference(run.manifest.settings.reference, run.manifest.written)


@lru_cache(maxsize=2)
def open_reference(path: str, written: str) -> Reference:
    """`written` tells runs apart, since a new one may have a new file at the same path."""
    return Reference(path)


def is_tandem_duplication(run: "StoredRun", row: dict[str, Any]) -> bool:
    """One short enough to be spelled out is stored as an insertion, and takes the reference to recognise."""
    if row["type"] != "INS" or row["length"] < SHORTEST_DUPLICATION or "reference" in run.missing_inputs():
        return row["type"] == "DUP"
    # VCF pads an insertion with the base before it, or at the start of a contig with the base after it.
    if row["alt"].startswith(row["ref"]):
        start = row["pos"]
        inserted = row["alt"][1:]
    else:
        start = row["pos"] - 1
        inserted = row["alt"][:-1]
    return reference_of(run).fetch(row["contig"], start, start + len(inserted)) == inserted


def haplotypes_of(allele: Allele, fetch: Fetch) -> tuple[Haplotype, Haplotype]:
    """The reference and the variant. An insertion that repeats what follows is shown as a duplication,
    since its reads are clipped at both ends of the repeat."""
    contig, start, end, inserted, *_ = allele
    repeat_end = start + len(inserted)
    if start == end and len(inserted) >= SHORTEST_DUPLICATION and fetch(contig, start, repeat_end) == inserted:
        allele = Allele(contig, start, repeat_end, "", duplicated=True)
    return Haplotype(allele, fetch, is_variant=False), Haplotype(allele, fetch, is_variant=True)


def haplotypes_at(locus: "Locus", fetch: Fetch) -> tuple[Haplotype, Haplotype]:
    """`fetch` gives the reference's bases, also for a locus on a stage."""
    if locus.stage is None:
        return haplotypes_of(locus.allele, fetch)
    reference = Haplotype(locus.allele, locus.stage.fetch, is_variant=False, stage=locus.stage)
    return reference, reference._replace(is_variant=True)
