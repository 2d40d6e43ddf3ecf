"""Posteriors and estimates against sums over a fine grid."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.special import logsumexp

from tests.posterior.made_up import calls_of, default_prior, exact_log_likelihood, midpoints
from thetascope.model.posterior.decide import decide
from thetascope.model.scenario.built_in import TUMOR_AND_NORMAL
from thetascope.model.vocabulary import ARTIFACT_CAUSES

counts = st.integers(1, 80).flatmap(lambda depth: st.tuples(st.integers(0, depth), st.just(depth)))


def paper_posteriors(tumor, normal, purity):
    def log_integral(theta_h, theta_c):
        joint = exact_log_likelihood(normal, theta_h) + exact_log_likelihood(
            tumor, purity * theta_c + (1 - purity) * theta_h
        )
        return logsumexp(joint) - math.log(joint.size)

    theta_c = midpoints(1, 1500)
    logs = [log_integral(theta_h, theta_c) for theta_h in (0, 0.5, 1)]
    logs += [log_integral(midpoints(0.5, 400)[:, None], theta_c) + math.log(0.5), 0, -np.inf]
    return np.exp(logs - logsumexp(logs))


def events(calls, prior):
    return {event: probabilities.item() for event, probabilities in decide(calls, prior).events.items()}


def under_uniform_prior(tumor, normal, purity):
    """Without artifacts, which the paper's six events lack."""
    prior = default_prior(purity=purity, prior="uniform")
    prior.rates[:, len(prior.scenario.events) :] = 0
    return np.array(list(events(calls_of([tumor], [normal]), prior).values()))


def contradict_each_other(tumor, normal, purity):
    """No θc gives the tumor a share of variant reads near its own."""
    lowest = (1 - purity) * normal[0] / normal[1]
    return not lowest - 0.25 < tumor[0] / tumor[1] < lowest + purity + 0.25


@example((0, 80), (30, 30), 0.2)
@given(counts, counts, st.sampled_from([0.2, 0.75, 1.0]))
def test_the_uniform_prior_gives_the_integrals_of_the_paper(tumor, normal, purity):
    found = under_uniform_prior(tumor, normal, purity)
    # The integral then lies in the tails of both curves, where their points are far apart.
    tolerance = 0.1 if contradict_each_other(tumor, normal, purity) else 0.01
    assert found == pytest.approx(paper_posteriors(tumor, normal, purity), abs=tolerance)
    assert found.sum() == pytest.approx(1)


def test_small_error_probabilities_keep_their_digits():
    found = under_uniform_prior((15, 40), (0, 30), 0.75)
    assert np.log(found[:5]) == pytest.approx(np.log(paper_posteriors((15, 40), (0, 30), 0.75)[:5]), abs=0.1)


@pytest.mark.parametrize("tumor", [(0, 40), (3, 40), (15, 40), (40, 40), (25, 5000), (3000, 10_000)])
@pytest.mark.parametrize("purity", [0.5, 1.0])
def test_the_estimate_is_the_mode_and_the_interval_holds_nine_tenths(tumor, purity):
    decisions = decide(calls_of([tumor], [(0, 300)]), default_prior(purity=purity))
    estimate, low, high = decisions.estimates["tumor"][0].tolist()
    grid = midpoints(1, 200_000)
    logs = exact_log_likelihood(tumor, purity * grid)
    assert estimate == pytest.approx(grid[logs.argmax()], abs=0.02 * (high - low))
    assert np.exp(logs - logsumexp(logs))[(grid >= low) & (grid <= high)].sum() == pytest.approx(0.9, abs=0.01)


def test_a_germline_variant_is_estimated_with_the_healthy_cells_taken_out():
    decisions = decide(calls_of([(150, 200), (100, 200)], [(50, 100)] * 2), default_prior(purity=0.5))
    assert decisions.estimates["tumor"][:, 0] == pytest.approx([1, 0.5], abs=0.01)
    assert decisions.estimates["normal"][0, 0] == pytest.approx(0.5, abs=0.01)
    assert decisions.loh.tolist() == [True, False]


def test_without_reads_there_is_no_estimate():
    decisions = decide(calls_of([(0, 0)], [(0, 0)]), default_prior())
    assert np.isnan(decisions.estimates["tumor"]).all()
    assert decisions.events["absent"][0] > 0.99


def test_the_shares_of_each_event_sum_to_one():
    for event in TUMOR_AND_NORMAL.events:
        assert sum(region.share for region in event.regions) == pytest.approx(1)


def test_a_normal_alone_is_never_somatic_in_the_tumor():
    prior = default_prior(["normal"], prior="uniform")
    assert events(calls_of([None], [(0, 30)]), prior)["somatic_tumor"] == 0
    assert events(calls_of([None], [(15, 30)]), prior)["germline_het"] > 0.7


