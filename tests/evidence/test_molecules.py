"""Unmarked copies of one molecule, and molecules that share their ends by chance or by design."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.evidence.loci import AT, GENOME, SINGLES, SNV, copies, fragments_of
from tests.synthetic import sequence
from thetascope.model.evidence.molecules import expected_molecules
from thetascope.model.reads.batch import FIRST_IN_PAIR, SECOND_IN_PAIR
from thetascope.model.settings import PRESETS


def pair_over_snv():
    reads = sequence(GENOME, [SNV], depth=10, seed=3)
    return next(pair for pair in zip(reads[::2], reads[1::2], strict=True) if AT - 80 < pair[0].start < AT - 20)


def family(size):
    return [replace(read, name=f"copy{number}") for number in range(size) for read in pair_over_snv()]


def supporting(reads, **options):
    fragments = fragments_of(reads, SNV, **options)
    return fragments[fragments["log_ratio"] > 0]


@given(st.integers(1, 30), st.floats(1e-4, 5), st.floats(0.01, 0.95))
def test_the_expected_molecules_equal_the_plain_sum(size, chance, copy_share):
    def weight(molecules):
        ways = math.comb(size - 1, molecules - 1) / math.factorial(molecules)
        return ways * (chance * (1 - copy_share)) ** molecules * copy_share ** (size - molecules)

    counts = range(1, size + 1)
    expected = sum(count * weight(count) for count in counts) / sum(map(weight, counts))
    assert expected_molecules(size, chance, copy_share) == pytest.approx(expected)


def test_a_family_counts_once():
    assert supporting(sequence(GENOME, depth=40) + family(6))["copies"].tolist() == [5]


def test_the_two_strands_of_a_molecule_are_one_family():
    turned = [
        replace(read, name=f"{read.name}'", flag=read.flag ^ (FIRST_IN_PAIR | SECOND_IN_PAIR)) for read in family(3)
    ]
    assert supporting(sequence(GENOME, depth=40) + family(3) + turned)["copies"].tolist() == [5]


def test_at_great_depth_shared_ends_are_chance():
    reads = sequence(GENOME[: AT + 400], depth=3000, error_rate=0)
    fragments = fragments_of([read for read in reads if AT - 100 < read.start <= AT], SNV)
    assert len(fragments) > 2000
    assert fragments["copies"].sum() < 0.03 * len(fragments)


def test_amplicons_keep_their_copies():
    assert len(supporting(sequence(GENOME, depth=40) + family(6), preset=PRESETS["amplicon"])) == 6


def test_so_do_amplicons_that_were_not_declared():
    assert len(supporting(family(60))) == 60


def test_single_reads_show_only_one_end_and_all_count():
    assert len(supporting(copies(6, [SNV]), profile=SINGLES)) == 6
