"""Posteriors and estimates against sums over a fine grid."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logsumexp

from tests.posterior.made_up import LOG_RATIO, calls_of
from thetascope.model.posterior.decide import decide
from thetascope.model.posterior.events import BOXES
from thetascope.model.posterior.prior import Prior
from thetascope.model.settings import Settings
from thetascope.model.vocabulary import EVENTS

PAIR = Settings("ref.fa", "t.bam", "n.bam")
UNIFORM = Prior.default(Settings("ref.fa", "t.bam", "n.bam", prior="uniform"))
counts = st.integers(1, 80).flatmap(lambda depth: st.tuples(st.integers(0, depth), st.just(depth)))


def exact(counts, frequency):
    alt, depth = counts
    ratio = math.exp(LOG_RATIO)
    return alt * np.log1p(frequency * (ratio - 1)) + (depth - alt) * np.log1p(frequency * (1 / ratio - 1))


def midpoints(high, count):
    return (np.arange(count) + 0.5) / count * high


def paper_posteriors(tumor, normal, purity):
    def log_integral(theta_h, theta_c):
        joint = exact(normal, theta_h) + exact(tumor, purity * theta_c + (1 - purity) * theta_h)
        return logsumexp(joint) - math.log(joint.size)

    theta_c = midpoints(1, 1500)
    logs = [log_integral(theta_h, theta_c) for theta_h in (0, 0.5, 1)]
    logs += [log_integral(midpoints(0.5, 400)[:, None], theta_c) + math.log(0.5), 0, -np.inf]
    return np.exp(logs - logsumexp(logs))


def events(calls, prior, purity=1.0):
    return dict(zip(EVENTS, decide(calls, prior, purity).events[0], strict=True))


@given(counts, counts, st.sampled_from([0.2, 0.75, 1.0]))
def test_the_uniform_prior_gives_the_integrals_of_the_paper(tumor, normal, purity):
    found = decide(calls_of([tumor], [normal]), UNIFORM, purity).events[0]
    assert found == pytest.approx(paper_posteriors(tumor, normal, purity), abs=0.01)
    assert found.sum() == pytest.approx(1)


def test_small_error_probabilities_keep_their_digits():
    found = decide(calls_of([(15, 40)], [(0, 30)]), UNIFORM, 0.75).events[0]
    assert np.log(found[:5]) == pytest.approx(np.log(paper_posteriors((15, 40), (0, 30), 0.75)[:5]), abs=0.1)


@pytest.mark.parametrize("tumor", [(0, 40), (3, 40), (15, 40), (40, 40), (25, 5000), (3000, 10_000)])
@pytest.mark.parametrize("purity", [0.5, 1.0])
def test_the_estimate_is_the_mode_and_the_interval_holds_nine_tenths(tumor, purity):
    estimate, low, high = decide(calls_of([tumor], [(0, 300)]), Prior.default(PAIR), purity).theta_c[0].tolist()
    grid = midpoints(1, 200_000)
    logs = exact(tumor, purity * grid)
    assert estimate == pytest.approx(grid[logs.argmax()], abs=0.02 * (high - low))
    assert np.exp(logs - logsumexp(logs))[(grid >= low) & (grid <= high)].sum() == pytest.approx(0.9, abs=0.01)


def test_a_germline_variant_is_estimated_with_the_healthy_cells_taken_out():
    decisions = decide(calls_of([(150, 200)], [(50, 100)]), Prior.default(PAIR), 0.5)
    assert decisions.theta_c[0, 0] == pytest.approx(1, abs=0.01)
    assert decisions.theta_h[0, 0] == pytest.approx(0.5, abs=0.01)
    assert decisions.loh[0]


def test_without_reads_there_is_no_estimate():
    decisions = decide(calls_of([(0, 0)], [(0, 0)]), Prior.default(PAIR), 1.0)
    assert np.isnan(decisions.theta_c).all()
    assert decisions.events[0, list(EVENTS).index("absent")] > 0.99


def test_the_shares_of_each_event_sum_to_one():
    for event in {box.event for box in BOXES}:
        assert sum(box.usual_share for box in BOXES if box.event == event) == pytest.approx(1)


def test_a_normal_alone_is_never_somatic_in_the_tumor():
    prior = Prior.default(Settings("ref.fa", normal="n.bam", prior="uniform"))
    assert events(calls_of([None], [(0, 30)]), prior)["somatic_tumor"] == 0
    assert events(calls_of([None], [(15, 30)]), prior)["germline_het"] > 0.7


def test_a_common_allele_is_germline_where_an_unlisted_one_is_somatic():
    prior = Prior.default(Settings("ref.fa", "t.bam", "n.bam", population_af="gnomad.vcf"))
    assert events(calls_of([(20, 40)], [(0, 8)]), prior)["somatic_tumor"] > 0.8
    assert events(calls_of([(20, 40)], [(0, 8)], population_af=0.2), prior)["germline_het"] > 0.99


def test_a_slightly_skewed_heterozygote_stays_germline_at_great_depth():
    assert events(calls_of([(2300, 5000)], [(2250, 5000)]), Prior.default(PAIR))["germline_het"] > 0.99


def test_without_a_normal_a_rare_variant_is_somatic_and_a_balanced_one_germline():
    prior = Prior.default(Settings("ref.fa", "t.bam"))
    assert events(calls_of([(30, 3000)], [None]), prior)["somatic_tumor"] > 0.99
    assert events(calls_of([(1500, 3000)], [None]), prior)["germline_het"] > 0.99
