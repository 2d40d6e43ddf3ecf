"""The reference and the variant haplotype around an allele's breakpoints, for display."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch
from thetascope.model.inputs.reference import Reference
from thetascope.model.reads.batch import encode

if TYPE_CHECKING:
    from thetascope.model.store.stored_run import StoredRun

SHORTEST_DUPLICATION = 20
"""A shorter repeat has both of its ends in view anyway."""


class Windows(NamedTuple):
    """Stretches of a sequence: the i-th begins at `starts[i]` and holds `codes[offsets[i] : offsets[i + 1]]`."""

    starts: Array
    offsets: Array
    codes: Array


class Haplotype(NamedTuple):
    """The contig with `allele` applied. Left of the allele, its positions are those of the reference."""

    allele: Allele
    fetch: Fetch
    is_variant: bool

    @property
    def changed(self) -> tuple[int, int]:
        """The bases that the variant replaces or brings."""
        _, start, end, inserted, duplicated = self.allele
        if not self.is_variant:
            return start, end
        return (end, 2 * end - start) if duplicated else (start, start + len(inserted))

    @property
    def breakpoints(self) -> list[int]:
        return sorted({self.allele.start, *self.changed})

    def letters(self, start: int, end: int) -> str:
        _, _, resume, inserted, duplicated = self.allele
        if not self.is_variant:
            return self._reference(start, end)
        first, last = self.changed
        if duplicated:
            last, resume = first, self.allele.start
        return (
            self._reference(start, min(end, first))
            + inserted[max(0, start - first) : max(0, end - first)]
            + self._reference(resume + max(0, start - last), resume + end - last)
        )

    def _reference(self, start: int, end: int) -> str:
        return self.fetch(self.allele.contig, start, end) if end > start else ""

    def lift(self, position: int) -> int | None:
        """Where a reference position lies on this haplotype; None if the variant removes it."""
        if not self.is_variant or position < self.allele.start:
            return position
        if position >= self.allele.end:
            return position + self.allele.growth
        return position if self.allele.duplicated or self.allele.growth == 0 else None

    def windows(self, flank: int) -> Windows:
        """The sequence within `flank` bases of a breakpoint."""
        spans: list[list[int]] = []
        for point in self.breakpoints:
            if spans and point - flank <= spans[-1][1]:
                spans[-1][1] = point + flank
            else:
                spans.append([max(0, point - flank), point + flank])
        pieces = [self.letters(start, end) for start, end in spans]
        return Windows(
            np.array([start for start, _ in spans], np.int64),
            np.cumsum([0, *map(len, pieces)], dtype=np.int64),
            encode("".join(pieces)),
        )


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
    start = row["pos"] if row["alt"].startswith(row["ref"]) else row["pos"] - 1
    inserted = row["alt"][1:] if start == row["pos"] else row["alt"][:-1]
    return reference_of(run).fetch(row["contig"], start, start + len(inserted)) == inserted


def haplotypes_of(allele: Allele, fetch: Fetch) -> tuple[Haplotype, Haplotype]:
    """The reference and the variant. An insertion that repeats what follows is shown as a duplication,
    since its reads are clipped at both ends of the repeat."""
    contig, start, end, inserted, _ = allele
    repeat_end = start + len(inserted)
    if start == end and len(inserted) >= SHORTEST_DUPLICATION and fetch(contig, start, repeat_end) == inserted:
        allele = Allele(contig, start, repeat_end, "", duplicated=True)
    return Haplotype(allele, fetch, False), Haplotype(allele, fetch, True)
