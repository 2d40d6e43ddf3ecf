"""Errors that arose before sequencing, as overlapping mates show them."""

import random
from dataclasses import asdict, replace

import numpy as np
import pytest

from tests.noise.learning import learn, misread, tally
from tests.synthetic import call, mixture, other_base, random_bases, sequence
from thetascope.model.noise.substitutions import SubstitutionModel
from thetascope.model.reads.batch import FIRST_IN_PAIR

GENOME = random_bases(10_000, 3)
A, C, G, T = range(4)
# Shorter than a read, so the mates overlap fully.
SHORT = 50


def deaminated(reads, rate, seed=0):
    """C>T on the strand that the first read copies. Both mates show it."""
    rng = random.Random(seed)
    damaged = []
    for left, right in zip(reads[::2], reads[1::2], strict=True):
        true, seen = "CT" if left.flag & FIRST_IN_PAIR else "GA"
        bases = "".join(seen if base == true and rng.random() < rate else base for base in left.bases)
        damaged += [replace(left, bases=bases), replace(right, bases=bases)]
    return damaged


@pytest.mark.parametrize("rate", [0.004, 0.04])
def test_damage_is_learned_at_its_full_rate(rate):
    reads = deaminated(sequence(GENOME, depth=200, insert=SHORT, error_rate=0), rate)
    shared = learn(GENOME, reads).substitutions.rates.per_fragment
    assert shared[C, T] == pytest.approx(rate, rel=0.15)
    assert shared[G, A] == shared[C, T]
    assert shared[A, G] < rate / 100


def test_the_errors_of_the_sequencer_are_not_shared():
    reads = misread(sequence(GENOME, depth=60, insert=SHORT), "A", "C", 0.004)
    assert learn(GENOME, reads).substitutions.rates.per_fragment[A, C] < 0.004 / 30


def test_without_overlaps_a_usual_share_is_shared():
    model = learn(GENOME, misread(sequence(GENOME), "A", "C", 0.004)).substitutions
    assert model.rates.per_fragment[A, C] == pytest.approx(0.3 * model.good_base_rate[A][C], rel=0.05)


def test_the_bases_of_overlaps_are_counted_as_the_first_read_sees_them():
    reads = sequence(GENOME, depth=4, insert=160, error_rate=0)
    expected = np.zeros(4, int)
    for left, right in zip(reads[::2], reads[1::2], strict=True):
        counts = [GENOME[right.start : left.start + len(left.bases)].count(base) for base in "ACGT"]
        expected += counts if left.flag & FIRST_IN_PAIR else counts[::-1]
    assert tally(GENOME, reads).substitutions.overlap_bases.tolist() == expected.tolist()


def test_a_variant_in_an_amplicon_of_one_orientation_is_no_damage():
    snvs = [(place, place + 1, other_base(GENOME[place])) for place in range(200, 1800, 100)]
    reads = mixture(GENOME[:2000], snvs, 0.15, depth=400, insert=SHORT, error_rate=0)
    pairs = zip(reads[::2], reads[1::2], strict=True)
    one_way = [read for pair in pairs if pair[0].flag & FIRST_IN_PAIR for read in pair]
    assert tally(GENOME[:2000], one_way).substitutions.shared_errors.sum() == 0


def test_a_model_stored_without_shared_rates_keeps_its_rates():
    stored = asdict(learn(GENOME, sequence(GENOME, depth=4)).substitutions)
    del stored["shared_rate"]
    stored["good_base_rate"][C][T] = 0.01
    assert SubstitutionModel(**stored).rates.per_fragment[G, A] == pytest.approx(0.003)


def test_a_damaged_molecule_read_twice_is_one_error(tmp_path):
    real = (5000, 5001, other_base(GENOME[5000]))
    tumor = deaminated(mixture(GENOME, [real], 0.3, depth=120, insert=SHORT, error_rate=0), 0.02)
    run = call(tmp_path, GENOME, tumor, sequence(GENOME, seed=9))
    assert (run.calls.tumor_alt >= 3).sum() > 20
    assert run.accepted(0.05).pos.tolist() == [real[1]]
