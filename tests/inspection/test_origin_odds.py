import math
from dataclasses import replace

import numpy as np
import pytest

from tests.inspection.segmented import tumor_alone  # noqa: F401 (a fixture)
from thetascope.model.imbalance.balance import STORED_UNIT
from thetascope.model.inspection.curves import UNBIASED, curves_of
from thetascope.model.inspection.origin_odds import EDGES, origins_of
from thetascope.model.inspection.what_if import Assumptions, outcome_of
from thetascope.model.likelihood.curve import log_likelihood
from thetascope.model.pipeline.recompute import recompute_locus

MIDDLES = (EDGES[1:] + EDGES[:-1]) / 2


@pytest.fixture
def run(tumor_alone):  # noqa: F811
    return tumor_alone


def snvs(run):
    """Those that the tumor's reads show well."""
    calls = run.calls
    rows = [run.row(index) for index in calls.index[(calls["type"] == "SNV") & (calls["tumor_alt"] >= 8)].tolist()]
    assert len(rows) > 50
    return rows


def peak(curves, name):
    return curves.frequencies[curves.likelihoods[name].argmax()]


def test_the_curve_peaks_at_the_estimate_with_and_without_a_normal(run, demo_run):
    for each in (run, demo_run):
        rows = snvs(each)
        assert any(row["prob_germline_het"] > 0.9 for row in rows)
        peaks = [peak(curves_of(row, each.scenario.lead, each.scenario), UNBIASED) for row in rows]
        assert peaks == pytest.approx([row["theta_c"] for row in rows], abs=0.015)


def test_both_curves_of_what_if_peak_at_their_estimates(run):
    index = int(run.calls.index[(run.calls["contig"] == "chr1") & (run.calls["pos"] == 33_000)][0])
    outcome = outcome_of(run, index, recompute_locus(run, index), Assumptions(0.3, "learned"))
    assert outcome.events["germline_het"] > 0.5
    assert peak(outcome.curves, "stored") == pytest.approx(run.row(index)["theta_c"], abs=0.015)
    assert peak(outcome.curves, "what_if") == pytest.approx(outcome.estimate.value, abs=0.015)


def test_the_odds_are_those_of_the_stored_posterior(run):
    for row in snvs(run):
        stored = row["prob_somatic_tumor"] / (row["prob_germline_het"] + row["prob_germline_hom"])
        assert origins_of(run.manifest, row).log10_posterior_odds == pytest.approx(math.log10(stored), abs=1e-3)


def test_the_picture_gives_the_factor_that_the_reads_have_in_the_posterior(run):
    """If the model's prior changes and the picture does not, this fails."""
    compared = 0
    for row in snvs(run):
        origins = origins_of(run.manifest, row)
        # Toward 100%, a curve falls too steeply to be read at the middle of a bin.
        if abs(origins.log10_reads_factor) < 2 and row["tumor_alt"] < 0.8 * row["tumor_depth"]:
            likelihood = log_likelihood(row["tumor_curve"], MIDDLES)
            likelihood = np.exp(likelihood - likelihood.max())
            pictured = (origins.expected["somatic"] @ likelihood) / (origins.expected["germline"] @ likelihood)
            assert math.log10(pictured) == pytest.approx(origins.log10_reads_factor, abs=0.03)
            compared += 1
    assert compared > 20


def test_germline_variants_are_expected_where_the_snps_show_unless_the_prior_is_uniform(run):
    row = snvs(run)[0] | {"imbalance": (np.arange(25) == 7) / STORED_UNIT}
    expected = origins_of(run.manifest, row).expected
    assert sorted(MIDDLES[np.argsort(expected["germline"][MIDDLES < 0.9])[-2:]]) == pytest.approx([0.35, 0.65])
    # Only an amplified variant shows above the purity.
    assert 0.9 < expected["somatic"][MIDDLES < 0.5].sum() < 1

    uniform = replace(run.manifest, settings=replace(run.manifest.settings, prior="uniform"))
    without_snps = row | {"imbalance": np.zeros(25)}
    assert origins_of(uniform, row).expected["germline"] == pytest.approx(
        origins_of(uniform, without_snps).expected["germline"]
    )


def test_a_pair_has_no_such_odds(demo_run):
    assert origins_of(demo_run.manifest, snvs(demo_run)[0]) is None
