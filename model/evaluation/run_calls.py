"""The calls of a run as a CallList."""

import numpy as np
import pandas as pd

from thetascope.model.arrays import Array
from thetascope.model.candidates.call_list import (
    ALLELE_COLUMNS,
    RECORD_COLUMNS,
    CallList,
    RecordPosteriors,
    allele_table,
    split_allele,
)
from thetascope.model.candidates.changes import stated_allele
from thetascope.model.candidates.records import Record
from thetascope.model.fdr import Scope
from thetascope.model.store.stored_run import StoredRun

SPELLING_COLUMNS = ["contig", "pos", "end", "ref", "alt"]


def calls_of_run(run: StoredRun, scope: Scope, rows: Array | None = None) -> CallList:
    """These rows, or all scored ones within the scope. The score is minus the probability of being false.

    The frequency, the depth and the purity are those of the scenario's lead sample.
    """
    ranking = run.ranking(scope)
    rows = np.sort(ranking.rows if rows is None else rows)
    lead = run.scenario.lead
    table = run.table.select([*SPELLING_COLUMNS, "type", "length", "uncertainty"])
    table = table.append_column("frequency", run.table[lead.cells.column])
    table = table.append_column("depth", run.table[f"{lead.name}_depth"])
    calls = table.take(rows).to_pandas().set_axis(rows)
    calls = calls.assign(record=rows, score=-ranking.row_errors[rows])
    alleles = allele_table(split_calls(calls), calls[list(RECORD_COLUMNS)])
    left_out = {"unscored": run.unscored_count} if run.unscored_count else {}
    posteriors = RecordPosteriors(ranking.row_errors, ranking.germline, ranking.support)
    return CallList(str(run.folder), alleles, posteriors, lead.purity, left_out)


def split_calls(calls: pd.DataFrame) -> pd.DataFrame:
    """A table of ALLELE_COLUMNS. SNVs, which are most calls, need no Python code each."""
    is_snv = calls["type"] == "SNV"
    snvs = calls[is_snv]
    snvs = snvs.assign(start=snvs["pos"] - 1, growth=0, inserted=snvs["alt"])
    others: list[tuple[int, str, int, int, str]] = []
    for row, contig, pos, end, ref, alt in calls.loc[~is_snv, SPELLING_COLUMNS].itertuples():
        record = Record(row, contig, pos, ".", ref, (alt,), info=f"END={end}")
        allele = stated_allele(record, 0, contig)
        if not isinstance(allele, str):
            others += split_allele(row, allele, record)
    columns = list(ALLELE_COLUMNS)
    return pd.concat([snvs[columns], pd.DataFrame(others, columns=columns).astype(ALLELE_COLUMNS)])
