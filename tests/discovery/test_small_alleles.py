"""Which mismatches and CIGAR gaps are proposed, and in how many samples."""

from dataclasses import replace

import numpy as np
import pytest

from tests.discovery.proposing import (
    AT,
    GENOME,
    RUN_AT,
    allele,
    changed,
    clipped,
    copies,
    deleted,
    discover_in,
    paired,
    plain,
    proposed,
    substituted,
)
from tests.noise.learning import batch_of

SNV = allele(AT, AT + 1, changed(AT, AT + 1))
SLIP = allele(RUN_AT, RUN_AT + 1)


def test_a_substitution_takes_two_fragments():
    assert proposed(substituted(2) + plain(4)) == {SNV}
    assert proposed(substituted(1) + plain(2)) == set()


def test_overlapping_mates_are_one_fragment():
    assert proposed(paired(*substituted(2)) + plain(4)) == set()


def test_overlapping_mates_do_not_halve_the_frequency():
    both_show = [read for _ in range(3) for read in paired(*substituted(2))]
    assert proposed(both_show + plain(94), lowest_frequency=0.05) == {SNV}


def test_mismatches_that_their_qualities_explain_are_not_proposed():
    assert proposed(substituted(3, quality=35) + plain(60)) == {SNV}
    assert proposed(substituted(3, quality=12) + plain(60)) == set()


def test_mismatches_that_misplacement_explains_are_not_proposed():
    assert proposed(substituted(3, mapq=5) + plain(30)) == set()


def test_an_illegible_base_is_no_second_witness():
    assert proposed(substituted(1) + substituted(1, quality=2)) == set()


@pytest.mark.parametrize(
    "carriers", [substituted(6), deleted(6, 5), clipped(1, GENOME[AT + 200 : AT + 240])], ids=["SNV", "gap", "clip"]
)
def test_nothing_below_the_lowest_frequency_is_proposed(carriers):
    assert len(proposed(carriers + plain(200), lowest_frequency=0.02)) == 1
    assert proposed(carriers + plain(200), lowest_frequency=0.1) == set()


def test_one_read_proposes_a_long_indel_but_not_a_short_one():
    assert proposed(deleted(1, 6) + plain(20)) == {allele(AT, AT + 6)}
    assert proposed(deleted(1, 1) + plain(20)) == set()
    assert proposed(deleted(2, 1) + plain(20)) == {allele(AT, AT + 1)}


def in_run(slipped):
    """A hundred reads of a run of A that stutter shortens in about an eighth."""
    return batch_of(GENOME, deleted(slipped, 1, RUN_AT) + plain(100 - slipped, RUN_AT))


def test_stutter_is_held_back_but_stays_known():
    assert discover_in({"one": in_run(15)}, ["one"]).slips == {SLIP}


def test_fewer_slips_than_expected_are_no_indel_either():
    assert discover_in({"one": in_run(2)}, ["one"]).slips == {SLIP}


def test_an_indel_that_stands_out_in_one_sample_is_no_slip():
    found = discover_in({"one": in_run(15), "other": in_run(50)}, ["one"])
    assert SLIP in found.support
    assert found.slips == set()


def test_an_insertion_of_unknown_bases_is_not_proposed():
    bases = GENOME[AT - 50 : AT] + "CNNT" + GENOME[AT : AT + 50]
    assert proposed(copies(5, AT - 50, "50M4I50M", bases)) == set()


@pytest.mark.parametrize("order", [("blood", "primary", "relapse"), ("relapse", "blood", "primary")])
def test_three_samples_propose_the_same_in_any_order(order):
    """Each has an allele of its own, and it takes the clips of two to propose the short one."""
    short_clip = clipped(1, GENOME[6002:6009], at=6000)
    reads = {
        "blood": substituted(20) + plain(180) + short_clip,
        "primary": deleted(5, 6) + plain(25) + clipped(3, GENOME[8300:8340], at=8000),
        "relapse": substituted(4, AT + 20, AT + 22) + plain(46) + [replace(short_clip[0], name="another")],
    }
    found = discover_in({name: batch_of(GENOME, reads[name]) for name in order}, ["primary", "relapse"])
    assert found.support == {
        SNV: 20,
        allele(AT, AT + 6): 5,
        allele(8000, 8300): 3,
        allele(AT + 20, AT + 22, changed(AT + 20, AT + 22)): 4,
        allele(6000, 6002): 2,
    }
    assert np.array_equal(found.depth[[AT, 5990, 7990]], [50, 1, 3])
