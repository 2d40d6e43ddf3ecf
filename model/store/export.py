"""Write the accepted calls of a run, as amended by its verdicts, in the format that the file's ending names."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa

from thetascope.model.columns import BATCH_ROWS, from_numbers, from_texts, take_rows
from thetascope.model.fdr import Scope
from thetascope.model.store.folder import check_outside_runs, protected_paths
from thetascope.model.store.header import run_header
from thetascope.model.store.records import run_records
from thetascope.model.store.schema import public_columns
from thetascope.model.store.selection import ExportedSet
from thetascope.model.store.stored_run import StoredRun
from thetascope.model.store.tsv import tsv_chunks
from thetascope.model.store.verdicts import Verdict
from thetascope.model.vcf.output import VCF_ENDINGS, VcfOutput, ending_of, replacing

ENDINGS = (*VCF_ENDINGS, ".tsv")
REVIEW_COLUMNS = ("verdict", "tags", "note", "reviewer")


def export_calls(run: StoredRun, path: str | Path, fdr: float, local: bool, scope: Scope) -> ExportedSet:
    path = Path(path).expanduser()
    ending = ending_of(path, ENDINGS)
    check_outside_runs(path)
    reviews = run.reviewed()
    chosen = run.ranking(scope).with_verdicts(fdr, local, reviews)
    rows = run.with_mates(chosen.rows)
    notes = filter_notes(fdr, local, scope, chosen)
    protected = protected_paths(run.folder, run.manifest.settings)
    if ending == ".tsv":
        batches = reviewed_batches(run.public_table, rows, reviews)
        with replacing(path, protected) as file:
            file.writelines(tsv_chunks(batches, [*run.public_table.column_names, *REVIEW_COLUMNS], notes))
    else:
        contigs = run.table["contig"].unique().to_pylist()
        reasons = run.table["unscored"].unique().to_pylist()
        header = run_header(run.manifest, contigs, reasons, notes)
        batches = reviewed_batches(run.table.select(public_columns(run.scenario)), rows, reviews)
        records = (run_records(batch, header, run.scenario, scope.events) for batch in batches)
        VcfOutput(path, protected).write(header, records)
    return chosen


def filter_notes(fdr: float, local: bool, scope: Scope, chosen: ExportedSet) -> dict[str, object]:
    return {
        "fdr": float(fdr),
        "control": "local" if local else "global",
        "events": ",".join(scope.events),
        "types": ",".join(scope.types) or "all",
        "min_length": scope.min_length or 0,
        "max_length": "none" if scope.max_length is None else scope.max_length,
        "accepted": len(chosen.accepted),
        "added_by_verdict": len(chosen.added),
        "removed_by_verdict": len(chosen.removed),
        "expected_fdr": f"{chosen.expected_fdr:.4g}",
        "min_probability": f"{chosen.floor:.6g}",
        "rule": ",".join(conditions_of(scope)),
        "under_min_probability": chosen.under_floor,
    }


def conditions_of(scope: Scope) -> Iterator[str]:
    """What each accepted call had to meet."""
    yield "fdr"
    if scope.min_probability == 0:
        return
    yield "min_probability"
    if scope.witnesses:
        yield "supporting_fragment"
    if scope.barring_events:
        yield "not_likelier_germline"


def reviewed_batches(table: pa.Table, rows: np.ndarray, reviews: Mapping[int, Verdict]) -> Iterator[pa.RecordBatch]:
    """These rows of the table, then REVIEW_COLUMNS."""
    entries = [("",) * len(REVIEW_COLUMNS)]
    entries += [(review.verdict, ",".join(review.tags), review.note, review.reviewer) for review in reviews.values()]
    texts = [from_texts(column) for column in zip(*entries, strict=True)]
    entry_of_row = np.zeros(table.num_rows, np.int32)
    entry_of_row[list(reviews)] = np.arange(1, len(entries))
    for start in range(0, len(rows), BATCH_ROWS):
        part = rows[start : start + BATCH_ROWS]
        batch = pa.concat_batches(take_rows(table, part).to_batches())
        for name, column in zip(REVIEW_COLUMNS, texts, strict=True):
            batch = batch.append_column(name, column.take(from_numbers(entry_of_row[part])))
        yield batch
