"""docs/python.md, the notebook views of docs/reviewing.md, and the sample data of docs/inputs.md."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import panel as pn
import pytest

import thetascope as ts
from tests.compatibility.program import (
    COLUMNS,
    EVENTS,
    GERMLINE,
    PAIR,
    REGION,
    alleles,
    alleles_in,
    attempt,
    example,
    records_of,
)
from thetascope import sample_data

PROBABILITIES = [f"prob_{event}" for event in EVENTS]
VIEWS = [
    *("slider", "table", "headline", "likelihood", "evidence", "pileup", "realignment", "fragments", "why"),
    *("what_if", "callers", "verdict", "overview", "truth"),
]
EVIDENCE_COLUMNS = {
    *("sample", "fragment", "name", "support", "log10_ref", "log10_alt", "log10_ratio", "mapq", "strand"),
    *("orientation", "end_distance", "clipped", "ref_insert_size", "alt_insert_size"),
}


def test_call_takes_every_keyword_and_run_json_keeps_the_settings(tmp_path):
    settings = {name: str(path) for name, path in PAIR.items()} | {
        "candidates": [str(sample_data.CANDIDATES)],
        "discover": True,
        "purity": "auto",
        "prior": "uniform",
        "preset": "exome",
        "regions": REGION,
        "population_af": str(tmp_path / "population.vcf"),
        "max_depth": 40,
    }
    Path(settings["population_af"]).write_text(
        "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\nchr1\t5000\t.\tC\tA\t.\t.\tAF=0.25\n"
    )
    run = ts.call(**settings, threads=1, scheduler=None, out=tmp_path / "run")
    assert isinstance(run, ts.Run)
    assert Path(run.folder).samefile(tmp_path / "run")
    assert {"calls.bcf", "calls.bcf.csi", "run.json"} <= {path.name for path in Path(run.folder).iterdir()}
    pd.testing.assert_frame_equal(ts.open_run(str(tmp_path / "run")).calls, run.calls)

    stored = json.loads((tmp_path / "run" / "run.json").read_text())
    assert stored["format_version"] >= 1
    assert {name: stored["settings"].get(name) for name in settings} == settings

    assert run.calls.pos.between(3_900, 20_000).all()
    assert run.calls.tumor_depth.max() <= 40
    assert run.calls.tumor_sampled_out.max() > 0
    assert example(run, "clonal_snv").population_af == 0.25
    assert example(run, "clonal_snv").sources.split(",") == ["candidates.vcf", "discovery"]


def test_run_json_keeps_the_keys_of_what_was_not_given(runs):
    settings = json.loads((runs["normal"].folder / "run.json").read_text())["settings"]
    defaults = {"tumor": None, "population_af": None, "max_depth": None, "purity": 1, "prior": "learned"}
    assert settings.items() >= (defaults | {"preset": "wgs", "discover": False}).items()


def test_the_columns_describe_the_planted_examples(demo_run):
    calls = demo_run.calls
    assert set(COLUMNS) <= set(calls)
    assert calls.index.tolist() == list(range(len(calls)))
    assert np.allclose(calls[PROBABILITIES].sum(axis=1), 1)

    shape = ["contig", "pos", "end", "type", "length", "gene"]
    assert example(demo_run, "clonal_snv")[shape].tolist() == ["chr1", 5_000, 5_000, "SNV", 1, "DEMO1"]
    assert example(demo_run, "deletion")[shape].tolist() == ["chr1", 19_000, 19_062, "DEL", 62, "DEMO3"]
    assert example(demo_run, "insertion")[shape].tolist() == ["chr1", 26_000, 26_000, "INS", 48, "DEMO4"]
    assert example(demo_run, "homopolymer_stutter")[["repeat_unit", "repeat_copies"]].tolist() == ["A", 17]
    assert example(demo_run, "strand_artifact").artifact_cause == "forward_strand"
    assert example(demo_run, "strand_artifact").tumor_alt_reverse == 0
    assert example(demo_run, "paralog").artifact_cause == "paralog"
    assert example(demo_run, "loss_of_heterozygosity").loh
    assert not example(demo_run, "germline").loh
    assert "clipping" in example(demo_run, "deletion").untested.split(",")

    clonal = example(demo_run, "clonal_snv")
    assert clonal.theta_c_low < 0.5 < clonal.theta_c_high
    assert clonal.theta_c == pytest.approx(clonal.tumor_alt / clonal.tumor_depth / 0.75, abs=0.05)
    assert clonal.normal_alt == 0 < clonal.normal_ref <= clonal.normal_depth
    assert example(demo_run, "germline").theta_h_low < 0.5 < example(demo_run, "germline").theta_h_high


@pytest.mark.parametrize(
    ("name", "event"),
    [("subclonal_snv", "somatic_tumor"), ("germline", "germline_het"), ("strand_artifact", "artifact")],
)
def test_each_probability_belongs_to_its_event(demo_run, name, event):
    assert example(demo_run, name)[PROBABILITIES].astype(float).idxmax() == f"prob_{event}"


@pytest.mark.parametrize(
    ("given", "missing", "theta"), [("tumor", "normal", "theta_h"), ("normal", "tumor", "theta_c")]
)
def test_a_sample_that_was_not_given_keeps_its_columns(runs, given, missing, theta):
    calls = runs[given].calls
    assert set(COLUMNS) <= set(calls)
    assert (calls[f"{given}_depth"] > 0).all()
    assert (calls.filter(regex=f"^{missing}_") == 0).all(axis=None)
    assert calls.filter(like=theta).isna().all(axis=None)


def test_a_candidate_without_posteriors(runs):
    row = example(runs["odd"], "unoriented")
    assert row[["unscored", "type", "tumor_depth", "artifact_cause"]].tolist() == ["Breakend", "OTHER", 0, ""]
    assert row[[*PROBABILITIES, "theta_c"]].isna().all()


def test_accepted_is_the_largest_set_within_the_fdr(demo_run):
    calls = demo_run.calls
    accepted = demo_run.accepted(min_probability=0)
    pd.testing.assert_frame_equal(demo_run.accepted(), demo_run.accepted(fdr=0.05))
    pd.testing.assert_frame_equal(demo_run.accepted(), accepted.query("prob_somatic_tumor >= 0.5"))
    pd.testing.assert_frame_equal(accepted, calls.loc[accepted.index.sort_values()])
    errors = 1 - accepted.prob_somatic_tumor
    next_error = 1 - calls.drop(accepted.index).prob_somatic_tumor.max()
    assert errors.max() <= next_error
    assert errors.mean() <= 0.05 < np.mean([*errors, next_error])


def test_accepted_takes_the_options_of_filter(demo_run):
    calls = demo_run.calls
    germline = demo_run.accepted(0.01, events=GERMLINE, local=True)
    assert alleles(germline) == alleles(calls.query("prob_germline_het + prob_germline_hom >= 0.99"))
    deletions = demo_run.accepted(fdr=0.05, types=["DEL"], min_length=30, max_length=62)
    assert set(deletions.type) == {"DEL"}
    assert deletions.length.between(30, 62).all()
    assert "deletion" in deletions.id.tolist()


def test_evidence_has_a_row_per_fragment(demo_run):
    call = example(demo_run, "deletion")
    fragments = demo_run.evidence(call.name)
    assert set(fragments) >= EVIDENCE_COLUMNS
    for sample in ("tumor", "normal"):
        own = fragments[fragments["sample"] == sample]
        assert len(own) == own.name.nunique() == call[f"{sample}_depth"]
        assert (own.support == "ref").sum() == call[f"{sample}_ref"]
        assert (own.support == "alt").sum() == call[f"{sample}_alt"]
    assert (fragments.query("support == 'alt'").log10_ratio > 0).all()
    assert (fragments.query("support == 'ref'").log10_ratio < 0).all()


def test_export_writes_what_is_accepted(demo_run, tmp_path):
    options = {
        "fdr": 0.1,
        "events": GERMLINE,
        "local": True,
        "types": ["INS", "DEL"],
        "min_length": 2,
        "max_length": 99,
    }
    demo_run.export(tmp_path / "chosen.bcf", **options)
    assert alleles_in(tmp_path / "chosen.bcf") == alleles(demo_run.accepted(**options)) != []


def test_moved_inputs_are_relinked(reviewed_run, tmp_path):
    label = example(reviewed_run, "clonal_snv").name
    with pytest.raises(ts.InputError):
        reviewed_run.evidence(label)
    folder = sample_data.TUMOR.parent
    reviewed_run.relink(tumor=str(folder), normal=str(sample_data.NORMAL), reference=str(folder))
    assert set(ts.open_run(reviewed_run.folder).evidence(label)["sample"]) == {"tumor", "normal"}

    other = shutil.copy(sample_data.NORMAL, tmp_path / "other.bam")
    shutil.copy(f"{sample_data.NORMAL}.bai", tmp_path / "other.bam.bai")
    with pytest.raises(ts.InputError):
        reviewed_run.relink(tumor=other)
    reviewed_run.relink(tumor=other, force=True)
    assert "alt" not in reviewed_run.evidence(label).support.tolist()


def test_bad_input_raises_the_message_of_the_command_line(tmp_path):
    with pytest.raises(ts.InputError) as raised:
        ts.open_run(tmp_path / "nowhere")
    assert str(raised.value) in attempt("filter", tmp_path / "nowhere", "-o", tmp_path / "out.vcf").errors


def test_notices_go_to_the_logger(tmp_path, caplog):
    tumor_only = {"reference": sample_data.REFERENCE, "tumor": sample_data.TUMOR}
    ts.call(**tumor_only, regions="chr1:4900-5100", threads=1, out=tmp_path / "run")
    notices = [record.getMessage() for record in caplog.records if record.name.partition(".")[0] == "thetascope"]
    assert any("no normal" in notice for notice in notices)


def test_a_review_is_live(demo_run):
    review = ts.Review(demo_run)
    assert isinstance(review, pn.viewable.Viewer)
    assert review.fdr == 0.05
    seen = []
    review.param.watch(lambda event: seen.append(event.new), "accepted")
    review.fdr = 0.2
    pd.testing.assert_frame_equal(review.accepted, demo_run.accepted(0.2))
    pd.testing.assert_frame_equal(seen[-1], review.accepted)
    assert review.selected in demo_run.calls.index
    review.selected = example(demo_run, "deletion").name
    assert demo_run.calls.id[review.selected] == "deletion"
    assert callable(review.show)


def test_each_view_displays_alone(demo_run):
    review = ts.Review(demo_run, truth=str(sample_data.TRUTH))
    for name in VIEWS:
        assert pn.panel(getattr(review, name)).get_root() is not None, name


def test_the_sample_data():
    assert all(Path(path).is_file() for path in [*PAIR.values(), sample_data.CANDIDATES])
    assert sample_data.PURITY == 0.75
    truth = records_of(sample_data.TRUTH)
    assert len(truth) == 184
    assert all(0 < record.info["THETA"] <= 0.5 for record in truth)
