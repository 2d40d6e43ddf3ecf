"""SNVs that are read off the aligned bases, and what holds for any fragment."""

from dataclasses import replace

import numpy as np
import pytest

from tests.evidence.loci import AT, GENOME, SNV, copies, error_model, fragments_of, frequency_of, pair
from tests.synthetic import other_base
from thetascope.model.evidence.fragments import REF, RIVAL
from thetascope.model.reads.batch import REVERSE
from thetascope.model.settings import PRESETS

REF_BASE = GENOME[AT]
ALT_BASE = other_base(REF_BASE)
THIRD_BASE = other_base(REF_BASE, 2)


def test_a_fragment_weighs_as_the_plain_sum_over_what_it_truly_holds():
    reads = [pair(AT - 60, AT - 30, [SNV], quality=30)[0], pair(AT - 60, AT - 30, quality=12)[1]]
    (fragment,) = fragments_of(reads, SNV)
    first_error = 10**-3.0
    second_error = 10**-1.2
    shared = error_model().rates.per_fragment[0, 1]
    if_ref = (first_error / 3 - shared) * (1 - second_error)
    if_alt = (1 - first_error) * second_error / 3
    assert np.exp(fragment["log_ref"]) == pytest.approx((1 - shared) * if_ref + shared * if_alt)
    assert np.exp(fragment["log_alt"]) == pytest.approx((1 - shared) * if_alt + shared * if_ref)


def test_an_error_that_mates_would_share_is_not_counted_twice_in_one_read():
    (fragment,) = fragments_of(copies(1, [SNV], quality=36), SNV)
    assert np.exp(fragment["log_ref"]) == pytest.approx(10**-3.6 / 3, rel=0.01)


def test_reads_that_may_come_from_elsewhere_make_no_variant():
    assert frequency_of(copies(90) + copies(10, [SNV], mapq=1), SNV) == 0
    assert frequency_of(copies(90) + copies(10, [SNV]), SNV) == pytest.approx(0.1, abs=0.01)


def test_a_mate_that_is_placed_surely_vouches_for_the_other():
    sure, unsure = pair(AT - 60, AT - 30, [SNV])
    (fragment,) = fragments_of([sure, replace(unsure, mapq=0)], SNV)
    assert fragment["log_ratio"] > 5


def test_mates_that_overlap_count_once():
    assert len(fragments_of(pair(AT - 60, AT - 30, [SNV]), SNV)) == 1


@pytest.mark.parametrize("edits", [[SNV], []], ids=["gain", "loss"])
def test_two_mates_cannot_rule_out_an_error_that_they_share(edits):
    (fragment,) = fragments_of(pair(AT - 60, AT - 30, edits), SNV)
    (single,) = fragments_of(copies(1, edits), SNV)
    assert abs(single["log_ratio"]) < abs(fragment["log_ratio"]) < 1.3 * abs(single["log_ratio"])


def test_a_change_that_errors_favour_is_less_believed():
    reads = copies(992, quality=20) + copies(8, [SNV], quality=20)
    assert frequency_of(reads, SNV) > 0.003
    assert frequency_of(reads, SNV, errors=error_model(shares={REF_BASE + ALT_BASE: 0.9})) == 0


def test_a_poor_base_says_little_against_the_allele_however_rare_that_change_is():
    (fragment,) = fragments_of(copies(1, quality=7), SNV, errors=error_model(shares={ALT_BASE + REF_BASE: 1e-4}))
    assert fragment["log_ratio"] > -3


def test_an_error_prone_context_explains_mismatches_on_its_own_strand_only():
    errors = error_model([(GENOME[AT - 3 : AT + 1], ALT_BASE, True, 0.12)])
    forward = copies(90) + copies(10, [SNV])
    reverse = [replace(read, flag=REVERSE) for read in forward]
    assert frequency_of(forward, SNV, errors=errors) == 0
    assert frequency_of(reverse, SNV, errors=errors) == pytest.approx(0.1, abs=0.01)


def test_a_neighbour_on_the_read_can_make_the_context_error_prone():
    neighbour = (AT - 1, AT, other_base(GENOME[AT - 1]))
    errors = error_model([(GENOME[AT - 3 : AT - 1] + neighbour[2] + REF_BASE, ALT_BASE, True, 0.12)])
    assert frequency_of(copies(90, [neighbour]) + copies(10, [neighbour, SNV]), SNV, errors=errors) == 0


def test_a_poor_base_in_an_error_prone_context_still_has_a_probability():
    errors = error_model([(GENOME[AT - 3 : AT + 1], ALT_BASE, False, 0.5)], {REF_BASE + ALT_BASE: 0.9})
    assert np.isfinite(fragments_of(copies(1, quality=2), SNV, errors=errors)["log_ratio"]).all()


def test_errors_can_make_the_allele_from_a_third_base():
    errors = error_model([(GENOME[AT - 3 : AT] + THIRD_BASE, ALT_BASE, True, 0.12)])
    assert frequency_of(copies(90, [(AT, AT + 1, THIRD_BASE)]) + copies(10, [SNV]), SNV, errors=errors) == 0


def test_a_third_base_speaks_against_the_allele_but_is_not_the_reference():
    fragments = fragments_of(copies(1) + copies(1, [(AT, AT + 1, THIRD_BASE)]), SNV)
    assert fragments["support"].tolist() == [REF, RIVAL]
    assert (fragments["log_ratio"] < -5).all()


def test_the_depth_cap_keeps_the_frequency():
    reads = copies(500, start=AT - 60) + copies(500, [SNV], start=AT - 30)
    preset = PRESETS["wgs"]._replace(max_depth=300)
    assert frequency_of(reads, SNV, preset=preset) == pytest.approx(0.5, abs=0.08)
