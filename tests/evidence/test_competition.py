"""Who claims which fragment, from log likelihoods that are stated by hand."""

import numpy as np
import pytest

from thetascope.model.evidence.competition import background_weights
from thetascope.model.evidence.fragment_noise import NOISE
from thetascope.model.evidence.fragments import ALT, FORWARD_STRAND, FRAGMENT, REF, RIVAL
from thetascope.model.evidence.weighing import weigh_fits

THE_RIVAL = 1


def fit(reference=-40.0, allele=-40.0, rival=-40.0, both=-40.0):
    return [[reference, allele], [rival, both]]


def backgrounds_of(*samples, wins_ties=False):
    fits = np.array([fragment for sample in samples for fragment in sample])
    sizes = np.array([len(sample) for sample in samples])
    return background_weights(fits, sizes, np.array([False, wins_ties]))


def rival_share(fragments, **options):
    return backgrounds_of(fragments, **options).weights[0, THE_RIVAL]


def weighed(fits, noise=((1e-6,) * 4,) * 2):
    """The fragments of one sample, whose rival can share a haplotype with the allele."""
    fragments = np.zeros(len(fits), FRAGMENT)
    fragments[["mapq", "strand"]] = (60, FORWARD_STRAND)
    (weights,), is_established = backgrounds_of(fits)
    weigh_fits(fragments, np.array(fits), weights, is_established, np.zeros(2, bool), np.array(list(noise), NOISE), 1.0)
    return fragments


@pytest.mark.parametrize("carriers", [[30], [30, 0], [30, 0, 80]], ids=["one", "two", "three"])
def test_each_of_any_number_of_samples_gets_its_own_shares(carriers):
    samples = [[fit(rival=0)] * count + [fit(reference=0)] * (100 - count) for count in carriers]
    weights, is_established = backgrounds_of(*samples)
    assert weights[:, THE_RIVAL] == pytest.approx(np.array(carriers) / 100, abs=0.01)
    assert weights.sum(axis=1) == pytest.approx(1)
    assert is_established.all()


def test_the_claims_of_all_samples_together_establish_a_rival():
    plain = [fit(reference=0)] * 5
    carrier = [*plain, fit(rival=0)]
    assert backgrounds_of(plain, plain, carrier).is_established.tolist() == [True, False]
    assert backgrounds_of(carrier, plain, carrier).is_established.tolist() == [True, True]


def test_a_sample_without_fragments_rules_out_no_background():
    weights, _ = backgrounds_of([fit(rival=0)] * 9, [], [fit(reference=0)] * 9)
    assert weights[1].tolist() == [0.5, 0.5]


def test_one_stray_fragment_cannot_hand_the_reads_of_the_allele_to_a_rival():
    leaning_to_allele = [fit(allele=0, rival=-2)] * 20
    stray = fit(reference=-300, allele=-200, rival=0, both=-200)
    assert rival_share([*leaning_to_allele, stray]) < 0.1


def test_fragments_of_the_reference_have_no_vote():
    leaning_to_allele = [fit(allele=0, rival=-2)] * 20
    nearer_to_rival = [fit(reference=0, rival=-10, allele=-20)] * 20
    assert rival_share(leaning_to_allele + nearer_to_rival) < 0.1


def test_the_better_rival_takes_the_fragments_that_could_be_either():
    assert rival_share([fit(rival=0)] * 5 + [fit(allele=0, rival=-0.5)] * 20) > 0.9


def test_the_reference_keeps_the_fragments_that_a_rival_fits_barely_better():
    assert rival_share([fit(reference=-1, rival=0)] * 20) < 0.1


def test_one_variant_is_preferred_to_two():
    assert rival_share([fit(allele=-1, both=0)] * 20) < 0.1


def test_of_two_spellings_that_fit_alike_exactly_one_gets_the_fragments():
    alike = [fit(allele=0, rival=0)] * 20
    assert rival_share(alike, wins_ties=False) < 0.1
    assert rival_share(alike, wins_ties=True) > 0.9


def test_a_rival_that_one_sample_has_stays_possible_in_another():
    weights, _ = backgrounds_of([fit(rival=0)] * 20, [fit(reference=0)] * 20)
    assert weights[1, THE_RIVAL] > 0.01


def test_a_rival_without_claims_does_not_weaken_the_allele():
    assert (weighed([fit(allele=0, rival=-1)] * 20)["log_ratio"] > 10).all()


def test_the_only_fragment_of_a_rival_is_no_evidence_for_the_allele():
    fragments = weighed([fit(reference=0)] * 20 + [fit(rival=0, allele=-10)])
    assert ALT not in fragments["support"]


def test_a_fragment_counts_for_a_rival_only_if_it_would_pass_for_the_allele():
    beside = fit(rival=0, reference=-20, allele=-30)
    instead = fit(rival=0, reference=-30, allele=-20)
    assert weighed([beside, instead])["support"].tolist() == [REF, RIVAL]


def test_the_likelihoods_equal_the_plain_sums_over_the_backgrounds():
    rng = np.random.default_rng(1)
    fits = rng.uniform(-20, 0, (50, 2, 2))
    noise = rng.uniform(0, 0.1, (2, 4))
    fragments = weighed(fits, map(tuple, noise))
    (weights,), is_established = backgrounds_of(fits)
    assert is_established.all()
    without, having = np.exp(fits).transpose(2, 0, 1)
    loss, gain, _, _ = noise.T
    assert np.exp(fragments["log_ref"]) == pytest.approx(
        ((1 - gain) * without + gain * having) @ weights, abs=0, rel=1e-9
    )
    assert np.exp(fragments["log_alt"]) == pytest.approx(
        (1 - loss[0]) * having @ weights + without @ loss, abs=0, rel=1e-9
    )
