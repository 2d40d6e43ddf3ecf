"""Errors that change a whole fragment: stutter, and the confusion of long alleles."""

import pytest

from tests.evidence.loci import AT, GENOME, SINGLES, copies, frequency_of
from tests.synthetic import random_bases

REPEAT = GENOME[: AT - 1] + "G" + "CA" * 10 + "T" + GENOME[AT:]
ONE_UNIT_LESS = (AT, AT + 2, "")
TWO_UNITS_LESS = (AT, AT + 4, "")


def in_repeat(count, *edits):
    return copies(count, edits, genome=REPEAT)


def test_slipped_fragments_make_no_variant():
    assert frequency_of(in_repeat(96) + in_repeat(4, ONE_UNIT_LESS), ONE_UNIT_LESS, genome=REPEAT) == 0
    reads = in_repeat(60) + in_repeat(40, ONE_UNIT_LESS)
    assert frequency_of(reads, ONE_UNIT_LESS, genome=REPEAT) == pytest.approx(0.4, abs=0.03)


def test_fragments_that_slip_back_leave_a_homozygous_allele_homozygous():
    assert frequency_of(in_repeat(4) + in_repeat(96, ONE_UNIT_LESS), ONE_UNIT_LESS, genome=REPEAT) == 1


def test_fragments_that_slip_from_a_rival_make_no_variant():
    reads = in_repeat(96, ONE_UNIT_LESS) + in_repeat(4, TWO_UNITS_LESS)
    assert frequency_of(reads, TWO_UNITS_LESS, rivals=[ONE_UNIT_LESS], genome=REPEAT) == 0


def test_a_few_reads_of_a_long_allele_may_fit_another_spelling_better():
    real = (AT, AT, random_bases(30, 1))
    misspelled = (AT, AT, real[2][:15] + "TTT" + real[2][15:])
    reads = copies(298, [real]) + copies(2, [misspelled])
    assert frequency_of(reads, misspelled, rivals=[real], profile=SINGLES) == 0
