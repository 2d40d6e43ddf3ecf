"""Who claims which fragment, from log likelihoods that are stated by hand."""

import numpy as np
import pytest

from thetascope.model.evidence.competition import background_weights

RIVAL = 1


def fit(reference=-40.0, allele=-40.0, rival=-40.0, both=-40.0):
    return [[reference, allele], [rival, both]]


def backgrounds_of(*samples, wins_ties=False):
    fits = np.array([fragment for sample in samples for fragment in sample])
    sizes = np.array([len(sample) for sample in samples])
    return background_weights(fits, sizes, np.array([False, wins_ties]))


def rival_share(fragments, **options):
    return backgrounds_of(fragments, **options).weights[0, RIVAL]


@pytest.mark.parametrize("carriers", [[30], [30, 0], [30, 0, 80]], ids=["one", "two", "three"])
def test_each_of_any_number_of_samples_gets_its_own_shares(carriers):
    samples = [[fit(rival=0)] * count + [fit(reference=0)] * (100 - count) for count in carriers]
    weights, is_established = backgrounds_of(*samples)
    assert weights[:, RIVAL] == pytest.approx(np.array(carriers) / 100, abs=0.01)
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
