from math import log10

import pytest

from tests.handmade import GENOME, deletion, substitution, write_genome, write_vcf
from thetascope.app.cli import main

POSTERIOR = '##INFO=<ID=PROB_SOMATIC_TUMOR,Number=A,Type=Float,Description="">'


@pytest.fixture
def evaluate(as_json, tmp_path):
    def run(calls, truth, *options, reference=True, **layout):
        files = write_vcf(tmp_path / "calls.vcf", calls, **layout), "--truth", write_vcf(tmp_path / "truth.vcf", truth)
        return as_json("evaluate", *files, *(["--reference", write_genome(tmp_path)] if reference else []), *options)

    return run


def tally(result):
    return result["true_calls"], result["false_calls"], result["missed"]


@pytest.mark.parametrize(
    ("calls", "truth", "expected"),
    [
        pytest.param([(107, "ACAT", "AT")], [(101, "GCA", "G")], (1, 0, 0), id="shifted in a repeat"),
        pytest.param([substitution(10, 2)], [substitution(10), substitution(11)], (2, 0, 0), id="MNV"),
        pytest.param([(101, "GCA", "TCT")], [(101, "G", "T")], (1, 1, 0), id="MNV with an unchanged base"),
        pytest.param([(101, "G", "A,T")], [(101, "G", "T")], (1, 1, 0), id="two ALT"),
        pytest.param([(300, GENOME[299], "<DEL>", 1, ".", "END=400")], [deletion(300, 100)], (1, 0, 0), id="<DEL>"),
        pytest.param([deletion(340, 80)], [deletion(300, 100)], (1, 0, 0), id="within the tolerance"),
        pytest.param([deletion(300, 79)], [deletion(300, 100)], (0, 1, 1), id="too short"),
        pytest.param([deletion(360, 100)], [deletion(300, 100)], (0, 1, 1), id="too far"),
        pytest.param([deletion(300, 29)], [deletion(300, 30)], (0, 1, 1), id="short indels are exact"),
        pytest.param([(300, GENOME[299], GENOME[299] + "T" * 40)], [deletion(300, 40)], (0, 1, 1), id="other type"),
        pytest.param([deletion(300, 100), deletion(305, 100)], [deletion(300, 100)], (1, 1, 0), id="found once"),
        pytest.param([(*substitution(10), 9, "weak")], [substitution(10)] * 2, (0, 0, 1), id="filtered"),
        pytest.param([substitution(10)], [(*substitution(10), ".", "PASS;HighConf")], (1, 0, 0), id="PASS and more"),
        pytest.param([substitution(10)], [], (0, 1, 0), id="no truth"),
        pytest.param([], [], (0, 0, 0), id="nothing"),
    ],
)
def test_matching(evaluate, calls, truth, expected):
    assert tally(evaluate(calls, truth)) == expected


def test_tolerance_can_be_changed(evaluate):
    assert tally(evaluate([deletion(340, 100)], [deletion(300, 100)], "--position-tolerance", "10")) == (0, 1, 1)


def test_without_a_reference_alleles_are_trimmed_and_it_says_so(evaluate, as_json):
    calls, truth = [(101, "GCACA", "GCA"), (107, "A", "ACA")], [(101, "GCA", "G"), (101, "G", "GCA")]
    result = evaluate(calls, truth, reference=False, contig="1")
    assert (tally(result), result["matching"]["left_aligned"]) == ((1, 1, 1), False)
    assert "not left-aligned" in as_json.notices


@pytest.mark.parametrize("reference", [True, False])
def test_regions_limit_both_calls_and_truth(evaluate, reference, tmp_path):
    (tmp_path / "sure.bed").write_text("1\t9\t20\n")
    calls, truth = ([substitution(pos) for pos in places] for places in ((9, 10, 15, 21), (10, 20, 30)))
    assert tally(evaluate(calls, truth, "--regions", tmp_path / "sure.bed", reference=reference)) == (1, 1, 1)


