"""What is learned of stutter, and the rates that follow for an indel."""

import random

import numpy as np
import pytest

from tests.noise.learning import tally
from tests.synthetic import CONTIG, random_bases, sequence
from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.noise.stutter import StutterModel
from thetascope.model.noise.stutter_tally import REPEAT_SITE, find_repeats, unit_class_of
from thetascope.model.reads.batch import encode

DEFAULT = StutterModel.estimate(np.zeros(0, REPEAT_SITE))
ANY_ALLELE = Allele(CONTIG, 100, 101, "")
NO_REPEAT = AlleleContext(ANY_ALLELE, 101)


def repeat(copies, unit="A"):
    return AlleleContext(ANY_ALLELE, 100 + copies * len(unit), unit, copies)


def sites(count, copies, loss_rate, reads=60, unit_length=1):
    made = np.zeros(count, REPEAT_SITE)
    made["unit_class"] = unit_class_of(unit_length)
    made["copies"] = copies
    made["reads"] = reads
    made["losses"] = np.random.default_rng(copies).binomial(reads, loss_rate, count)
    return made


def learned(*parts):
    return StutterModel.estimate(np.concatenate(parts))


def loss(model, copies, unit="A", units=1):
    return model.rate(repeat(copies, unit), 0, -units * len(unit))


def test_losses_are_learned_apart_from_gains_and_from_other_units():
    model = learned(sites(200, 9, 0.08))
    assert loss(model, 9) == pytest.approx(0.08, rel=0.15)
    assert model.rate(repeat(9), 0, 1) < 0.005
    assert loss(model, 9, "AC") == loss(DEFAULT, 9, "AC")


def test_the_spread_between_sites_is_learned():
    rates = np.random.default_rng(0).exponential(1, 400) ** 2
    uneven = learned(sites(400, 9, 0.01 * rates / 2, reads=500))
    even = learned(sites(400, 9, 0.01, reads=500))
    assert uneven.spread(repeat(9)) == pytest.approx(2, rel=0.25)
    assert even.spread(repeat(9)) < 0.3


def test_slips_are_learned_in_runs_too_short_to_be_a_repeat():
    assert learned(sites(500, 3, 0.01)).rate(AlleleContext(ANY_ALLELE, 103), 0, -1) == pytest.approx(0.01, rel=0.2)


def test_without_reads_long_repeats_are_still_expected_to_slip_more():
    assert loss(DEFAULT, 20) > 10 * loss(DEFAULT, 6)


def test_polymorphic_repeats_do_not_raise_the_rate():
    model = learned(sites(200, 9, 0.01), sites(20, 9, 0.5))
    assert loss(model, 9) == pytest.approx(0.01, rel=0.25)


def test_a_lone_locus_does_not_explain_away_its_own_faint_variant():
    model = learned(sites(1, 12, 0.075, reads=200))
    assert loss(model, 12) < 1.5 * loss(DEFAULT, 12)


def test_a_few_reads_without_a_slip_do_not_make_slips_impossible():
    model = learned(sites(3, 12, 0, reads=10))
    assert loss(model, 12) == pytest.approx(loss(DEFAULT, 12), rel=0.3)


def test_a_length_that_was_not_seen_borrows_from_shorter_ones():
    model = learned(sites(300, 8, 8 * loss(DEFAULT, 8)))
    assert loss(model, 10) == pytest.approx(8 * loss(DEFAULT, 10), rel=0.3)


def test_heterozygous_repeats_never_pass_for_stutter():
    assert loss(learned(sites(200, 25, 0.5, reads=30)), 25) < 0.4


def test_a_slip_by_two_units_is_rarer_than_by_one_but_no_coincidence_of_two():
    one_unit = loss(DEFAULT, 10)
    assert 5 * one_unit**2 < loss(DEFAULT, 10, units=2) < one_unit / 2


def test_in_a_very_slippery_repeat_two_slips_coincide():
    model = learned(sites(200, 20, 0.3))
    assert loss(model, 20, units=2) > 0.9 * loss(model, 20) ** 2


def test_an_allele_slips_by_its_own_length():
    assert DEFAULT.rate(repeat(8), 8, 7) == loss(DEFAULT, 16)


def test_part_of_a_unit_is_no_stutter():
    assert DEFAULT.rate(repeat(15, "AC"), 0, -3) == DEFAULT.rate(NO_REPEAT, 0, -3)


def test_a_repeat_makes_no_indel_rarer_than_it_is_elsewhere():
    assert loss(DEFAULT, 12, units=10) >= DEFAULT.rate(NO_REPEAT, 0, -10)


def test_outside_repeats_long_indel_errors_are_rarer_than_short_ones():
    assert 0 < DEFAULT.rate(NO_REPEAT, 0, -20) < DEFAULT.rate(NO_REPEAT, 0, -2) / 2


def test_one_fragment_does_not_settle_between_two_alleles_of_one_length():
    assert DEFAULT.rate(NO_REPEAT, 3, 3) > 0


def test_a_run_of_one_base_is_no_repeat_of_two():
    found = {repeats.unit_length for repeats in find_repeats(encode("CG" + "A" * 20 + "CT")) if len(repeats.starts)}
    assert found == {1}


def test_reads_that_end_too_near_to_show_a_slip_do_not_dilute_the_rate():
    """The reads are short, so many end near a repeat, where the aligner clips their slips."""
    genome = "".join(random_bases(150, seed) + "G" + "A" * 9 + "C" for seed in range(60)) + random_bases(150, 99)
    slips = [(start, start + 1, "") for start in range(151, len(genome) - 150, 161)]
    rng = random.Random(0)
    reads = []
    for copy in range(150):
        edits = [slip for slip in slips if rng.random() < 0.1]
        reads += sequence(genome, edits, depth=2, seed=copy, paired=False, read_length=50)
    counted = tally(genome, reads).repeat_sites
    counted = counted[counted["copies"] == 9]
    assert counted["losses"].sum() / counted["reads"].sum() == pytest.approx(0.1, rel=0.2)
