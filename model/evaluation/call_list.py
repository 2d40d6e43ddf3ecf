"""The calls of a run or a file, or a truth set, as one table in which an MNV stands as its SNVs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.changes import stated_allele
from thetascope.model.candidates.records import Record
from thetascope.model.evaluation.matching import KEY
from thetascope.model.fdr import Ranking, Scope
from thetascope.model.inputs.regions import Region
from thetascope.model.store.stored_run import StoredRun

ALLELE_COLUMNS = {"record": "int64", "contig": "str", "start": "int64", "growth": "int64", "inserted": "str"}
RECORD_COLUMNS = {"type": "str", "length": "int64", "score": "float64", "frequency": "float64", "depth": "float64"}


@dataclass(frozen=True)
class CallList:
    """`alleles` has ALLELE_COLUMNS and RECORD_COLUMNS, and is sorted by falling score.

    `record` is a run's index label, or numbers a file's ALT alleles. `frequency` (θc) and `depth` may be NaN.
    """

    source: str
    alleles: pd.DataFrame
    errors: Array | None = None
    """By record, the probability that it is false, if the caller gives one."""
    purity: float = 1.0
    left_out: Mapping[str, int] = field(default_factory=dict)

    def keeping(self, kept: Array | pd.Series) -> "CallList":
        return replace(self, alleles=self.alleles[kept].reset_index(drop=True))

    def distinct(self) -> "CallList":
        return self.keeping(~self.alleles.duplicated(KEY))

    def ranking(self) -> Ranking | None:
        """FDR control over the records that the list holds."""
        if self.errors is None:
            return None
        eligible = np.zeros(len(self.errors), bool)
        eligible[self.alleles["record"]] = True
        return Ranking(self.errors, eligible)

    def of_records(self, records: Array) -> Array:
        return np.isin(self.alleles["record"].to_numpy(), records)

    def in_scope(self, scope: Scope) -> Array:
        length = self.alleles["length"].to_numpy()
        inside = (length >= (scope.min_length or 0)) & (scope.max_length is None or length <= scope.max_length)
        return inside & (not scope.types or self.alleles["type"].isin(scope.types).to_numpy())

    def in_regions(self, regions: Sequence[Region]) -> Array:
        """Whether an allele's first changed base lies in one of the regions, which are sorted and apart."""
        inside = np.zeros(len(self.alleles), bool)
        starts = self.alleles["start"].to_numpy()
        rows_by_contig = self.alleles.groupby("contig").indices
        for contig, own in pd.DataFrame(regions, columns=Region._fields).groupby("contig"):
            rows = rows_by_contig.get(contig, np.empty(0, int))
            inside[rows] = np.searchsorted(own[["start", "end"]].to_numpy().ravel(), starts[rows], "right") % 2
        return inside


def split_allele(number: int, allele: Allele, record: Record) -> Iterator[tuple[int, str, int, int, str]]:
    """Rows of ALLELE_COLUMNS."""
    replaced = record.ref[max(0, allele.start - record.pos + 1) :][: allele.end - allele.start]
    if allele.type != "MNV" or len(replaced) != allele.length:
        yield number, allele.contig, allele.start, allele.growth, allele.inserted
        return
    for start, (old, new) in enumerate(zip(replaced, allele.inserted, strict=True), allele.start):
        if old != new:
            yield number, allele.contig, start, 0, new


def allele_of(contig: str, start: int, growth: int, inserted: str) -> Allele:
    """The allele that a row's KEY stands for."""
    if growth > 0 and not inserted:
        return Allele(contig, start, start + growth, "", duplicated=True)
    return Allele(contig, start, start + len(inserted) - growth, inserted)


def alleles_in(table: pd.DataFrame) -> list[Allele]:
    return [allele_of(*key) for key in table[KEY].itertuples(index=False)]


def allele_table(parts: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """Join ALLELE_COLUMNS to the RECORD_COLUMNS of their records, best first."""
    table = parts.astype(ALLELE_COLUMNS).join(records.astype(RECORD_COLUMNS), on="record")
    return table.sort_values(["score", "record"], ascending=[False, True], ignore_index=True)


def calls_of_run(run: StoredRun, scope: Scope, rows: Array | None = None) -> CallList:
    """These rows, or all scored ones within the scope. The score is minus the probability of being false."""
    ranking = run.ranking(scope)
    names = ["contig", "pos", "end", "ref", "alt", "type", "length", "theta_c", "tumor_depth"]
    rows = np.sort(ranking.rows if rows is None else rows)
    calls = run.table.select(names).take(rows).to_pandas().set_axis(rows)
    calls = calls.assign(record=rows, score=-ranking.row_errors[rows], frequency=calls["theta_c"])
    is_snv = calls["type"] == "SNV"
    snvs = calls[is_snv].assign(start=calls["pos"][is_snv] - 1, growth=0, inserted=calls["alt"][is_snv])
    others: list[tuple[int, str, int, int, str]] = []
    for row, contig, pos, end, ref, alt in calls.loc[~is_snv, names[:5]].itertuples():
        record = Record(row, contig, pos, ".", ref, (alt,), info=f"END={end}")
        if isinstance(allele := stated_allele(record, 0, contig), Allele):
            others += split_allele(row, allele, record)
    columns = list(ALLELE_COLUMNS)
    parts = pd.concat([snvs[columns], pd.DataFrame(others, columns=columns).astype(ALLELE_COLUMNS)])
    records = calls.assign(depth=calls["tumor_depth"])[list(RECORD_COLUMNS)]
    unscored = int(np.isnan(ranking.row_errors).sum())
    left_out = {"unscored": unscored} if unscored else {}
    return CallList(str(run.folder), allele_table(parts, records), ranking.row_errors, run.manifest.purity, left_out)
