import json
import runpy
import shutil
from dataclasses import replace

import pandas as pd
import pytest

import thetascope as ts
from tests.shared_data import SHARED, needs_shared
from thetascope import sample_data
from thetascope.app.cli import main
from thetascope.model.candidates.call_list import KEY
from thetascope.model.evaluation.concordance import concordance
from thetascope.model.evaluation.matching import Tolerance
from thetascope.model.evaluation.truth import label_run

TRUTH = ["--truth", str(sample_data.TRUTH)]


@pytest.fixture(scope="module")
def one_contig(tmp_path_factory):
    inputs = {"reference": sample_data.REFERENCE, "tumor": sample_data.TUMOR, "normal": sample_data.NORMAL}
    out = tmp_path_factory.mktemp("one_contig") / "run"
    return ts.call(**inputs, purity=sample_data.PURITY, regions="chr1", threads=1, out=out)


def test_a_run_its_bcf_and_its_labels_agree(demo_run, as_json):
    of_run = as_json("evaluate", demo_run.folder, *TRUTH)
    reads = ["--reference", sample_data.REFERENCE, "--tumor", sample_data.TUMOR, "--normal", sample_data.NORMAL]
    of_file = as_json("evaluate", demo_run.folder / "calls.bcf", *TRUTH, *reads)
    labels, accepted = label_run(demo_run, sample_data.TRUTH), demo_run.accepted(0.2).index.to_numpy()

    assert of_run["recall"] > 0.5
    for key in ("at_nominal_fdr", "recall_by_depth", "recall_by_frequency", "error_categories"):
        assert of_run[key] == of_file[key] is not None
    assert of_run["frequency_error_by_depth"] == [
        pytest.approx(row, abs=0.001) for row in of_file["frequency_error_by_depth"]
    ]
    assert labels.outcome(accepted).fdr == of_run["at_nominal_fdr"][-1]["fdr"] > 0
    assert 1 - labels.is_true[accepted].mean() == pytest.approx(labels.outcome(accepted).fdr, abs=0.02)
    assert sum(of_run["error_categories"]["missed"].values()) >= of_run["missed"] > 0


@needs_shared
def test_agrees_with_the_independent_scorer(one_contig, as_json, tmp_path):
    shutil.copy(sample_data.REFERENCE, tmp_path / "ref.fa.gz")
    lines = sample_data.TRUTH.read_text().splitlines(keepends=True)
    (tmp_path / "somatic.vcf").write_text("".join(line for line in lines if not line.startswith("chr2")))
    theirs = runpy.run_path(str(SHARED / "bench" / "score.py"))["score"](tmp_path, one_contig.folder / "calls.bcf")

    ours = as_json("evaluate", one_contig.folder, *TRUTH, "--min-probability", 0)

    assert ours["true_variants"] == theirs["true"]
    by_fdr = {row["nominal_fdr"]: row for row in ours["at_nominal_fdr"]}
    for fdr in (0.01, 0.05, 0.1, 0.2):
        for key in ("recall", "fdr"):
            assert by_fdr[fdr][key] == pytest.approx(theirs[f"fdr_{fdr}"][key], abs=0.01)


def test_a_run_whose_inputs_are_gone(own_run, demo_run, as_json):
    settings = own_run.manifest.settings
    gone = replace(settings, reference="/gone/ref.fa", alignments=settings.alignments | {"tumor": "/gone/t.bam"})
    (own_run.folder / "run.json").write_text(replace(own_run.manifest, settings=gone).to_json())
    result = as_json("evaluate", own_run.folder, *TRUTH)
    assert "/gone/t.bam" in as_json.notices
    assert (result["error_categories"], result["matching"]["left_aligned"]) == (None, False)
    assert result["recall"] == pytest.approx(as_json("evaluate", demo_run.folder, *TRUTH)["recall"], abs=0.05)


def test_tables_hold_the_figures_of_the_json(demo_run, as_json, capsys):
    result = as_json("evaluate", demo_run.folder, *TRUTH, "--type", "SNV")
    assert main(["evaluate", str(demo_run.folder), *TRUTH, "--type", "SNV"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    found = result["true_variants"] - result["missed"]
    assert ["SNV", str(result["true_variants"]), str(found), f"{result['recall']:.3f}"] in rows
    assert len(result["recall_by_indel_length"]) == 1


def test_concordance_counts_connected_components():
    def replicate(*calls):
        return pd.DataFrame([("c", *call) for call in calls], columns=[*KEY, "frequency"])

    replicates = [
        replicate((10, 0, "A", 0.5), (20, 0, "A", 0.1), (100, -100, "", 0.18), (900, -50, "", 0.3)),
        replicate((10, 0, "A", 0.4), (20, 0, "C", 0.05), (140, -100, "", 0.24)),
        replicate((180, -100, "", 0.24), (2000, -60, "", 0.1), (2010, -60, "", 0.1)),
    ]
    rows = concordance(replicates, Tolerance(), [0, 0.2, 0.4, 0.9])
    assert [tuple(row.values()) for row in rows] == [
        (0, 7, 2, 2 / 7),
        (0.2, 3, 2, 2 / 3),
        (0.4, 1, 1, 1),
        (0.9, 0, 0, None),
    ]


def test_compare(demo_run, own_run, one_contig, as_json, capsys):
    same = as_json("compare", demo_run.folder, own_run.folder)["by_min_frequency"][0]
    assert same["concordant"] == same["variants"] >= 0.95 * len(demo_run.accepted())
    share = (demo_run.accepted()["contig"] == "chr1").mean()
    partial = as_json("compare", demo_run.folder, one_contig.folder)["by_min_frequency"][0]
    assert partial["concordance"] == pytest.approx(share, abs=0.1)
    assert main(["compare", str(demo_run.folder), str(one_contig.folder)]) == 0
    assert f"{partial['concordance']:.3f}" in capsys.readouterr().out


def test_compare_refuses_one_run_and_another_genome(demo_run, own_run, capsys):
    assert main(["compare", str(demo_run.folder), str(demo_run.folder)]) == 2
    manifest = json.loads((own_run.folder / "run.json").read_text())
    manifest["contigs"]["chr1"] += 1
    (own_run.folder / "run.json").write_text(json.dumps(manifest))
    assert main(["compare", str(demo_run.folder), str(own_run.folder)]) == 1
    assert "different genomes" in capsys.readouterr().err
