"""Alleles that a panel of normals lists."""

from dataclasses import replace

import numpy as np
import pytest

from tests.posterior.made_up import calls_of, default_prior
from thetascope.model.posterior.decide import decide
from thetascope.model.posterior.fitting import fit_prior, fitting_rows
from thetascope.model.vocabulary import ARTIFACT_CAUSES

PLAIN = {"panel_share": 0.5}


def at(rate, share=1.0):
    return {"panel_share": share, "panel_rate": rate}


def events(tumor, normal=None, **columns):
    prior = replace(default_prior(["tumor", "normal"] if normal else ["tumor"]), hotspot_count=100)
    decisions = decide(calls_of([tumor], [normal], **columns), prior)
    noise = decisions.causes[0, list(ARTIFACT_CAUSES).index("shared_noise")]
    return {event: values.item() for event, values in decisions.events.items()} | {"shared_noise": noise}


@pytest.mark.parametrize(("counts", "rate"), [((54, 6000), 0.009), ((15, 500), 0.03), ((200, 1000), 0.2)])
def test_an_allele_at_the_level_of_the_panel_is_named_noise(counts, rate):
    assert events(counts)["artifact"] < 0.001
    assert events(counts, **at(rate))["shared_noise"] > 0.99
    assert events(counts, **PLAIN)["shared_noise"] > 0.75
    assert events(counts, counts, **at(rate))["shared_noise"] > 0.99


def test_a_listed_allele_that_the_reads_lack_is_absent():
    assert events((0, 40), **at(0.005))["absent"] > 0.99


def test_a_tumor_may_have_several_times_the_rate_of_the_normals():
    assert events((240, 4000), **at(0.01))["shared_noise"] > 0.9


def test_two_libraries_of_one_patient_may_differ_at_a_listed_site():
    counts = (400, 8000), (100, 8000)
    assert events(*counts, **at(0.025))["shared_noise"] > 0.99


@pytest.mark.parametrize(
    ("tumor", "normal", "listing"),
    [((120, 2000), None, at(0.003)), ((150, 500), (15, 500), at(0.03)), ((90, 300), (0, 100), PLAIN)],
    ids=["alone", "with a noisy normal", "plain list"],
)
def test_a_variant_well_above_the_background_is_called(tumor, normal, listing):
    assert events(tumor, normal, **listing)["somatic_tumor"] > 0.95


def test_a_variant_stands_on_the_background_that_the_normal_shows_too():
    assert events((1600, 4000), (280, 4000), **at(0.07))["somatic_tumor"] > 0.9


@pytest.mark.parametrize("listing", [at(0.015), PLAIN], ids=["rates", "plain list"])
def test_a_listed_hotspot_is_called_at_a_clear_frequency_only(listing):
    assert events((60, 500), is_hotspot=True, **listing)["somatic_tumor"] > 0.95
    assert events((8, 500), is_hotspot=True, **listing)["shared_noise"] > 0.95


@pytest.mark.parametrize("listing", [PLAIN, at(0.48, share=0.4)], ids=["plain list", "with the rate of its carriers"])
def test_a_listed_snp_stays_germline(listing):
    assert events((15, 30), **listing)["germline_het"] > 0.95
    assert events((18, 40), (13, 30), **listing)["germline_het"] > 0.95


def test_a_panel_never_lowers_the_usual_background():
    stutter = {"error_rate": 0.01, "error_spread": 2.0}
    unlisted = events((45, 300), (0, 10), **stutter)["somatic_tumor"]
    assert events((45, 300), (0, 10), **stutter, **at(0.002))["somatic_tumor"] == pytest.approx(unlisted, rel=0.05)


def test_listed_artifacts_do_not_raise_the_fitted_rate_of_somatic_variants():
    default = default_prior()

    def somatic_rate(**listing):
        calls = calls_of([(24, 400)] * 200, [(0, 30)] * 200, **listing)
        return fit_prior([fitting_rows(calls, default)], default, 1e5, None).rates[:, 0].sum()

    assert somatic_rate() > 100 * default.rates[:, 0].sum()
    assert somatic_rate(**at(0.04)) == pytest.approx(default.rates[:, 0].sum(), rel=0.05)


def test_an_allele_that_is_not_listed_is_untouched_by_those_that_are():
    calls = calls_of(
        [(24, 400)] * 2, [None] * 2, panel_share=np.array([1, np.nan]), panel_rate=np.array([0.05, np.nan])
    )
    somatic = decide(calls, default_prior(["tumor"])).events["somatic_tumor"]
    assert somatic[1] == pytest.approx(events((24, 400))["somatic_tumor"])
