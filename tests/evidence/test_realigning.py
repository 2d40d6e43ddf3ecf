"""Single fragments against the haplotypes: where their reads are placed, and which of them count."""

from dataclasses import replace

import numpy as np
import pytest

from tests.evidence.loci import AT, GENOME, SINGLES, SNV, copies, edited, error_model, fragments_of, frequency_of, pair
from tests.synthetic import Read, mixture, other_base, random_bases, sequence
from thetascope.model.evidence.fragments import ALT, NO_STRAND, REF
from thetascope.model.reads.batch import REVERSE, UNMAPPED

SHORT_DELETION = (AT, AT + 2, "")
LONG_DELETION = (AT, AT + 1000, "")
LONG_INSERTION = (AT, AT, random_bases(200, 2))
NEIGHBOUR = (AT - 12, AT - 8, "")


def supports(reads, edit, **options):
    return fragments_of(reads, edit, **options)["support"].tolist()


def with_unmapped_mate(start, bases, name="pair"):
    anchor, mate = pair(start, start, name=name)
    return [anchor, replace(mate, cigar="", bases=bases, flag=mate.flag | UNMAPPED)]


def test_a_clipped_end_is_read_even_if_the_aligned_part_stops_short_of_the_allele():
    (read,) = copies(1, [SHORT_DELETION], start=AT - 70)
    assert supports([replace(read, cigar="50M50S")], SHORT_DELETION) == [ALT]


def test_a_read_with_a_gap_of_its_own_still_shows_the_allele():
    (read,) = copies(1, [(AT - 20, AT - 17, ""), SHORT_DELETION], start=AT - 70)
    assert supports([replace(read, cigar="50M3D17M2D33M")], SHORT_DELETION) == [ALT]


def test_a_long_read_is_cut_around_the_allele():
    bases = edited([SHORT_DELETION])[AT - 500 : AT + 100]
    assert supports([Read("long", AT - 500, "500M2D100M", bases)], SHORT_DELETION, profile=SINGLES) == [ALT]


def test_another_indel_on_the_same_reads_is_no_evidence():
    """Around these lengths, the other indel is just inside the band on one haplotype and just outside on the next."""
    for length in range(14, 20):
        for other in [(AT - 40 - length, AT - 40, ""), (AT + 40, AT + 40 + length, "")]:
            assert ALT not in supports(sequence(GENOME[:1400], [other], depth=60), SHORT_DELETION)


def test_a_pair_that_only_straddles_a_deletion_speaks_by_its_insert_size():
    fragments = fragments_of(pair(AT - 150, AT + 1050), LONG_DELETION)
    assert fragments[["support", "alt_insert_size"]].tolist() == [(ALT, 300)]


def test_a_pair_that_straddles_the_allele_has_no_strand():
    assert fragments_of(pair(AT - 150, AT + 1050), LONG_DELETION)["strand"].tolist() == [NO_STRAND]


def test_a_pair_that_is_only_somewhat_long_is_not_counted_for_a_deletion():
    (fragment,) = fragments_of(pair(AT - 150, AT + 140), (AT, AT + 90, ""))
    assert fragment["log_ratio"] > np.log(10)
    assert fragment["support"] != ALT


def test_pairs_that_straddle_a_rival_deletion_are_no_evidence():
    reads = [read for number in range(9) for read in pair(AT - 150, AT + 1050, name=str(number))]
    assert frequency_of(reads, (AT, AT + 920, ""), rivals=[LONG_DELETION]) == 0


def test_an_unmapped_mate_inside_an_insertion_shows_it():
    assert supports(with_unmapped_mate(AT - 150, LONG_INSERTION[2][50:150]), LONG_INSERTION) == [ALT]


def test_an_unmapped_mate_of_foreign_sequence_is_placed_nowhere():
    reads = [read for seed in range(10, 60) for read in with_unmapped_mate(AT - 150, random_bases(100, seed), seed)]
    assert (np.abs(fragments_of(reads, LONG_INSERTION)["log_ratio"]) < 1).all()


def test_mates_that_face_away_from_each_other_lie_in_two_copies_of_a_duplication():
    duplication = (AT, AT, GENOME[AT : AT + 600])
    assert supports(pair(AT + 450, AT + 50), duplication) == [ALT]


def test_a_deletion_is_counted_at_one_breakpoint():
    reads = mixture(GENOME, [LONG_DELETION], 0.4, depth=400, paired=False)
    assert frequency_of(reads, LONG_DELETION, profile=SINGLES) == pytest.approx(0.4, abs=0.07)


def test_a_read_that_starts_inside_an_insertion_counts():
    read = Read("late", AT, "40S60M", edited([LONG_INSERTION])[AT + 160 : AT + 260])
    assert supports([read], LONG_INSERTION) == [ALT]


def test_reads_that_start_inside_a_substitution_count_for_both_alleles():
    mnv = (AT, AT + 3, "".join(map(other_base, GENOME[AT : AT + 3])))
    assert supports(copies(1, start=AT + 1) + copies(1, [mnv], start=AT + 1), mnv) == [REF, ALT]


def test_an_allele_is_found_on_the_haplotype_of_a_neighbour():
    reads = sequence(GENOME[:1400], [NEIGHBOUR, SNV], 60) + sequence(GENOME[:1400], [NEIGHBOUR], 140, seed=1)
    assert frequency_of(reads, SNV, rivals=[NEIGHBOUR]) == pytest.approx(0.3, abs=0.08)


def test_a_realigned_snv_keeps_its_error_prone_context():
    errors = error_model([(GENOME[AT - 3 : AT + 1], SNV[2], True, 0.12)])
    forward = copies(90) + copies(10, [SNV])
    reverse = [replace(read, flag=REVERSE) for read in forward]
    assert frequency_of(forward, SNV, rivals=[NEIGHBOUR], errors=errors) == 0
    assert frequency_of(reverse, SNV, rivals=[NEIGHBOUR], errors=errors) == pytest.approx(0.1, abs=0.01)


def test_realigned_mates_cannot_rule_out_an_error_that_they_share():
    mates = pair(AT - 60, AT - 30, [SNV])
    (realigned,) = fragments_of(mates, SNV, rivals=[NEIGHBOUR])
    (plain,) = fragments_of(mates, SNV)
    assert realigned["log_ratio"] == pytest.approx(plain["log_ratio"], abs=0.2)
