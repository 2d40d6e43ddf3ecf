"""Tumor in the normal and another person's DNA, on counts drawn with known shares."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import logsumexp

from tests.posterior.made_up import calls_of, default_prior, exact_log_likelihood, midpoints
from thetascope.model.posterior.boxes import region_ranges
from thetascope.model.posterior.contamination import estimate_contamination
from thetascope.model.posterior.decide import decide
from thetascope.model.posterior.factors import log_factors_of
from thetascope.model.posterior.prior import Prior
from thetascope.model.posterior.tumor_in_normal import estimate_tumor_in_normal
from thetascope.model.settings import Settings
from thetascope.model.vocabulary import ARTIFACT_CAUSES

CLEAN = default_prior()
DEPTH = 80


def drawn(frequencies, seed=0):
    return [(alt, DEPTH) for alt in np.random.default_rng(seed).binomial(DEPTH, frequencies)]


def traces_of(theta_c, shares):
    calls = calls_of(drawn(theta_c), drawn(np.multiply(shares, theta_c), seed=1))
    return estimate_tumor_in_normal(calls, CLEAN, CLEAN, 1e6, DEPTH)


@pytest.mark.parametrize("share", [0.03, 0.1, 0.25])
def test_tumor_in_the_normal_is_estimated(share):
    estimate = traces_of([0.5, 0.25] * 40, share)
    assert estimate.value == pytest.approx(share, rel=0.3)
    assert estimate.low <= share <= estimate.high


def test_a_clean_normal_gets_none_and_an_upper_end():
    estimate = traces_of([0.5] * 40, 0.0005)
    assert (estimate.value, estimate.low, estimate.doubt) == (0, 0, "")
    assert 0 < estimate.high < 0.02


def test_two_variants_cannot_tell():
    assert "takes 3 somatic variants" in traces_of([0.5] * 2, 0.1).doubt


def test_with_the_share_a_variant_that_the_normal_shows_is_somatic():
    calls = calls_of([(16, 80)], [(4, 80)])
    mixed = replace(CLEAN, scenario=CLEAN.scenario.with_tumor_in_normal(0.2))
    assert decide(calls, CLEAN).events["somatic_tumor"][0] < 0.5
    assert decide(calls, mixed).events["somatic_tumor"][0] > 0.9


@pytest.mark.parametrize(("tumor", "normal"), [((30, 80), (4, 80)), ((300, 1000), (60, 1000))])
def test_the_integral_with_tumor_in_the_normal_equals_the_sum_over_a_grid(tumor, normal):
    scenario = CLEAN.scenario.with_purity(0.7).with_tumor_in_normal(0.15)
    found = log_factors_of(calls_of([tumor], [normal]), scenario).hypotheses[0]
    expected = []
    for (low, high), (_, highest_theta_h) in region_ranges(scenario):
        if highest_theta_h == 0:
            theta_c = low + midpoints(high - low, 200)
            logs = exact_log_likelihood(tumor, 0.7 * theta_c) + exact_log_likelihood(normal, 0.15 * theta_c)
            expected.append(logsumexp(logs) - np.log(len(logs)))
    assert logsumexp(found[: len(expected)]) == pytest.approx(logsumexp(expected), abs=0.15)


def stranger_of(share, sites=150, odd_sites=0):
    """At the patient's homozygous SNPs, a stranger has the other allele twice, once or not at all."""
    genotypes = np.random.default_rng(2).choice([0, 0.5, 1], sites, p=[1 / 6, 2 / 6, 3 / 6])
    frequencies = [*(1 - share * (1 - genotypes)), *[0.7] * odd_sites]
    return estimate_contamination(calls_of(drawn(frequencies)).curves[:, 0], np.full(len(frequencies), np.nan))


@pytest.mark.parametrize("share", [0.02, 0.05, 0.2])
def test_another_persons_dna_is_estimated(share):
    estimate = stranger_of(share)
    assert estimate.value == pytest.approx(share, rel=0.3)
    assert estimate.low <= share <= estimate.high


def test_a_few_paralogous_sites_are_no_stranger():
    estimate = stranger_of(0, sites=20, odd_sites=2)
    assert (estimate.value, estimate.doubt) == (0, "")


def test_none_is_not_claimed_where_a_large_share_fits_too():
    assert "both none and" in stranger_of(0, sites=20, odd_sites=4).doubt


@pytest.mark.parametrize(("share", "sites", "doubt"), [(0.05, 5, "takes 8"), (0.5, 150, "too many SNPs")])
def test_the_estimate_says_when_it_would_mislead(share, sites, doubt):
    estimate = stranger_of(share, sites)
    assert estimate.value == 0
    assert doubt in estimate.doubt


def with_stranger(tumor, population_af=np.nan, lost_share=0.0):
    settings = Settings("ref.fa", {"tumor": "t.bam", "normal": "n.bam"})
    prior = Prior.default(CLEAN.scenario.with_contamination(0.08, lost_share), settings)
    decisions = decide(calls_of([tumor], [(0, 100)], population_af=population_af), prior)
    return decisions.events["somatic_tumor"][0], decisions.causes[0, list(ARTIFACT_CAUSES).index("contamination")]


def test_an_allele_at_the_strangers_rate_is_the_strangers():
    assert with_stranger((8, 200))[1] > 0.9
    assert with_stranger((60, 200))[0] > 0.99


def test_where_the_tumor_lost_copies_the_stranger_shows_more():
    assert with_stranger((80, 400))[1] < 0.1 < 0.8 < with_stranger((80, 400), lost_share=0.3)[1]


def test_a_population_file_tells_which_alleles_a_stranger_is_likely_to_have():
    listed, _ = with_stranger((26, 200), population_af=0.3)
    unlisted, _ = with_stranger((26, 200))
    assert listed < 0.01 < unlisted
