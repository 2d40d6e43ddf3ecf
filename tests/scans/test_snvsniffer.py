from math import log, log10

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import fisher_exact

from thetascope.model.scans import genotypes as model
from thetascope.model.scans.consensus import common_sequences, consensus, mean_weight
from thetascope.model.scans.finding import SampleFinding, status_of
from thetascope.model.scans.indels import is_indel_candidate
from thetascope.model.scans.significance import fisher_phred

NAMES = ["".join("ACGT"[base] for base in pair) for pair in model.GENOTYPES]
REFERENCE_A = np.array([0])


def site(bases, error=0.001):
    codes = np.array(["ACGT".index(base) for base in bases])
    likelihoods = model.log_likelihoods(np.zeros(len(codes)), codes, np.full(len(codes), error), 1)
    return likelihoods, np.bincount(codes, minlength=4)[None]


def test_weight_of_equation_5():
    expected = 2 * 10 ** (-0.1 * (20 + 30)) / (10**-2 + 10**-3)
    assert model.error_weights(np.array([20], np.uint8), np.array([30], np.int16)) == pytest.approx([expected])


def test_likelihoods_of_equations_1_2_and_4():
    likelihood = dict(zip(NAMES, np.exp(site("AAG", error=0.03)[0][0]), strict=True))
    assert len(likelihood) == 10
    assert likelihood["AA"] == pytest.approx(0.97**2 * 0.01)
    assert likelihood["AG"] == pytest.approx(0.49**3)
    assert likelihood["CG"] == pytest.approx(0.01**2 * 0.49)
    assert likelihood["TT"] == pytest.approx(0.01**3)


def test_priors_of_equation_7():
    prior = dict(zip(NAMES, np.exp(model.log_priors()[2]), strict=True))
    assert [prior[name] for name in ("AG", "CT", "TT")] == pytest.approx([1e-3, 1e-6, 5e-4])
    assert prior["GG"] == pytest.approx(1 - 3e-3 - 3e-6 - 1.5e-3)


def test_tumor_prior_pays_for_each_changed_allele():
    prior = dict(zip(NAMES, np.exp(model.log_tumor_priors()[NAMES.index("AA")]), strict=True))
    assert [prior[name] for name in ("AG", "GG", "CT", "AA")] == pytest.approx([0.01, 1e-4, 1e-4, 1 - 0.03 - 6e-4])


def test_confidence_score_of_equations_8_and_9():
    counts = site("AAAAAAGGGGT")[1]
    transition = model.confidence_scores(counts, np.array([NAMES.index("AG")]), REFERENCE_A)
    transversion = model.confidence_scores(counts, np.array([NAMES.index("AT")]), REFERENCE_A)
    assert transition == pytest.approx([-(6 * log(0.999) + 4 * log(0.002 / 3)) / 10])
    assert transversion == pytest.approx([-(6 * log(0.999) + log(0.0005 / 3)) / 7])


@pytest.mark.parametrize(
    ("bases", "genotype", "confidence"),
    [
        ("A" * 19 + "G", "AA", model.FALSE_POSITIVE),
        ("A" * 16 + "G" * 4, "AG", model.FALSE_POSITIVE),  # VCOS 1.46, below LC = 1.60
        ("A" * 15 + "G" * 5, "AG", model.LOW_CONFIDENCE),
        ("A" * 11 + "G" * 9, "AG", model.LOW_CONFIDENCE),  # 3.29, below HC = 3.66
        ("A" * 11 + "C" * 9, "AC", model.HIGH_CONFIDENCE),  # 3.92: a transversion surprises more
        ("A" * 10 + "G" * 10, "AG", model.HIGH_CONFIDENCE),
        ("G" * 7, "GG", model.HIGH_CONFIDENCE),
        ("C" * 10 + "T" * 10, "CT", model.HIGH_CONFIDENCE),
    ],
)
def test_genotype_and_class_of_equations_6_10_and_11(bases, genotype, confidence):
    genotypes, classes = model.call_sample(*site(bases), REFERENCE_A)
    assert (NAMES[genotypes[0]], classes[0]) == (genotype, confidence)


@pytest.mark.parametrize(
    ("normal", "tumor", "expected"),
    [
        pytest.param("A" * 30, "AG" * 15, ("AA", "AG", True), id="subtraction"),
        pytest.param("A" * 30, "A" * 34 + "G" * 6, ("AA", "AG", True), id="relaxed"),
        pytest.param("A" * 30, "A" * 14 + "G" * 2, ("AA", "AA", False), id="changed by the joint model, not confident"),
        pytest.param("AG" * 15, "G" * 30, ("AG", "GG", True), id="LOH"),
        pytest.param("AG", "A" * 17 + "G" * 15, ("AG", "AG", True), id="changed by the joint model, confident"),
    ],
)
def test_pair(normal, tumor, expected):
    sites = {"normal": site(normal, 0.004), "tumor": site(tumor, 0.004)}
    likelihoods, counts = ({sample: both[part] for sample, both in sites.items()} for part in (0, 1))
    calls = model.call_pair(likelihoods, counts, REFERENCE_A)
    assert (NAMES[calls["normal"][0][0]], NAMES[calls["tumor"][0][0]], calls["tumor"][1][0] > 0) == expected


def test_classes_of_table_8():
    def status(normal, tumor, normal_depth=30):
        return status_of({"tumor": SampleFinding(30, 0, 0, tumor), "normal": SampleFinding(normal_depth, 0, 0, normal)})

    assert [status(0, 1), status(0, 2)] == ["Somatic", "Somatic"]
    assert [status(1, tumor) for tumor in range(3)] == ["LOH", "Germline", "LOH"]
    assert [status(2, tumor) for tumor in range(3)] == ["Unknown", "Unknown", "Germline"]
    assert status(0, 1, normal_depth=0) == "Unknown"


@given(st.tuples(*[st.integers(0, 60)] * 4))
def test_fisher_test_equals_scipys(counts):
    expected = fisher_exact([counts[:2], counts[2:]], alternative="greater").pvalue
    assert fisher_phred(*counts) == pytest.approx(-10 * log10(expected), abs=1e-6)


@pytest.mark.parametrize(
    ("gaps", "mismatches", "expected"), [(5, 0, True), (4, 0, False), (15, 5, False), (15, 4, True)]
)
def test_indel_candidates_at_30x(gaps, mismatches, expected):
    """Against none of 30, five of 30 give p = 0.026 and four give 0.056."""
    assert is_indel_candidate(gaps, mismatches, 30) == expected


def test_weights_of_equation_12():
    assert mean_weight(np.array([[1, 0, 0, 0], [0, 0.5, 0.25, 0.25]])) == pytest.approx((2 + 1) / 2)


@pytest.mark.parametrize(
    ("sequences", "expected"),
    [
        ({"TCGTAC": 1, "ACTTAC": 1, "ACGTAG": 1}, "ACGTAC"),  # no read has it
        ({"GATTC": 2, "CGATTCA": 2}, "GATTC"),  # found at an offset; longer windows lack half of the reads
    ],
)
def test_consensus(sequences, expected):
    assert consensus(sequences) == expected


def test_one_short_gap_does_not_outvote_the_others():
    assert consensus(common_sequences(["ACGTT"] * 6 + ["A"])) == "ACGTT"