def test_a_common_allele_is_germline_where_an_unlisted_one_is_somatic():
    prior = default_prior(population_af="gnomad.vcf")
    assert events(calls_of([(20, 40)], [(0, 8)]), prior)["somatic_tumor"] > 0.8
    assert events(calls_of([(20, 40)], [(0, 8)], population_af=0.2), prior)["germline_het"] > 0.99


def test_a_slightly_skewed_heterozygote_stays_germline_at_great_depth():
    assert events(calls_of([(2300, 5000)], [(2250, 5000)]), default_prior())["germline_het"] > 0.99


def test_without_a_normal_a_rare_variant_is_somatic_and_a_balanced_one_germline():
    prior = default_prior(["tumor"])
    assert events(calls_of([(30, 3000)], [None]), prior)["somatic_tumor"] > 0.99
    assert events(calls_of([(1500, 3000)], [None]), prior)["germline_het"] > 0.99


def test_an_amplified_somatic_variant_may_show_above_the_purity():
    assert events(calls_of([(350, 500)], [(0, 30)]), default_prior(purity=0.4))["somatic_tumor"] > 0.99


def test_without_a_normal_an_inferred_genotype_leaves_the_cancer_cells_their_reads():
    decisions = decide(calls_of([(131, 562)], [None], population_af=0.3), default_prior(["tumor"], purity=0.55))
    assert decisions.events["germline_het"][0] > 0.9
    assert decisions.estimates["tumor"][0, 0] == pytest.approx(131 / 562, abs=0.005)


def test_a_hotspot_needs_less_evidence_the_shorter_its_list_is():
    def probability(is_hotspot, count):
        prior = replace(default_prior(), hotspot_count=count)
        return events(calls_of([(2, 40)], [(0, 60)], is_hotspot=is_hotspot), prior)["somatic_tumor"]

    assert probability(False, 100) < 0.1
    assert probability(True, 100) > 0.7
    assert probability(False, 100) < probability(True, 100_000) < 0.5


def test_the_normal_overrules_a_hotspot_however_rare_its_kind_of_allele_is():
    calls = calls_of([(20, 56)], [(6, 14)], is_hotspot=True)._replace(class_share=np.array([1e-5]))
    assert events(calls, replace(default_prior(), hotspot_count=1))["somatic_tumor"] < 0.01


def test_a_homozygote_with_a_few_stray_reference_reads_stays_homozygous_at_great_depth():
    assert events(calls_of([(4750, 5000)], [(4750, 5000)]), default_prior())["germline_hom"] > 0.99


def test_an_allele_that_a_pure_tumor_has_lost_altogether_is_still_germline():
    assert events(calls_of([(0, 5000)], [(2, 3)]), default_prior())["germline_het"] > 0.8


def test_without_a_normal_nothing_is_subclonal_in_it_and_no_heterozygosity_is_lost():
    decisions = decide(calls_of([(900, 1000)], [None], population_af=0.01), default_prior(["tumor"], purity=0.8))
    assert decisions.events["germline_het"][0] > 0.8
    assert (decisions.events["somatic_normal"][0], decisions.loh[0]) == (0, False)


@pytest.mark.parametrize(("theta_c", "other"), [(0.5, 0.7), (0.01, 0.3), (0.98, 0.7)], ids=["clonal", "rare", "all"])
def test_by_default_a_variant_is_more_believable_at_the_frequencies_that_tumors_have(theta_c, other):
    regions = TUMOR_AND_NORMAL.events[0].regions

    def density(frequency):
        ranges = ((region.share, *region.ranges["cancer"]) for region in regions)
        return next(share / (high - low) for share, low, high in ranges if low <= frequency < high)

    assert density(theta_c) > 2 * density(other)


def with_sign_of(cause, calls, prior, lead):
    """The cause explains the reads this much better than a somatic variant, in natural logs."""
    grid = midpoints(1, 1000)
    as_variant = logsumexp(exact_log_likelihood((5, 100), grid)) - math.log(len(grid))
    calls.artifact_evidence[:, list(ARTIFACT_CAUSES).index(cause)] = as_variant + lead
    return events(calls, prior)


def test_a_slight_orientation_bias_is_damage_after_formalin_only():
    fresh, fixed = (
        with_sign_of("f1r2_orientation", calls_of([(5, 100)], [(0, 50)]), default_prior(preset=preset), lead=1)
        for preset in ("wgs", "ffpe")
    )
    assert fresh["somatic_tumor"] > 0.5 > fixed["somatic_tumor"]
