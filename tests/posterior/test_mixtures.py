"""The integral over a box, for any samples and mixtures, against a sum over a fine grid."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logsumexp

from tests.posterior.made_up import calls_of, exact_log_likelihood, midpoints
from thetascope.model.posterior.boxes import mixing_of, region_parts
from thetascope.model.posterior.decide import decide
from thetascope.model.posterior.integration import integrate_boxes
from thetascope.model.posterior.prior import Prior
from thetascope.model.scenario.parts import Event, FrequencyRegion, Population, Sample
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.settings import Settings

MIXTURES = {
    "one sample": {"a": {"a": 1}},
    "unrelated": {"a": {"a": 1}, "b": {"b": 1}, "c": {"c": 1}},
    "two tumors": {"a": {"a": 0.7, "b": 0.3}, "b": {"b": 1}, "c": {"c": 0.4, "b": 0.6}},
    "each in the other": {"a": {"a": 0.7, "b": 0.3}, "b": {"b": 0.9, "a": 0.1}},
    "a stranger in a tumor": {"a": {"a": 0.6, "b": 0.3, "c": 0.1}, "b": {"b": 1}, "c": {"c": 1}},
    "a chain": {"a": {"a": 1}, "b": {"b": 0.8, "a": 0.2}, "c": {"c": 0.7, "b": 0.3}},
}
ranges = st.sampled_from([(0, 0), (0.5, 0.5), (1, 1), (0, 0.5), (0.1, 0.3), (0, 1)])


def scenario_of(mixtures, box):
    samples = tuple(
        Sample(name, Population(name, name, f"theta_{name}"), mixture) for name, mixture in mixtures.items()
    )
    return Scenario(samples, (Event("inside", "Inside", (FrequencyRegion(dict(zip(mixtures, box, strict=False))),)),))


def log_mean_on_grid(mixtures, box, counts):
    axes = [low + midpoints(high - low, 100 if low < high else 1) for low, high in box]
    theta = dict(zip(mixtures, np.meshgrid(*axes, sparse=True), strict=True))
    joint = 0
    for mixture, of_sample in zip(mixtures.values(), counts, strict=True):
        shown = sum(weight * theta[cells] for cells, weight in mixture.items())
        joint = joint + exact_log_likelihood(of_sample, shown)
    return logsumexp(joint) - math.log(joint.size)


@pytest.mark.parametrize("name", MIXTURES)
@given(st.lists(ranges, min_size=3, max_size=3), st.integers(0, 2**32))
def test_the_integral_equals_the_sum_over_a_grid(name, box, seed):
    mixtures, rng = MIXTURES[name], np.random.default_rng(seed)
    box = box[: len(mixtures)]
    truth = {cells: rng.uniform(*ends) for cells, ends in zip(mixtures, box, strict=True)}
    shown = [sum(weight * truth[cells] for cells, weight in mixture.items()) for mixture in mixtures.values()]
    counts = [(rng.binomial(40, min(frequency, 1)), 40) for frequency in shown]
    scenario = scenario_of(mixtures, box)
    found = integrate_boxes(
        calls_of(*([each] for each in counts)).curves, mixing_of(scenario), region_parts(scenario).boxes
    )
    assert found[0, 0] == pytest.approx(log_mean_on_grid(mixtures, box, counts), abs=0.05)


@pytest.mark.parametrize("own", [(0.5, 0), (0.6, 0.2)])
def test_samples_that_hold_each_others_cells_get_their_own_frequencies(own):
    mixtures = {"a": {"a": 0.5, "b": 0.5}, "b": {"a": 0.2, "b": 0.8}}
    shown = [mixture["a"] * own[0] + mixture["b"] * own[1] for mixture in mixtures.values()]
    calls = calls_of(*([(round(2000 * frequency), 2000)] for frequency in shown))
    prior = Prior.default(scenario_of(mixtures, [(0, 1), (0, 1)]), Settings("ref.fa", {"a": "a.bam", "b": "b.bam"}))
    estimates = decide(calls, prior).estimates
    assert [estimates[sample][0, 0] for sample in "ab"] == pytest.approx(own, abs=0.01)
