"""Segments of made-up SNPs, and what they do to a call."""

import numpy as np
import pytest

from tests.imbalance.made_up import SPACING, balance_for, segments_for, snps_of
from tests.posterior.made_up import calls_of, default_prior
from thetascope.model.imbalance.balance import (
    BIN_EDGES,
    FREQUENCIES,
    IMBALANCES,
    Balance,
    Vouching,
    known_frequencies,
)
from thetascope.model.imbalance.karyotypes import loss_probabilities
from thetascope.model.inputs.spans import CONTIG_SPAN
from thetascope.model.posterior.decide import decide
from thetascope.model.store.schema import IMBALANCE_WIDTH

KARYOTYPES = [(1, 1), (1, 0), (3, 1), (2, 2), (1, 1), (2, 0)]
INSIDE = 40 * SPACING + SPACING // 2


def imbalances_of(segments):
    return IMBALANCES[segments.likelihoods.argmax(axis=1)]


def test_a_contig_is_cut_where_the_balance_or_the_depth_changes():
    segments = segments_for(snps_of(KARYOTYPES, 0.6, contig_span=80 * SPACING))
    assert segments.snp_counts == pytest.approx([80] * 6, abs=8)
    assert imbalances_of(segments) == pytest.approx([0, 0.214, 0.188, 0, 0, 0.3], abs=0.025)
    assert np.exp(segments.log_depths - segments.log_depths[0]) == pytest.approx([1, 0.7, 1.6, 1.6, 1, 1], rel=0.08)


def test_the_depth_tells_a_loss_from_a_gain_of_the_same_balance():
    segments = segments_for(snps_of(KARYOTYPES, 0.6))
    assert loss_probabilities(segments, 0.6) == pytest.approx([0, 1, 0, 0, 0, 1], abs=0.1)


def test_a_segment_of_few_snps_stays_uncertain():
    segments = segments_for(snps_of([(2, 1)], 0.6, count=2, depth=30))
    assert segments.imbalance_quantiles(0.95) - segments.imbalance_quantiles(0.05) > 0.1
    assert not segments.are_imbalanced.any()


def test_the_snps_that_a_tumor_alone_hides_are_allowed_for():
    segments = segments_for(snps_of([(1, 0)], 0.85, count=3000, depth=40, has_normal=False))
    assert imbalances_of(segments) == pytest.approx([0.37], abs=0.011)


def test_the_scatter_of_the_snps_is_learned_and_not_taken_for_imbalance():
    snps = snps_of([(1, 1)] * 5, 0.6, depth=2000, scatter=0.05)
    assert balance_for(snps).scatter.usual_deviation >= 0.035
    assert not segments_for(snps).are_imbalanced.any()


def test_another_persons_snps_make_no_segments():
    snps = snps_of([(1, 1), (2, 1)], 0.5, count=400, has_normal=False)
    # They come in runs, as the alleles of a haplotype do.
    is_foreign = np.repeat(np.random.default_rng(0).random(400) < 0.4, 2)
    snps.curves[is_foreign] = calls_of([(7, 100), (92, 100)] * (is_foreign.sum() // 2)).curves[:, 0]
    assert imbalances_of(segments_for(snps)) == pytest.approx([0, 0.1], abs=0.025)
    assert balance_for(snps).suggests_stranger
    assert not balance_for(snps_of([(1, 1), (1, 0)], 0.9, has_normal=False)).suggests_stranger


def test_a_short_segment_does_not_erase_the_border_between_its_neighbours():
    snps = snps_of([(2, 2), (1, 1)], 0.9, contig_span=80 * SPACING, depth=300)
    snps.tumor_depths[78:82] /= 4
    assert len(segments_for(snps).starts) == 2


def probability_of_somatic(counts, balance, place, purity=0.6, population_af=np.nan):
    told = balance.told_at(np.array([place])) if balance else np.zeros((1, len(FREQUENCIES)))
    known = known_frequencies(told, np.array([True]), np.array([population_af > 0]), has_normal=False)
    calls = calls_of([counts], [None], imbalance=known, population_af=population_af)
    prior = default_prior(["tumor"], purity, population_af="gnomad.vcf")
    return decide(calls, prior).events["somatic_tumor"].item()


def test_one_frequency_is_somatic_in_a_balanced_segment_and_inherited_in_another():
    balance = balance_for(snps_of([(1, 1), (1, 0)], 0.6, has_normal=False))
    assert probability_of_somatic((150, 500), balance, INSIDE) > 0.8
    assert probability_of_somatic((150, 500), balance, CONTIG_SPAN + INSIDE) < 0.1


def test_a_segment_may_be_further_from_balance_than_the_purity_allows():
    balance = balance_for(snps_of([(4, 0)], 0.6, has_normal=False))
    assert probability_of_somatic((62, 500), balance, INSIDE) < 0.05


def test_a_common_snp_stays_inherited_at_a_frequency_that_nothing_explains():
    assert probability_of_somatic((20, 1000), None, INSIDE, population_af=0.3) < 0.001


def test_a_lone_variant_does_not_vouch_for_itself():
    snps = snps_of([(2, 0)], 0.5, count=1, depth=500, has_normal=False)
    balance = Balance.fitted(snps, Vouching(by_normal=False, by_population=False))
    assert balance.told_at(snps.places).sum() < 0.01


def test_the_table_has_room_for_each_bin():
    assert len(BIN_EDGES) - 1 == IMBALANCE_WIDTH
