"""The stored curve against the model written out in full."""

import math
from itertools import product

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thetascope.model.evidence.fragments import FORWARD_STRAND, FRAGMENT, REVERSE_STRAND, set_likelihoods
from thetascope.model.evidence.locus import SampleEvidence
from thetascope.model.likelihood.artifacts import bias_curve
from thetascope.model.likelihood.curve import WIDTH, curve_of, log_likelihood
from thetascope.model.store.schema import CURVE_WIDTH

likelihoods = st.floats(-12, 0).map(math.exp)
reads = st.tuples(
    likelihoods, likelihoods, st.sampled_from([0, 3, 20, 60]), st.sampled_from([FORWARD_STRAND, REVERSE_STRAND])
)


def evidence_of(observations, sampling_probability):
    fragments = np.zeros(len(observations), FRAGMENT).view(np.recarray)
    for fragment, (absent, present, mapq, strand) in zip(fragments, observations, strict=True):
        fragment.mapq, fragment.strand = mapq, strand
        set_likelihoods(fragment, absent, present, 0.0, sampling_probability)
    return SampleEvidence(None, fragments, 0, sampling_probability, None)


def enumerated(observations, theta_h, theta_c, purity, tau, only_strand):
    """Sum over every joint state of: placed rightly (ω), from a cancer cell, from a variant copy (ξ)."""
    seen = (purity * theta_c + (1 - purity) * theta_h) * (tau - 1) + 1
    total = 0.0
    for states in product(product([False, True], repeat=3), repeat=len(observations)):
        term = 1.0
        for (absent, present, mapq, strand), (placed, cancer, variant) in zip(observations, states, strict=True):
            possible = only_strand in (None, strand)
            theta = (theta_c if cancer else theta_h) * possible
            origin = (purity if cancer else 1 - purity) * (theta if variant else 1 - theta)
            origin *= (tau if variant else 1) / (seen if possible else 1)
            # A variant copy's likelihood is spread over τ times as many fragments.
            here = present / tau if variant else absent
            misplaced = 10 ** (-mapq / 10)
            term *= origin * ((1 - misplaced) * here if placed else misplaced * (absent + present) / 2)
        total += term
    return total


@given(
    st.lists(reads, min_size=1, max_size=3),
    st.sampled_from([0, 0.2, 0.5, 1]),
    st.floats(0.001, 1),
    st.floats(0.1, 1),
    st.sampled_from([0.4, 1, 1.6]),
    st.sampled_from([None, FORWARD_STRAND, REVERSE_STRAND]),
)
def test_the_curve_equals_the_sum_over_all_latent_states(observations, theta_h, theta_c, purity, tau, only_strand):
    evidence = evidence_of(observations, tau)
    if only_strand:
        curve = bias_curve(evidence, "forward_strand" if only_strand == FORWARD_STRAND else "reverse_strand")
    else:
        curve = curve_of(evidence.fragments["log_ratio"], tau)
    ratio = enumerated(observations, theta_h, theta_c, purity, tau, only_strand) / enumerated(
        observations, 0, 0, 1, tau, None
    )
    frequency = purity * theta_c + (1 - purity) * theta_h
    assert log_likelihood(curve, [frequency])[0] == pytest.approx(math.log(ratio), abs=0.02, rel=0.01)


@pytest.mark.parametrize(("depth", "alt"), [(30, 0), (40, 3), (40, 40), (5000, 25), (100_000, 500), (100_000, 50_000)])
def test_the_resolution_follows_the_depth(depth, alt):
    curve = curve_of(np.where(np.arange(depth) < alt, 8.0, -8.0), 1.0)
    peak = (alt + 1) / (depth + 2)
    frequencies = np.clip(peak + np.linspace(-4, 4, 17) * math.sqrt(peak * (1 - peak) / depth), 0, 1)
    exact = [
        float(alt * mpmath.log(1 - f + f * mpmath.e**8) + (depth - alt) * mpmath.log(1 - f + f * mpmath.e**-8))
        for f in map(mpmath.mpf, frequencies.tolist())
    ]
    assert log_likelihood(curve, frequencies) == pytest.approx(exact, abs=0.05)


def test_extreme_ratios_and_no_reads_stay_finite():
    for ratios in ([], [50.0] * 200, [-50.0] * 200):
        assert np.isfinite(log_likelihood(curve_of(np.array(ratios), 1.0), [0, 1e-9, 0.5, 1])).all()
    assert log_likelihood(curve_of(np.array([]), 1.0), [0.3])[0] == 0


def test_the_table_has_room_for_a_curve():
    assert WIDTH == CURVE_WIDTH
