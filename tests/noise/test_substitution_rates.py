"""What is learned of substitutions: the errors that were planted, and not the variants."""

from dataclasses import replace

import numpy as np
import pytest

from tests.noise.learning import learn, misread, tally
from tests.synthetic import mixture, other_base, random_bases, sequence
from thetascope.model.noise.contexts import contexts_ending_in, contexts_of, spell_context
from thetascope.model.noise.substitution_tally import SubstitutionTally
from thetascope.model.noise.substitutions import SubstitutionModel
from thetascope.model.reads.batch import FIRST_IN_PAIR, REVERSE, encode

GENOME = random_bases(20_000, 3)
SNVS = [(place, place + 1, other_base(GENOME[place])) for place in range(400, 19_600, 100)]
A, C, G, T = range(4)
FIRST, SECOND = range(2)
POOR, GOOD = range(2)
QUALITY = 35
NOMINAL_RATE = 10**-3.5


def substitutions(reads, genome=GENOME):
    return learn(genome, reads).substitutions


def change_rate(model, read_of_pair, true_base, read_base):
    return model.rates.by_quality[QUALITY] * model.rates.by_change[read_of_pair, QUALITY, true_base, read_base]


def excess(model, letters, read_base, level=GOOD):
    return model.rates.context_excess[level, contexts_ending_in(letters), read_base].mean()


def test_reported_qualities_are_corrected():
    assert substitutions(sequence(GENOME, error_rate=0.004)).rates.by_quality[QUALITY] == pytest.approx(0.004, rel=0.15)


def test_a_few_clean_reads_do_not_make_errors_impossible():
    model = substitutions(sequence(GENOME[:500], depth=4, error_rate=0))
    assert model.rates.by_quality[QUALITY] == pytest.approx(NOMINAL_RATE, rel=0.1)
    assert change_rate(model, FIRST, C, T) == pytest.approx(NOMINAL_RATE / 3, rel=0.1)


def test_in_a_spotless_sample_one_fragment_still_proves_no_mutation():
    spotless = SubstitutionTally.empty()
    spotless.bases[:, QUALITY] = 10**10
    rates = SubstitutionModel.estimate(spotless).rates
    mutations_per_base = 4e-6
    assert rates.by_quality[QUALITY] > mutations_per_base
    assert rates.per_fragment[C, T] > mutations_per_base


@pytest.fixture(scope="module")
def oxidised():
    """First reads show T for one G in a hundred, whichever strand they lie on."""
    reads = sequence(GENOME, depth=100)
    firsts = [read for read in reads if read.flag & FIRST_IN_PAIR]
    seconds = [read for read in reads if not read.flag & FIRST_IN_PAIR]
    return substitutions(misread(firsts, "G", "T", 0.01) + seconds)


def test_a_change_is_learned_as_sequenced_and_for_its_read_of_the_pair(oxidised):
    assert change_rate(oxidised, FIRST, G, T) == pytest.approx(0.01, rel=0.3)
    assert change_rate(oxidised, FIRST, C, A) < 0.001
    assert change_rate(oxidised, SECOND, G, T) < 0.001


def test_damage_is_expected_on_either_strand_of_a_fragment(oxidised):
    per_fragment = oxidised.rates.per_fragment
    assert per_fragment[C, A] > 10 * per_fragment[C, G]
    assert per_fragment[G, T] > 10 * per_fragment[G, C]


def test_the_changes_of_poor_bases_say_nothing_of_good_ones():
    poor = [replace(read, quality=15) for read in misread(sequence(GENOME, depth=10, seed=1), "A", "C", 0.1)]
    model = substitutions(sequence(GENOME) + poor)
    assert change_rate(model, FIRST, A, C) == pytest.approx(NOMINAL_RATE / 3, rel=0.5)


