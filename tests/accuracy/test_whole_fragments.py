"""Fold-backs and other copies of a repeat, from the reads to the call, beside the real variants that resemble them."""

import pytest

from tests.evidence.suspects import fold_backs, hairpins, other_copies, reverse_complement, with_inverted_repeat
from tests.synthetic import call, mixture, other_base, random_bases, sequence

AT = 1500
GENOME = random_bases(3000, 5)
PALINDROMIC, ARM_SNV = with_inverted_repeat(GENOME, AT)
INVERTED = (AT, AT, reverse_complement(GENOME[AT - 70 : AT - 10]))


def snvs(*distances):
    return [(AT + distance, AT + distance + 1, other_base(GENOME[AT + distance])) for distance in distances]


def call_of(folder, edit, tumor, genome=GENOME, inherited=()):
    normal = mixture(genome, inherited, 0.5, 60, seed=50)
    return call(folder, genome, tumor, normal, candidates=[edit]).row(0)


@pytest.mark.parametrize("odd", [0, 1])
def test_fold_backs_are_no_insertion(tmp_path, odd):
    spanning = [read for read in sequence(GENOME, [INVERTED], 5, seed=1) if AT - 80 < read.start < AT - 40][:odd]
    row = call_of(tmp_path, INVERTED, sequence(GENOME, depth=100) + fold_backs(GENOME, AT, AT - 10, 8) + spanning)
    assert row["tumor_alt"] == 8 + odd
    assert row["prob_artifact"] > 0.9
    assert row["artifact_cause"] == "fold_back"


def test_an_inverted_insertion_that_fragments_cross_is_real(tmp_path):
    assert call_of(tmp_path, INVERTED, mixture(GENOME, [INVERTED], 0.15, 100))["prob_somatic_tumor"] > 0.95


def test_hairpins_are_no_snv(tmp_path):
    tumor = sequence(PALINDROMIC, depth=100) + hairpins(PALINDROMIC, AT, ARM_SNV, 9)
    row = call_of(tmp_path, ARM_SNV, tumor, PALINDROMIC)
    assert row["prob_artifact"] > 0.99
    assert row["artifact_cause"] == "fold_back"


def test_the_same_snv_on_fragments_with_many_ends_is_real(tmp_path):
    row = call_of(tmp_path, ARM_SNV, mixture(PALINDROMIC, [ARM_SNV], 0.15, 100), PALINDROMIC)
    assert row["prob_somatic_tumor"] > 0.95


@pytest.mark.parametrize("divergence", [0.02, 0.08])
def test_reads_of_other_copies_are_no_snv(tmp_path, divergence):
    (snv,) = snvs(0)
    row = call_of(tmp_path, snv, sequence(GENOME, depth=100) + other_copies(GENOME, [snv], 20, divergence))
    assert row["prob_artifact"] > 0.95
    assert row["artifact_cause"] == "other_copy"


def test_a_clean_snv_among_them_is_real(tmp_path):
    tumor = mixture(GENOME, snvs(0), 0.15, 100) + other_copies(GENOME, snvs(20), 60)
    assert call_of(tmp_path, *snvs(0), tumor)["prob_somatic_tumor"] > 0.95


def test_a_cluster_of_three_mutations_is_real(tmp_path):
    tumor = mixture(GENOME, snvs(0, 9, 18), 0.15, 100, error_rate=2e-3)
    assert call_of(tmp_path, *snvs(0), tumor)["prob_somatic_tumor"] > 0.95


def test_a_mutation_among_inherited_variants_is_real(tmp_path):
    inherited = [*snvs(-40, -25, -12, 9, 21, 33), (AT + 45, AT + 48, "")]
    tumor = sequence(GENOME, inherited + snvs(0), 20, seed=9) + mixture(GENOME, inherited, 0.4, 80)
    assert call_of(tmp_path, *snvs(0), tumor, inherited=inherited)["prob_somatic_tumor"] > 0.95
