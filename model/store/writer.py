"""Write the results of a run: the table, calls.bcf with its index, the table of hotspots, and the manifest."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from thetascope.model.columns import even_batches, from_numbers, with_added_columns
from thetascope.model.fdr import DEFAULT_FDR, Scope
from thetascope.model.store.export import hotspot_chunks, list_notes
from thetascope.model.store.folder import CALLS, HOTSPOTS, MANIFEST, TABLE, replacing_results
from thetascope.model.store.header import run_header
from thetascope.model.store.hotspots import HotspotTable
from thetascope.model.store.links import input_sizes
from thetascope.model.store.manifest import Manifest
from thetascope.model.store.no_evidence import without_idle_posteriors
from thetascope.model.store.reader import map_table
from thetascope.model.store.records import run_records
from thetascope.model.store.schema import table_schema
from thetascope.model.store.stored_run import StoredRun
from thetascope.model.vcf.index import index_bcf
from thetascope.model.vcf.output import write_bcf
from thetascope.model.version import VERSION


def write_run(folder: str | Path, manifest: Manifest, batches: Iterable[pa.RecordBatch]) -> None:
    """Write sorted batches of the scenario's table as the run in `folder`, whole or not at all. Verdicts stay.

    The manifest is read after the last batch, so whatever yields the batches may still add to it.
    """
    folder = Path(folder).resolve()
    with replacing_results(folder) as staging:
        batches = (without_idle_posteriors(batch, manifest.scenario) for batch in batches)
        schema = table_schema(manifest.scenario)
        contigs, reasons, last_position = write_table(staging / TABLE, schema, batches)
        manifest = replace(
            manifest,
            version=VERSION,
            written=datetime.now(UTC).isoformat(),
            folder=str(folder),
            input_sizes=manifest.input_sizes or input_sizes(manifest.settings),
        )
        header = run_header(manifest, contigs, reasons, notes={})
        # No verdicts lie in the staging folder, so none enters these files.
        run = StoredRun(staging, manifest, map_table(staging / TABLE, schema.names))
        origin = {"uncertain_origin": from_numbers(run.has_uncertain_origin)}
        marked = with_added_columns(read_batches(staging / TABLE), origin)
        records = (run_records(batch, header, manifest.scenario) for batch in marked)
        with (staging / CALLS).open("wb") as file:
            write_bcf(file, header, records)
        index_bcf(staging / CALLS, max(manifest.contigs.values(), default=0), last_position)
        if manifest.settings.hotspots:
            write_hotspots(staging / HOTSPOTS, run)
        (staging / MANIFEST).write_text(manifest.to_json())


def write_table(path: Path, schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> tuple[list[str], set[str], int]:
    """Also returns what the BCF's header and index must know beforehand: contigs, FILTERs and the last position."""
    contigs: dict[str, None] = {}
    reasons: set[str] = set()
    last_position = 0
    with pa.OSFile(bytes(path), "wb") as file, pa.ipc.new_file(file, schema) as writer:
        for batch in even_batches(batches):
            writer.write_batch(batch)
            contigs |= dict.fromkeys(batch["contig"].unique().to_pylist())
            reasons.update(batch["unscored"].unique().to_pylist())
            longest = pc.max(pc.binary_length(batch["ref"])).as_py()
            last_position = max(last_position, pc.max(batch["end"]).as_py(), pc.max(batch["pos"]).as_py() + longest)
    return list(contigs), reasons, last_position


def write_hotspots(path: Path, run: StoredRun) -> None:
    choice = (DEFAULT_FDR, False, Scope.of(run.scenario, run.scenario.sought_events))
    outcomes = HotspotTable(run).outcomes(*choice, verdicts={})
    with path.open("wb") as file:
        file.writelines(hotspot_chunks(run, outcomes, list_notes(run, "hotspots", *choice)))


def read_batches(table: Path) -> Iterator[pa.RecordBatch]:
    # Read, not mapped: mapped pages would count as this process's memory.
    with pa.OSFile(bytes(table)) as file:
        reader = pa.ipc.open_file(file)
        for index in range(reader.num_record_batches):
            yield reader.get_batch(index)