def test_damage_is_as_frequent_among_the_best_bases_as_among_middling_ones():
    middling = [replace(read, quality=22) for read in sequence(GENOME, seed=1, error_rate=0.006)]
    model = substitutions(misread(sequence(GENOME, depth=100) + middling, "C", "T", 0.003))
    assert change_rate(model, FIRST, C, T) == pytest.approx(0.003, rel=0.15)
    assert change_rate(model, FIRST, C, G) < 2 * NOMINAL_RATE / 3


def test_inherited_variants_are_no_errors_even_on_one_strand():
    reads = [read for read in mixture(GENOME, SNVS, 0.6) if not read.flag & REVERSE]
    assert substitutions(reads).rates.by_quality[QUALITY] < 2 * NOMINAL_RATE


def test_faint_variants_on_both_strands_are_no_errors():
    reads = mixture(GENOME[:5000], SNVS[:40], 0.1, depth=200)
    assert substitutions(reads, GENOME[:5000]).rates.by_quality[QUALITY] < 1.5 * NOMINAL_RATE


def test_the_mismatches_of_misplaced_reads_are_no_errors():
    misplaced = [replace(read, mapq=10) for read in sequence(GENOME, depth=10, seed=1, error_rate=0.01)]
    assert substitutions(sequence(GENOME) + misplaced).rates.by_quality[QUALITY] < 2 * NOMINAL_RATE


@pytest.fixture(scope="module")
def after_motif():
    """After AC, a T is read as G one time in ten, unless a G comes before the AC."""
    return substitutions(misread(sequence(GENOME, depth=50), "(?<=[ACT]AC)T", "G", 0.1))


def test_an_error_prone_context_is_learned(after_motif):
    assert excess(after_motif, "TACT", G) == pytest.approx(0.1, abs=0.03)
    assert excess(after_motif, "AT", G) < 0.005


def test_a_context_does_not_raise_the_rate_of_its_change_elsewhere(after_motif):
    overall = 0.1 * 3 / 64
    assert change_rate(after_motif, FIRST, T, G) < overall / 2


def test_a_longer_context_can_clear_a_shorter_one(after_motif):
    assert excess(after_motif, "ACT", G) > 0.05
    assert excess(after_motif, "GACT", G) < 0.005


def test_no_context_is_taken_for_safer_than_usual(after_motif):
    assert after_motif.rates.context_excess.min() >= 0


def test_a_context_that_misleads_good_bases_misleads_poor_ones(after_motif):
    assert excess(after_motif, "TACT", G, POOR) > 0.05


def test_chance_makes_no_context_error_prone():
    assert substitutions(sequence(GENOME, error_rate=0.004)).contexts == []


def test_one_site_makes_no_context_error_prone():
    genome = GENOME[:800]
    reads = mixture(genome, SNVS[:1], 0.01, depth=3000, paired=False)
    assert substitutions(reads, genome).contexts == []


def test_slight_differences_between_contexts_are_not_listed():
    """The tally is multiplied, as if from a far larger run, so that chance explains none of them."""
    counts = tally(GENOME, sequence(GENOME, error_rate=0)).substitutions
    deep = SubstitutionTally(*(table * 30_000 for table in counts))
    deep.errors[..., T, G] = deep.bases[..., T] // 1000
    deep.context_errors[GOOD, contexts_ending_in("T"), G] = deep.context_bases[GOOD, contexts_ending_in("T")] // 1000
    deep.context_errors[GOOD, contexts_ending_in("CT"), G] += (
        deep.context_errors[GOOD, contexts_ending_in("CT"), G] // 5
    )
    assert SubstitutionModel.estimate(deep).contexts == []


def test_a_context_is_spelled_in_the_order_of_sequencing():
    forward, reverse = contexts_of(encode("GATTACACCGT"))[:, 5].tolist()
    assert spell_context(forward, 6) == "GATTAC"
    assert spell_context(reverse, 6) == "ACGGTG"
    assert forward in np.arange(4**6)[contexts_ending_in("TAC")]
