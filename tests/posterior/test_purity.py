"""The purity, from made-up somatic variants and segments."""

import numpy as np
import pytest

from tests.imbalance.made_up import ANEUPLOID, DOUBLED, segments_for, snps_of
from tests.posterior.made_up import calls_of
from thetascope.model.imbalance.segments import Segments
from thetascope.model.likelihood.curve import PEAK
from thetascope.model.posterior.purity import SomaticVariants, estimate_purity


def variants_at(frequencies, depth, place=0):
    alts = np.random.default_rng(1).binomial(depth, frequencies)
    seen = [(alt, depth) for alt in alts if alt >= 3]
    curves = calls_of(seen).curves[:, 0]
    return SomaticVariants(
        curves=curves,
        **{
            name: np.full(len(seen), value)
            for name, value in [("places", place), ("depths", depth), ("log_rivals", -np.inf), ("are_clear", True)]
        },
    )


NO_VARIANTS = SomaticVariants(*(column[:0] for column in variants_at([0.5], 100)))


def from_variants(frequencies, depth):
    return estimate_purity(variants_at(frequencies, depth), Segments.none())


@pytest.mark.parametrize("purity", [0.3, 0.6, 1.0])
def test_purity_comes_from_the_clonal_group_even_when_subclones_outnumber_it(purity):
    estimate = from_variants(purity * np.repeat([0.5, 0.25, 0.1], 100), 100)
    assert estimate.value == pytest.approx(purity, abs=0.05)
    assert estimate.low <= purity <= estimate.high
    assert "fewest copies" in estimate.notice()


def test_a_handful_of_frequent_variants_does_not_make_all_others_a_subclone():
    assert from_variants([0.2] * 300 + [0.4] * 8, 150).value == pytest.approx(0.4, abs=0.03)


def test_variants_on_both_copies_do_not_pass_for_the_clonal_group():
    frequencies = 0.4 * np.repeat([0.5, 0.6, 0.7, 0.8, 0.9], [280, 10, 10, 10, 10])
    snps = snps_of([(1, 1)] * 10, 0.4, count=300)
    estimate = estimate_purity(variants_at(frequencies, 1000, place=snps.places[5]), segments_for(snps))
    assert estimate.value == pytest.approx(0.4, abs=0.02)


def test_one_stray_variant_cannot_veto_the_purity():
    assert from_variants([0.15] * 40 + [0.9], 1000).value == pytest.approx(0.3, abs=0.03)


def test_purity_says_when_too_many_values_fit():
    assert "anything from" in from_variants(np.linspace(0.1, 0.4, 12), 30).doubt


@pytest.mark.parametrize(("frequencies", "depth"), [([0.3] * 5, 5000), ([0.05] * 300, 30)], ids=["few", "faint"])
def test_purity_says_when_the_data_cannot_tell(frequencies, depth):
    estimate = from_variants(frequencies, depth)
    assert estimate.value == 1
    assert estimate.notice().startswith("The data cannot tell the purity")


@pytest.mark.parametrize("has_normal", [True, False])
@pytest.mark.parametrize("karyotypes", [ANEUPLOID, DOUBLED], ids=["aneuploid", "doubled"])
@pytest.mark.parametrize("purity", [0.3, 0.55, 0.8])
def test_the_segments_alone_tell_the_purity(purity, karyotypes, has_normal):
    estimate = estimate_purity(NO_VARIANTS, segments_for(snps_of(karyotypes, purity, has_normal=has_normal)))
    assert estimate.value == pytest.approx(purity, abs=0.04)
    assert estimate.low <= purity <= estimate.high


def test_changes_in_some_of_the_cancer_cells_do_not_mislead():
    karyotypes = [*ANEUPLOID, (1, 0.75), (1.3, 1), (1, 0.7), (1, 0.25), (1.8, 1)]
    estimate = estimate_purity(NO_VARIANTS, segments_for(snps_of(karyotypes, 0.7)))
    assert estimate.low <= 0.7 <= estimate.high < estimate.low + 0.15


def test_changes_in_half_of_the_cancer_cells_cannot_be_told_from_a_doubled_genome():
    estimate = estimate_purity(NO_VARIANTS, segments_for(snps_of(np.array(DOUBLED) / 2, 0.7)))
    assert estimate.low < 0.7 / (2 - 0.7) < 0.7 < estimate.high


def test_many_balanced_segments_are_no_evidence_for_a_low_purity():
    segments = segments_for(snps_of([(1, 1)] * 23, 0.7))
    estimate = estimate_purity(variants_at([0.35] * 10, 100), segments)
    assert estimate.value == pytest.approx(0.7, abs=0.08)


def test_a_variant_on_a_lost_chromosome_shows_at_more_than_half_the_purity():
    snps = snps_of([(1, 0), (1, 1)], 0.6)
    estimate = estimate_purity(variants_at([0.6 / 1.4] * 60, 200, place=snps.places[5]), segments_for(snps))
    assert estimate.value == pytest.approx(0.6, abs=0.03)


def test_variants_that_may_be_inherited_cannot_veto_a_purity():
    variants = variants_at([0.15] * 40 + [0.5] * 10, 500)
    variants.log_rivals[40:] = variants.curves[40:, PEAK]
    assert estimate_purity(variants, Segments.none()).value == pytest.approx(0.3, abs=0.03)


def test_subclones_do_not_pass_for_the_clonal_group_where_inherited_variants_may_hide_it():
    variants = variants_at([0.15] * 40, 500)
    assert "hidden among" in estimate_purity(variants, Segments.none(), look_alikes=20).doubt
    assert not estimate_purity(variants, Segments.none(), look_alikes=2).doubt
