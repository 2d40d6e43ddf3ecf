"""Make the stored run of format 1, which every later release must open: python -m tests.store.make_format_1

Once format 1 is released, the stored run must never be made again.
"""

import json
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import thetascope as ts
from tests.store.made_up import judge
from thetascope import sample_data
from thetascope.model.store.folder import MANIFEST, RESULTS, VERDICTS
from thetascope.model.store.manifest import FORMAT_VERSION, read_manifest
from thetascope.model.store.writer import write_run

STORED = Path(__file__).resolve().parent / "format_1"


def row_of(run, example):
    (index,) = run.calls.index[run.calls.id == example]
    return index


def without_local_paths(run):
    path = run.folder / MANIFEST
    path.write_text(path.read_text().replace(str(sample_data.FOLDER), "/data"))
    write_run(run.folder, replace(read_manifest(path), input_stamps={}), run.table.to_batches())
    path.write_text(replace(read_manifest(path), folder="/data/run").to_json())


def review(run):
    judge(run, row_of(run, "clonal_snv"), "germline", reviewer="model")
    run.verdicts.undo(reviewer="model")
    judge(run, row_of(run, "deletion"), "fail", tags=["LM"], note="Model-labelled; a test of θ.", reviewer="model")
    judge(run, row_of(run, "strand_artifact"), "somatic", reviewer="model")


def main():
    if FORMAT_VERSION != 1:
        raise SystemExit("This release no longer writes format 1.")
    with tempfile.TemporaryDirectory() as scratch:
        run = ts.call(
            reference=sample_data.REFERENCE,
            tumor=sample_data.TUMOR,
            normal=sample_data.NORMAL,
            candidates=[sample_data.CANDIDATES],
            purity=sample_data.PURITY,
            regions="chr1:4000-41000",
            out=Path(scratch, "run"),
        )
        without_local_paths(run)
        review(run)
        shutil.rmtree(STORED, ignore_errors=True)
        STORED.mkdir()
        for name in (*RESULTS, VERDICTS):
            shutil.copyfile(run.folder / name, STORED / name)
        expected = {"alleles": len(run.calls), "accepted": run.accepted(0.05).index.tolist()}
        (STORED / "expected.json").write_text(json.dumps(expected) + "\n")


if __name__ == "__main__":
    main()
