"""Myers' search and the pair HMM against plain dynamic programming."""

import math
import random

import mpmath
import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.synthetic import other_base, random_bases
from thetascope.model.evidence import pair_hmm
from thetascope.model.evidence.myers import best_occurrence
from thetascope.model.evidence.pair_hmm import BAND, FOREIGN_END, GAP_EXTEND, GAP_OPEN, TASK
from thetascope.model.reads.batch import READ, ReadBatch, encode

ERROR_RATES = np.minimum(0.75, 10 ** (-np.arange(64) / 10))


@numba.njit
def compiled_search(pattern, text, preferred_end):
    return best_occurrence(pattern, text, preferred_end)


def edit_distances_by_end(pattern, text):
    row = [0] * (len(text) + 1)
    for number, base in enumerate(pattern, 1):
        above, row = row, [number]
        for column, other in enumerate(text, 1):
            row.append(min(above[column - 1] + (base != other or base == "N"), above[column] + 1, row[-1] + 1))
    return row


def mutated(bases, rng, edits):
    bases = list(bases)
    for _ in range(edits):
        place = rng.randrange(len(bases))
        bases[place : place + rng.randint(0, 3)] = rng.choices("ACGTN", k=rng.randint(0, 3))
    return "".join(bases) or "A"


@given(st.sampled_from([1, 20, 63, 64, 65, 128, 150, 200]), st.integers(0, 6), st.randoms(use_true_random=False))
def test_myers_finds_the_best_end_nearest_to_the_preferred_one(length, edits, rng):
    text = random_bases(260, rng.randrange(1000))
    start, preferred = rng.randrange(50), rng.randrange(260)
    pattern = mutated(text[start : start + length], rng, edits if length > 19 else 0)
    distances = edit_distances_by_end(pattern, text)
    distance, end = compiled_search(encode(pattern), encode(text), preferred)
    assert distance == min(distances) == distances[end]
    assert abs(end - preferred) == min(abs(at - preferred) for at, value in enumerate(distances) if value == distance)


def plain_forward(read, qualities, haplotype, diagonals, number=float):
    """The unscaled recurrences, cell by cell. A cell is (bases of the read used, place on the haplotype)."""
    quarter, match, insert, delete, total = number(0.25), {}, {}, {}, number(0)
    for row, (base, quality) in enumerate(zip(read, qualities, strict=True)):
        error = number(float(ERROR_RATES[quality]))
        for column in (diagonal + row for diagonal in diagonals):
            other = haplotype[column] if 0 <= column < len(haplotype) else "N"
            emission = quarter if "N" in (base, other) else 1 - error if base == other else error / 3
            before = (row - 1, column - 1)
            arriving = (1 - 2 * GAP_OPEN) * match.get(before, 0)
            arriving += (1 - GAP_EXTEND) * (insert.get(before, 0) + delete.get(before, 0))
            match[row, column] = emission * (arriving + (FOREIGN_END * quarter**row if row else 1))
            above, left = (row - 1, column), (row, column - 1)
            insert[row, column] = quarter * (GAP_OPEN * match.get(above, 0) + GAP_EXTEND * insert.get(above, 0))
            delete[row, column] = GAP_OPEN * match.get(left, 0) + GAP_EXTEND * delete.get(left, 0)
            rest = len(read) - 1 - row
            total += match[row, column] * (FOREIGN_END * quarter**rest if rest else 1)
    return total


def forward(reads, qualities, haplotype, diagonals):
    lengths = [len(read) for read in reads]
    none = np.zeros(0, np.uint8)
    stored = np.concatenate(qualities).astype(np.uint8)
    batch = ReadBatch(np.zeros(0, READ), encode("".join(reads)), stored, none.astype(np.uint32), none, 0)
    tasks = np.zeros(len(reads), TASK)
    tasks["base_offset"], tasks["length"], tasks["diagonal"] = np.cumsum([0, *lengths[:-1]]), lengths, diagonals
    pair_hmm.forward(tasks, batch, encode(haplotype).reshape(1, -1), ERROR_RATES)
    return tasks["log_likelihood"]


def band(diagonal):
    return range(diagonal - BAND // 2, diagonal + BAND // 2)


def test_every_lane_equals_the_plain_recurrences():
    rng, haplotype = random.Random(1), random_bases(120)
    starts = [rng.randrange(100) for _ in range(pair_hmm.LANES + 9)]
    reads = [mutated(haplotype[start : start + rng.randint(12, 70)], rng, rng.randint(0, 3)) for start in starts]
    qualities = [rng.choices(range(42), k=len(read)) for read in reads]
    expected = [
        math.log(plain_forward(read, own, haplotype, band(start)))
        for read, own, start in zip(reads, qualities, starts, strict=True)
    ]
    assert forward(reads, qualities, haplotype, starts) == pytest.approx(expected, abs=1e-8)


def test_the_band_loses_nothing_for_a_read_with_a_short_indel():
    haplotype = random_bases(140)
    read, qualities = haplotype[30:65] + haplotype[72:110], [30] * 73
    unbanded = plain_forward(read, qualities, haplotype, range(-73, 140))
    assert forward([read], [qualities], haplotype, [33])[0] == pytest.approx(math.log(unbanded), abs=1e-6)


@pytest.mark.parametrize("seed", [0, 1], ids=["perfect", "foreign"])
def test_the_longest_read_neither_overflows_nor_underflows(seed):
    haplotype, qualities = random_bases(440), [60] * 400
    read = random_bases(440, seed)[20:420]
    exact = mpmath.log(plain_forward(read, qualities, haplotype, band(20), mpmath.mpf))
    assert forward([read], [qualities], haplotype, [20])[0] == pytest.approx(float(exact), abs=1e-7)


@given(st.integers(2, 60), st.integers(0, 8), st.randoms(use_true_random=False))
def test_the_ungapped_pass_is_a_band_of_one(length, changes, rng):
    haplotype = random_bases(length, rng.randrange(1000))
    read = list(haplotype)
    for place in rng.choices(range(length), k=changes):
        read[place] = rng.choice("ACGTN")
    qualities = np.array(rng.choices(range(42), k=length), np.uint8)
    fit = pair_hmm.ungapped_log_likelihood(encode("".join(read)), qualities, encode(haplotype), ERROR_RATES)
    assert fit == pytest.approx(math.log(plain_forward(read, qualities, haplotype, [0])), abs=1e-8)


def test_an_adapter_barely_favours_the_haplotype_that_it_happens_to_resemble():
    start, adapter = random_bases(60), random_bases(40, 1)
    resembling = "".join(base if place % 3 == 2 else "ACGT"["CGTA".index(base)] for place, base in enumerate(adapter))
    unlike = "".join("ACGT"["CGTA".index(base)] for base in adapter)
    fits = [forward([start + adapter], [[35] * 100], start + tail, [0])[0] for tail in (resembling, unlike)]
    assert abs(fits[0] - fits[1]) < 0.5


def test_the_bases_beyond_a_gap_still_tell_the_haplotypes_apart():
    reference = random_bases(140)
    variant = reference[:100] + other_base(reference[100]) + reference[101:]
    read = variant[20:80] + variant[83:120]
    fits = [forward([read], [[35] * len(read)], haplotype, [20])[0] for haplotype in (reference, variant)]
    assert fits[1] > fits[0] + 5
