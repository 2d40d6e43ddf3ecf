"""Variants and noise on sites whose samples share a background."""

import numpy as np
import pytest
from scipy.stats import weibull_min

from tests.posterior.made_up import calls_of, default_prior
from thetascope.model.posterior.background import LEVELS, usual_background
from thetascope.model.posterior.classes import REPEAT_INDEL
from thetascope.model.posterior.decide import decide


def events(tumor, normal, is_repeat=False, **noise):
    calls = calls_of([tumor], [normal], **noise)
    if is_repeat:
        calls.variant_class[0] = REPEAT_INDEL
    prior = default_prior(["tumor", "normal"] if normal else ["tumor"])
    return {event: values.item() for event, values in decide(calls, prior).events.items()}


@pytest.mark.parametrize("spread", [0.5, 1.0, 2.0])
def test_the_levels_hold_the_sites_that_lie_above_their_kind(spread):
    mean = 0.01
    rates = weibull_min(1 / spread, scale=mean / weibull_min(1 / spread).mean())
    above = rates.sf(mean + LEVELS[:2, 0] * (1 - mean)).mean()
    assert usual_background(np.array([mean]), np.array([spread])).sum() == pytest.approx(above, abs=1e-3)


def test_a_little_in_both_samples_is_a_noisy_site():
    assert events((12, 200), (10, 200))["artifact"] > 0.9


def test_noise_does_not_explain_a_heterozygote():
    assert events((100, 200), (100, 200))["artifact"] < 1e-6


@pytest.mark.parametrize(("tumor", "normal"), [((70, 200), (8, 200)), ((450, 1000), (10, 1000))], ids=["4%", "1%"])
def test_a_trace_in_the_normal_hides_no_clear_variant(tumor, normal):
    assert events(tumor, normal)["somatic_tumor"] > 0.8


def test_a_faint_variant_is_seen_in_a_deep_tumor_beside_an_ordinary_normal():
    assert events((23, 460), (0, 37))["somatic_tumor"] > 0.75


def test_where_sites_differ_much_a_faint_indel_is_one_of_the_noisy():
    alike, differing = (events((12, 300), (0, 20), error_rate=1e-3, error_spread=spread) for spread in (0.3, 2.5))
    assert alike["somatic_tumor"] > 0.5
    assert differing["somatic_tumor"] < 0.01


def test_a_variant_stands_out_from_the_usual_background_that_the_normal_shows():
    counts = (160, 400), (48, 400)
    assert events(*counts, error_rate=0.05, error_spread=1.0)["somatic_tumor"] > 10 * events(*counts)["somatic_tumor"]


def test_in_a_lone_sample_a_few_fragments_in_a_thousand_may_be_noise():
    assert events((20, 6000), None)["somatic_tumor"] < 0.5


def test_in_a_lone_sample_only_a_repeat_is_taken_to_be_noisy():
    assert events((9, 300), None)["artifact"] < 1e-3
    assert events((9, 300), None, is_repeat=True)["artifact"] > 0.9
