"""Runs written from made-up rows, without reads."""

import math
import shutil
import subprocess

import pyarrow as pa
import pytest

from thetascope.model.run import open_run
from thetascope.model.scenario.built_in import built_in_scenario
from thetascope.model.settings import Settings
from thetascope.model.store.folder import claim_folder
from thetascope.model.store.manifest import Manifest
from thetascope.model.store.schema import table_schema
from thetascope.model.store.writer import write_run

SETTINGS = Settings("/data/ref.fa", {"tumor": "/data/t.bam", "normal": "/data/n.bam"}, purity=0.75)
SCENARIO = built_in_scenario(SETTINGS.alignments, 0.75)
SCHEMA = table_schema(SCENARIO)


def blank(kind):
    if pa.types.is_fixed_size_list(kind):
        return [0.0] * kind.list_size
    return {"string": "", "bool": False, "float": math.nan, "double": math.nan}.get(str(kind), 0)


def unscored(pos, reason="breakend", **columns):
    row = {field.name: blank(field.type) for field in SCHEMA}
    allele = {"contig": "chr1", "pos": pos, "end": pos, "ref": "A", "alt": "C", "type": "OTHER"}
    return row | allele | {"unscored": reason} | columns


def scored(pos, error=0.0, event="somatic_tumor", **columns):
    """A call that is `event`, or with probability `error` absent."""
    probabilities = dict.fromkeys(SCENARIO.labels, 0.0) | {"absent": error, event: 1 - error}
    frequencies = {"theta_c": 0.25, "theta_c_low": 0.125, "theta_c_high": 0.5, "theta_h": 0.0}
    row = unscored(pos, "", type="SNV", length=1, **frequencies)
    # Too few fragments to contradict any event.
    row |= {"tumor_depth": 2, "tumor_ref": 1, "tumor_alt": 1}
    if event in ("germline_het", "germline_hom", "somatic_normal"):
        row |= {"normal_depth": 2, "normal_ref": 1, "normal_alt": 1}
    else:
        row |= {"normal_depth": 1, "normal_ref": 1}
    return row | {f"prob_{name}": value for name, value in probabilities.items()} | columns


def mates(name, pos, other_pos, error=0.0, **columns):
    """The two rows of a junction that turns onto the other strand of chr1."""
    shared = {"type": "BND", "length": 0} | columns
    first = {"alt": f"A]chr1:{other_pos}]", "id": f"{name}_1", "mate_id": f"{name}_2"}
    second = {"alt": f"A]chr1:{pos}]", "id": f"{name}_2;alias", "mate_id": f"{name}_1", "is_second_mate": True}
    return scored(pos, error, **shared, **first), scored(other_pos, error, **shared, **second)


def batch_of(rows):
    return pa.RecordBatch.from_pylist(rows, SCHEMA)


def manifest_of(settings=SETTINGS, purity=0.75, **fields):
    scenario = built_in_scenario(settings.alignments, purity)
    return Manifest(settings, scenario, **{"contigs": {"chr1": 100_000}} | fields)


def make_run(folder, rows, **fields):
    manifest = manifest_of(**fields)
    write_run(claim_folder(folder, manifest.settings), manifest, [batch_of(rows)])
    return open_run(folder)


def judge(run, index, verdict, **review):
    allele = run.allele_key(index)
    return run.verdicts.record(allele, verdict, seen_version=run.verdicts.get(allele).version, **review)


def bcftools(*arguments):
    """Its output. Any warning fails the test."""
    if not shutil.which("bcftools"):
        pytest.skip("needs bcftools")
    done = subprocess.run(["bcftools", *map(str, arguments)], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout


def contents(folder):
    return {str(path.relative_to(folder)): None if path.is_dir() else path.read_bytes() for path in folder.rglob("*")}