def test_area_under_the_curve(evaluate):
    """From the top: 9 true calls, 1 false, 5 true, then 1 true and 2 false that tie. There are 20 true variants."""
    calls = [(*substitution(pos), 100 - min(pos, 16)) for pos in range(1, 19)]
    truth = [substitution(pos) for pos in (*range(1, 10), *range(11, 17), *range(50, 55))]
    at_90, at_95 = evaluate(calls, truth)["at_precision"]
    area = (9 + 10 / 11 + 11 / 12 + 12 / 13 + 13 / 14 + 14 / 15) / 20
    assert at_90 == pytest.approx({"min_precision": 0.9, "recall": 14 / 20, "area": area})
    assert at_95 == pytest.approx({"min_precision": 0.95, "recall": 9 / 20, "area": 9 / 20})


def test_nominal_against_realised_fdr(evaluate):
    """The mean errors down the list are 0.001, 0.0155, 0.0437 and 0.158."""
    phreds = [-10 * log10(1 - error) for error in (0.001, 0.03, 0.1, 0.5)]
    calls = [(*substitution(pos), ".", "absent", f"PROB_SOMATIC_TUMOR={phred}") for pos, phred in enumerate(phreds, 1)]
    result = evaluate([*calls, substitution(9)], [substitution(pos) for pos in (1, 2, 4)], header=[POSTERIOR])
    rows = {row["nominal_fdr"]: (row["calls"], row["fdr"]) for row in result["at_nominal_fdr"]}
    assert rows == {0.01: (1, 0), 0.02: (2, 0), 0.05: (3, 1 / 3), 0.1: (3, 1 / 3), 0.2: (4, 1 / 4)}
    assert (result["nominal_fdr"], tally(result), result["left_out"]["source"]["unscored"]) == (0.05, (2, 1, 1), 1)


def test_recall_by_class_and_the_binomial_limit(evaluate):
    truth = [
        (*substitution(10), ".", ".", "THETA=0.4;DP=30"),
        (*substitution(20), ".", ".", "THETA=0.4;DP=35"),
        (*deletion(300, 31), ".", ".", "THETA=0.05;DP=34"),
    ]
    calls = [
        (*substitution(10), ".", ".", ".", "AF:DP", "0:30", "0.25:40"),
        (*substitution(20), ".", ".", ".", "AD:DP", "30,0:30", "36,4:40"),
    ]
    result = evaluate(calls, truth, "--purity", "0.5", samples="\tFORMAT\tNORMAL\tTUMOR")

    def recalls(measure):
        return [(row["min"], row["below"], row["found"], row["true_variants"]) for row in result[measure]]

    assert recalls("recall_by_frequency") == [(0.05, 0.1, 0, 1), (0.3, 0.5, 2, 2)]
    assert recalls("recall_by_depth") == [(25, 35, 1, 2), (35, 50, 1, 1)]
    assert recalls("recall_by_indel_length") == [(0, 1, 2, 2), (31, 251, 0, 1)]
    limit = (40 * 0.2 * 0.8) ** 0.5 / 40 / 0.5
    errors = {"mean_error": (0.1 - 0.2) / 2, "rms_error": (0.05 / 2) ** 0.5, "binomial_limit": limit}
    assert result["frequency_error_by_depth"] == [pytest.approx({"min": 35, "below": 50, "calls": 2, **errors})]


def test_the_json_keys_never_change(evaluate):
    assert " ".join(evaluate([], [])) == (
        "format_version source truth matching left_out nominal_fdr true_variants calls true_calls false_calls missed "
        "recall precision fdr at_precision at_nominal_fdr recall_by_frequency recall_by_depth recall_by_indel_length "
        "frequency_error_by_depth error_categories"
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--fdr 5", "Give a fraction"),
        ("--purity 0", "purity"),
        ("--length-tolerance 20", "tolerance"),
        ("--tumor reads.bam", "Add --reference"),
        ("--truth-frequency INFO/X", "no frequencies"),
        ("--score INFO/X", "no score field"),
        ("--truth gone.vcf", "gone.vcf"),
    ],
)
def test_refusals(options, words, tmp_path, capsys):
    calls = write_vcf(tmp_path / "calls.vcf", [substitution(10)])
    assert main(["evaluate", calls, "--truth", calls, *options.split()]) > 0
    assert words in capsys.readouterr().err.splitlines()[-1]
