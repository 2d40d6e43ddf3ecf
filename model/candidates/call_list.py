"""The calls of a run or a file, or a truth set, as one table in which an MNV stands as its SNVs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import UNKNOWN_STRETCH, Allele
from thetascope.model.candidates.breakends import spelled_junction
from thetascope.model.candidates.junction import Change, Junction, spell_breakend
from thetascope.model.candidates.records import Record
from thetascope.model.inputs.regions import Region

KEY = ["contig", "start", "growth", "inserted"]
"""The columns that tell alleles apart.

A rearrangement has a `growth` of 0, and for `inserted` a symbol: <INS>, <INV:length>, or the ALT of its first breakend
with N for the padding base, which then lies at `start`.
"""
OPEN_SYMBOL = "<INS>"
INVERSION_PREFIX = "<INV:"
ALLELE_COLUMNS = {"record": "int64", "contig": "str", "start": "int64", "growth": "int64", "inserted": "str"}
RECORD_COLUMNS = {
    "type": "str",
    "length": "int64",
    "uncertainty": "int64",
    "score": "float64",
    "frequency": "float64",
    "depth": "float64",
}


class RecordPosteriors(NamedTuple):
    """What decides whether a record is accepted. Each is by record, and NaN where it is unknown or does not matter."""

    errors: Array
    """The probability that it is false."""
    germline: Array
    """The probability that it is inherited."""
    support: Array
    """The fragments that support it."""


@dataclass(frozen=True)
class CallList:
    """`alleles` has ALLELE_COLUMNS and RECORD_COLUMNS, and is sorted by falling score.

    `record` is a run's index label, or numbers a file's ALT alleles. `frequency` is that among the sample's own
    cells. It and `depth` may be NaN.
    """

    source: str
    alleles: pd.DataFrame
    posteriors: RecordPosteriors | None = None
    """If the caller gives them."""
    purity: float = 1.0
    left_out: Mapping[str, int] = field(default_factory=dict)

    @property
    def errors(self) -> Array | None:
        return None if self.posteriors is None else self.posteriors.errors

    def keeping(self, kept: Array | pd.Series) -> "CallList":
        return replace(self, alleles=self.alleles[kept].reset_index(drop=True))

    def distinct(self) -> "CallList":
        return self.keeping(~self.alleles.duplicated(KEY))

    def of_records(self, records: Array) -> Array:
        return np.isin(self.alleles["record"].to_numpy(), records)

    def in_regions(self, regions: Sequence[Region]) -> Array:
        """Whether an allele's first changed base lies in one of the regions, which are sorted and apart."""
        inside = np.zeros(len(self.alleles), bool)
        starts = self.alleles["start"].to_numpy()
        rows_by_contig = self.alleles.groupby("contig").indices
        for contig, own in pd.DataFrame(regions, columns=Region._fields).groupby("contig"):
            rows = rows_by_contig.get(contig, np.empty(0, int))
            edges = own[["start", "end"]].to_numpy().ravel()
            edges_passed = np.searchsorted(edges, starts[rows], "right")
            inside[rows] = edges_passed % 2 == 1
        return inside


def kind_of(change: Change) -> tuple[str, int]:
    """The type, and the length or 0 if it is unknown."""
    if isinstance(change, Junction):
        return "BND", 0
    return change.type, 0 if change.is_open else change.length


def split_allele(number: int, allele: Change, record: Record) -> Iterator[tuple[int, str, int, int, str]]:
    """Rows of ALLELE_COLUMNS."""
    if isinstance(allele, Junction):
        unpadded = spell_breakend(allele, lambda *_: "")
        yield number, allele.first.contig, unpadded.pos - 1, 0, unpadded.alt
        return
    if allele.inverted or allele.is_open:
        symbol = OPEN_SYMBOL if allele.is_open else f"{INVERSION_PREFIX}{allele.length}>"
        yield number, allele.contig, allele.start, 0, symbol
        return
    replaced = record.ref[max(0, allele.start - record.pos + 1) :][: allele.end - allele.start]
    if allele.type != "MNV" or len(replaced) != allele.length:
        yield number, allele.contig, allele.start, allele.growth, allele.inserted
        return
    for start, (old, new) in enumerate(zip(replaced, allele.inserted, strict=True), allele.start):
        if old != new:
            yield number, allele.contig, start, 0, new


def rearranged(table: pd.DataFrame) -> Array:
    """By row: its `inserted` is a symbol, and no run of bases."""
    return table["inserted"].str.contains("[^ACGT]").to_numpy(bool)


def change_of(contig: str, start: int, growth: int, inserted: str) -> Change:
    """The allele or junction that a row's KEY stands for."""
    if inserted == OPEN_SYMBOL:
        return Allele(contig, start, start, UNKNOWN_STRETCH)
    if inserted.startswith(INVERSION_PREFIX):
        return Allele(contig, start, start + int(inserted.removeprefix(INVERSION_PREFIX)[:-1]), "", inverted=True)
    if "N" in inserted:
        junction = spelled_junction(contig, start + 1, "N", inserted)
        assert isinstance(junction, Junction)
        return junction
    if growth > 0 and not inserted:
        return Allele(contig, start, start + growth, "", duplicated=True)
    return Allele(contig, start, start + len(inserted) - growth, inserted)


def allele_of(contig: str, start: int, growth: int, inserted: str) -> Allele:
    """For a junction, what it looks like to the reads at its first breakend: unknown bases from the cut on."""
    change = change_of(contig, start, growth, inserted)
    if isinstance(change, Junction):
        return Allele(contig, change.first.position, change.first.position, UNKNOWN_STRETCH)
    return change


def alleles_in(table: pd.DataFrame) -> list[Allele]:
    return [allele_of(*key) for key in table[KEY].itertuples(index=False)]


def allele_table(parts: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """Join ALLELE_COLUMNS to the RECORD_COLUMNS of their records, best first."""
    table = parts.astype(ALLELE_COLUMNS).join(records.astype(RECORD_COLUMNS), on="record")
    return table.sort_values(["score", "record"], ascending=[False, True], ignore_index=True)
