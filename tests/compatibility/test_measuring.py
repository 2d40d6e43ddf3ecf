"""docs/evaluation.md: the options and the JSON of `evaluate` and `compare`."""

import json

import pytest

from tests.compatibility.program import PAIR_OPTIONS, REGION, thetascope, write_vcf
from thetascope import sample_data

FIGURES = {"true_variants", "calls", "true_calls", "false_calls", "missed", "recall", "precision", "fdr"}
CATEGORIES = {
    *("low_coverage", "high_coverage", "low_quality", "variable_region", "low_support", "in_normal"),
    *("sequencing_error_in_normal", "low_coverage_in_normal", "low_quality_in_normal", "other"),
}
TOLERANCES = ["--position-tolerance", 10, "--length-tolerance", 0.1]


def json_of(*words):
    return json.loads(thetascope(*words, "--json"))


def test_evaluate_a_run(demo_run):
    evaluate = ["evaluate", demo_run.folder, "--truth", sample_data.TRUTH, "--regions", REGION]
    result = json_of(*evaluate)
    assert (result["format_version"], result["nominal_fdr"]) == (1, 0.05)
    assert (result["source"], result["truth"]) == (str(demo_run.folder), str(sample_data.TRUTH))
    matching = {"left_aligned": True, "long_indel_min_length": 31, "position_tolerance": 50, "length_tolerance": 0.2}
    assert result["matching"].items() >= matching.items()

    assert [each["nominal_fdr"] for each in result["at_nominal_fdr"]] == [0.01, 0.02, 0.05, 0.1, 0.2]
    for each in [result, *result["at_nominal_fdr"]]:
        assert set(each) >= FIGURES
        assert each["true_calls"] + each["false_calls"] == each["calls"]
        assert each["true_calls"] + each["missed"] == each["true_variants"]
        assert each["recall"] == pytest.approx(each["true_calls"] / each["true_variants"])
        assert each["fdr"] == pytest.approx(each["false_calls"] / each["calls"])
        assert each["precision"] == pytest.approx(1 - each["fdr"])
    assert [each["min_precision"] for each in result["at_precision"]] == [0.9, 0.95]
    assert all(0.5 < each["area"] <= each["recall"] + 1e-9 for each in result["at_precision"])

    for key in ("recall_by_frequency", "recall_by_depth", "recall_by_indel_length"):
        assert sum(each["true_variants"] for each in result[key]) == result["true_variants"]
        for each in result[key]:
            assert each["recall"] == pytest.approx(each["found"] / each["true_variants"])
            assert each["below"] is None or each["min"] < each["below"]
    assert sum(each["calls"] for each in result["frequency_error_by_depth"]) == result["true_calls"]
    for each in result["frequency_error_by_depth"]:
        assert abs(each["mean_error"]) <= each["rms_error"] + 1e-9
        assert each["binomial_limit"] > 0
    assert all(set(result["error_categories"][key]) >= CATEGORIES for key in ("false_calls", "missed"))

    narrow = json_of(*evaluate, "--fdr", 0.1, "--event", "germline_het", "--type", "SNV", *TOLERANCES)
    assert narrow["nominal_fdr"] == 0.1
    assert narrow["true_variants"] < result["true_variants"]
    assert narrow["recall"] < 0.5
    assert narrow["matching"].items() >= {"position_tolerance": 10, "length_tolerance": 0.1}.items()
    assert "recall" in thetascope(*evaluate).lower()


def test_evaluate_another_callers_file(tmp_path):
    truth = write_vcf(tmp_path / "truth.vcf", "chr1 5000 . C A . . F=0.5", "chr1 12000 . A C . . F=0.25")
    calls = write_vcf(
        tmp_path / "calls.vcf",
        "chr1 5000 . C A 1 PASS X=9",
        "chr1 12000 . A C 5 weak X=5",
        "chr1 19000 . G G[chr2:100[ 5 PASS X=5",
        "chr1 33000 . T C 9 PASS X=1",
    )
    plain = json_of("evaluate", calls, "--truth", truth)
    assert (plain["true_calls"], plain["false_calls"], plain["missed"]) == (1, 1, 1)
    assert plain["left_out"]["source"].items() >= {"filtered": 1, "unscored": 1}.items()
    assert plain["left_out"]["truth"].items() >= {"filtered": 0, "unscored": 0}.items()
    assert (plain["nominal_fdr"], plain["error_categories"], plain["matching"]["left_aligned"]) == (None, None, False)
    assert plain["at_precision"][0]["recall"] == 0

    options = ["--keep-filtered", "--score", "INFO/X", "--truth-frequency", "INFO/F", "--purity", 0.75]
    full = json_of("evaluate", calls, "--truth", truth, *PAIR_OPTIONS, *options)
    assert (full["true_calls"], full["false_calls"], full["missed"]) == (2, 1, 0)
    assert full["matching"]["left_aligned"]
    assert full["at_precision"][0]["recall"] >= 0.5
    assert len(full["recall_by_frequency"]) == 2
    assert full["error_categories"]["false_calls"]["in_normal"] == 1


def test_compare(demo_run, own_run):
    compare = ["compare", demo_run.folder, own_run.folder]
    result = json_of(*compare, "--fdr", 0.01, "--event", "somatic_tumor", "--type", "DEL", *TOLERANCES)
    count = len(demo_run.accepted(0.01, types=["DEL"]))
    assert (result["format_version"], result["nominal_fdr"]) == (1, 0.01)
    assert [(run["source"], run["calls"]) for run in result["runs"]] == [(str(path), count) for path in compare[1:]]
    lowest = min(result["by_min_frequency"], key=lambda each: each["min_frequency"])
    assert (lowest["variants"], lowest["concordant"], lowest["concordance"]) == (count, count, 1)
    assert "concordan" in thetascope(*compare).lower()
