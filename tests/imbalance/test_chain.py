"""The chain against a sum over all its paths."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thetascope.model.imbalance.chain import Chain, Track
from thetascope.model.inputs.spans import CONTIG_SPAN

STATES = 3


def made_up(seed, count):
    rng = np.random.default_rng(seed)
    places = np.cumsum(rng.integers(2, 1000, count))
    return Track(places, rng.random((count, STATES)) ** 4 + 1e-6, Chain(rng.dirichlet(np.ones(STATES) * 3), 1 / 500))


def paths_of(track, likelihoods):
    """(states, whether each site begins a segment, probability)"""
    count = len(track.places)
    stays = [0.0, *np.exp(-track.chain.rate * np.diff(track.places))]
    for states, begins in product(product(range(STATES), repeat=count), product((True, False), repeat=count)):
        weight = 1.0
        for site, state in enumerate(states):
            if begins[site]:
                weight *= (1 - stays[site]) * track.chain.shares[state]
            else:
                weight *= stays[site] * (state == states[site - 1])
            weight *= likelihoods[site, state]
        yield states, begins, weight


@given(st.integers(0, 1000), st.integers(1, 4))
def test_the_likelihood_and_the_likeliest_segments_are_those_of_all_paths(seed, count):
    track = made_up(seed, count)
    paths = list(paths_of(track, track.likelihoods))
    assert track.log_likelihood == pytest.approx(np.log(sum(weight for *_, weight in paths)))
    _, begins, _ = max(paths, key=lambda path: path[2])
    assert track.first_sites().tolist() == np.flatnonzero(begins).tolist()


@given(st.integers(0, 1000), st.integers(0, 3))
def test_the_beliefs_at_a_site_leave_its_own_reads_out(seed, site):
    track = made_up(seed, 4)
    others = track.likelihoods.copy()
    others[site] = 1
    expected = np.zeros(STATES)
    for states, _, weight in paths_of(track, others):
        expected[states[site]] += weight
    assert track.beliefs_at(track.places[[site]], 1)[0] == pytest.approx(expected / expected.sum())


def test_nothing_is_known_of_another_contig():
    track = made_up(0, 4)
    assert track.beliefs_at(track.places + CONTIG_SPAN, 1) == pytest.approx(np.tile(track.chain.shares, (4, 1)))


def test_the_length_of_the_segments_is_learned():
    states = np.repeat(np.random.default_rng(0).integers(0, 20, 100), 50)
    track = Track.fitted(np.arange(len(states)) * 10_000, np.eye(20)[states] + 1e-3, np.full(20, 1 / 20))
    assert 1 / track.chain.rate == pytest.approx(500_000, rel=0.25)
