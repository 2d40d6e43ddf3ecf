"""The choice of fragments, and the sum over their places, against brute force."""

import itertools
import math
import random
from collections import defaultdict

import numba
import numpy as np
import pytest

from tests.evidence.loci import AT, GENOME, linked_batch
from tests.synthetic import mixture
from thetascope.model.evidence.pairs import pair_likelihood
from thetascope.model.evidence.places import PLACE, PLACES
from thetascope.model.evidence.selection import select_fragments


@numba.njit
def compiled_pair_likelihood(forward, reverse, reverse_length, density):
    return pair_likelihood(forward, reverse, reverse_length, density)


@pytest.mark.parametrize("whole_pairs", [False, True])
def test_the_chosen_fragments_are_those_that_reach_the_allele(whole_pairs):
    batch = linked_batch(mixture(GENOME, [(AT, AT + 60, "")], 0.5))
    reads = batch.reads
    starts = reads["start"] - reads["left_clip"]
    ends = reads["end"] + reads["right_clip"]
    mates = defaultdict(list)
    for row, mate in enumerate(reads["mate"]):
        if whole_pairs or (starts[row] < AT + 66 and ends[row] > AT - 6):
            mates[min(row, mate)].append(row)
    expected = [rows for rows in mates.values() if starts[rows].min() < AT + 66 and ends[rows].max() > AT - 6]
    fragments = select_fragments(batch, np.array([(0, len(GENOME))]), AT, AT + 60, 6, whole_pairs)
    chosen = [[row for row in rows if row >= 0] for rows in fragments[["first", "second"]].tolist()]
    assert sorted(chosen) == sorted(expected)


@pytest.mark.parametrize("seed", range(5))
def test_a_pair_sums_over_the_places_of_both_mates(seed):
    rng = random.Random(seed)
    density = np.array([rng.random() for _ in range(500)] + [1e-8])

    def places():
        fits = sorted((-5 * rng.random() for _ in range(PLACES)), reverse=True)
        return np.array([(rng.randrange(600), fit) for fit in fits], PLACE)

    forward = places()
    reverse = places()
    total = 0
    for left, right in itertools.product(forward, reverse):
        size = right["diagonal"] + 100 - left["diagonal"]
        both = math.exp(left["log_likelihood"] + right["log_likelihood"])
        total += both * (density[size] if 0 < size < 500 else 1e-8)
    log_total, _ = compiled_pair_likelihood(forward, reverse, 100, density)
    assert log_total == pytest.approx(math.log(total))
