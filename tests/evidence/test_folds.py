"""Which fragments are taken to have folded back."""

import random
from dataclasses import replace

import pytest

from tests.evidence.loci import AT, GENOME, SNV, fragments_of
from tests.evidence.suspects import fold_backs, hairpins, pair_of, reverse_complement, with_inverted_repeat
from tests.synthetic import Read, mixture, other_base, random_bases, sequence
from thetascope.model.evidence.fragments import ALT, REF

INVERTED = (AT, AT, reverse_complement(GENOME[AT - 70 : AT - 10]))
PALINDROMIC, ARM_SNV = with_inverted_repeat(GENOME, AT)


def carriers(reads, edit, **options):
    fragments = fragments_of(reads, edit, **options)
    return fragments[fragments["support"] == ALT]


def plain_search(end, genome):
    """Whether the reverse complement of the last 14 bases stands anywhere in the genome."""
    return reverse_complement(end[-14:]) in genome


def test_a_fold_is_seen_at_either_end():
    at_right = carriers(fold_backs(GENOME, AT, AT - 10, 8), INVERTED)
    from_right = (AT, AT, reverse_complement(GENOME[AT + 200 : AT + 260]))
    at_left = carriers(fold_backs(GENOME, AT, AT + 200, 8, at_left=True), from_right)
    assert at_right["folded"].tolist() == at_left["folded"].tolist() == [True] * 8


def test_the_marks_equal_a_plain_search():
    rng = random.Random(1)
    for number in range(60):
        source = rng.randrange(AT - 600, AT + 600)
        tail = rng.choice([reverse_complement(GENOME[source : source + 30]), random_bases(30, 100 + number)])
        read = Read("read", AT - 70, "70M30S", GENOME[AT - 70 : AT] + tail)
        (fragment,) = carriers([read], (AT, AT, tail + "ACGT"))
        assert fragment["folded"] == plain_search(read.bases, GENOME)


def test_a_fold_is_seen_despite_an_error_and_the_rest_of_an_adapter():
    tail = INVERTED[2][:40]
    tail = tail[:25] + other_base(tail[25]) + tail[26:36] + "".join(map(other_base, tail[36:]))
    read = Read("read", AT - 60, "60M40S", GENOME[AT - 60 : AT] + tail)
    assert carriers([read], INVERTED)["folded"].tolist() == [True]


def test_a_read_that_ends_in_an_inversion_is_no_fold_if_its_mate_goes_on():
    bases = GENOME[AT - 60 : AT] + INVERTED[2] + GENOME[AT : AT + 180]
    places = [*range(AT - 60, AT), *[None] * 60, *range(AT, AT + 180)]
    assert carriers(pair_of("pair", bases, places, False), INVERTED)["folded"].tolist() == [False]


def test_a_hairpin_is_seen_without_a_clip():
    assert carriers(hairpins(PALINDROMIC, AT, ARM_SNV, 6), ARM_SNV, genome=PALINDROMIC)["folded"].tolist() == [True] * 6


def test_a_fold_that_does_not_reach_the_allele_is_not_marked():
    edited = GENOME[:AT] + SNV[2] + GENOME[AT + 1 :]
    assert carriers(fold_backs(edited, AT + 30, AT - 100, 5), SNV)["folded"].tolist() == [False] * 5


def test_an_allele_that_makes_the_arms_of_a_repeat_differ_is_no_fold():
    perfect = PALINDROMIC[: ARM_SNV[0]] + ARM_SNV[2] + PALINDROMIC[ARM_SNV[1] :]
    snv = (*ARM_SNV[:2], GENOME[ARM_SNV[0]])
    assert carriers(hairpins(perfect, AT, snv, 6), snv, genome=perfect)["folded"].tolist() == [False] * 6


def test_both_alleles_end_in_an_inverted_repeat_equally_often():
    genome, snv = with_inverted_repeat(GENOME, AT, arm=60)
    fragments = fragments_of(mixture(genome, [snv], 0.5, 400), snv, genome=genome)
    of_alt, of_ref = (fragments[fragments["support"] == support] for support in (ALT, REF))
    assert of_ref["could_fold"].mean() == pytest.approx(of_alt["could_fold"].mean(), abs=0.1)
    assert 0.2 < of_alt["folded"].mean() < 0.6
    assert not of_ref["folded"].any()


def test_chance_makes_few_folds():
    fragments = carriers(sequence(GENOME, [SNV], 500, error_rate=0.005), SNV)
    assert fragments["folded"].mean() < 0.005


def test_reads_at_the_edge_of_a_contig_and_short_reads_are_no_trouble():
    genome = GENOME[:60]
    snv = (3, 4, other_base(genome[3]))
    read = Read("long", 0, "20S60M20S", "A" * 20 + genome[:3] + snv[2] + genome[4:] + "N" * 20)
    short = replace(read, name="short", cigar="6M", bases=read.bases[20:26])
    assert carriers([read, short], snv, genome=genome)["folded"].tolist() == [False, False]
