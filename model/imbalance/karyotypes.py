"""How well each purity explains the segments as whole numbers of copies.

With A and B copies of the two alleles in the cancer cells, a cell of the sample has D = α (A + B) + 2 (1 - α) copies on
average. The depth goes with D, the imbalance is α (A - B) / 2D, and one copy in every cancer cell shows at α / D.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.imbalance.balance import IMBALANCES, as_shares, bell
from thetascope.model.imbalance.segments import Segments

KARYOTYPES = np.array([(major, minor) for major in range(1, 5) for minor in range(major + 1)])
"""[karyotype, (A, B)]"""

# All are guesses, over which the likelihood is averaged. By the copies of each allele that the genome started from:
# its probability. A genome that doubled explains all that one that did not explains, so it must show odd numbers.
GROUND_STATES = {1: 0.9, 2: 0.1}
# The share of the segments that are still in that state, and the share of the rest that no whole numbers explain,
# because only some of the cancer cells have the change.
UNCHANGED_SHARES = (0.1, 0.4, 0.7, 0.9, 0.99)
SUBCLONAL_SHARES = (0.05, 0.2, 0.5)
# The error of a segment's depth beyond what its SNPs show, in natural logs, and D at the run's median depth.
DEPTH_NOISES = (0.03, 0.1, 0.3)
LOG_MEDIAN_COPIES = np.arange(0, np.log(5), 0.03)

# Guesses too. How much rarer each further gain or loss makes a karyotype.
STEP_FACTOR = 0.4
# The error of a segment's imbalance beyond what its SNPs show. The reference's advantage in mapping passes for more of
# it in a balanced one.
IMBALANCE_NOISE = 0.01
BALANCE_NOISE = 0.02
# Of a subclonal segment: the spread of its log depth, and how much rarer an imbalance is that no karyotype reaches.
SUBCLONAL_DEPTH_SPREAD = 0.35
BEYOND_REACH = 0.05
# The density of Student's t with three degrees of freedom at 0, over that of the normal distribution.
STUDENT_PEAK = 0.92
# In a genome that looks doubled, this share of the segments has two copies of one allele, or more.
DOUBLED_SHARE = 0.8
# This bounds the memory. Every nth of more segments tells as well what kind of genome it is.
MOST_SEGMENTS_AT_ONCE = 500


class Ploidy(NamedTuple):
    """What the segments say at one purity."""

    log_likelihood: float
    karyotypes: Array
    """[segment + 1, karyotype]: its posterior. The last row is for a place outside the segments."""

    @property
    def looks_doubled(self) -> bool:
        has_two_of_an_allele = KARYOTYPES[:, 0] >= 2
        return bool(self.karyotypes[:, has_two_of_an_allele].sum(axis=1).mean() > DOUBLED_SHARE)


def copies_per_cell(purity: float) -> Array:
    """[karyotype]: D."""
    return purity * KARYOTYPES.sum(axis=1) + 2 * (1 - purity)


def changed_karyotypes(ground: int) -> Array:
    """[karyotype]: its probability in a segment that has changed. Before a doubling, one step changes two copies."""
    steps = np.abs(KARYOTYPES - ground).sum(axis=1)
    steps = np.where((KARYOTYPES % ground == 0).all(axis=1), steps // ground, steps)
    return as_shares(np.where(steps > 0, STEP_FACTOR**steps, 0.0))


def genome_kinds() -> tuple[Array, Array]:
    """The probability of each kind, [kind], and of a segment's states in it, [kind, karyotype + 1 for subclonal]."""
    chances = []
    states = []
    for ground, unchanged, subclonal in product(GROUND_STATES, UNCHANGED_SHARES, SUBCLONAL_SHARES):
        changed = np.append((1 - subclonal) * changed_karyotypes(ground), subclonal)
        is_ground = np.append(np.equal(KARYOTYPES, ground).all(axis=1), False)
        chances.append(GROUND_STATES[ground])
        states.append(unchanged * is_ground + (1 - unchanged) * changed)
    return as_shares(np.array(chances)), np.array(states)


KIND_CHANCES, STATES_BY_KIND = genome_kinds()


def imbalance_likelihoods(segments: Segments, purity: float) -> Array:
    """[segment, state]"""
    major, minor = KARYOTYPES.T
    expected = (purity * (major - minor) / (2 * copies_per_cell(purity)))[:, None]
    noise = np.where(expected == 0, BALANCE_NOISE, IMBALANCE_NOISE)
    of_karyotypes = as_shares(bell(IMBALANCES - expected, noise))
    of_subclones = np.where(expected.max() + IMBALANCE_NOISE >= IMBALANCES, 1.0, BEYOND_REACH) / len(IMBALANCES)
    return segments.likelihoods @ np.vstack([of_karyotypes, of_subclones]).T


def depth_likelihoods(segments: Segments, purity: float) -> Array:
    """[way to read the depths, segment, state]"""
    by_noise = []
    for noise in DEPTH_NOISES:
        errors = np.hypot(segments.depth_errors, noise)[:, None]
        expected = np.log(copies_per_cell(purity)) - LOG_MEDIAN_COPIES[:, None, None]
        of_karyotypes = bell(segments.log_depths[:, None] - expected, errors) / errors
        spreads = np.hypot(errors, SUBCLONAL_DEPTH_SPREAD)
        # Student's t with three degrees of freedom, so that one amplification vetoes no purity.
        of_subclones = STUDENT_PEAK * (1 + (segments.log_depths[:, None] / spreads) ** 2 / 3) ** -2 / spreads
        by_noise.append(np.dstack([of_karyotypes, np.broadcast_to(of_subclones, (len(expected), *errors.shape))]))
    return np.concatenate(by_noise)


def ploidy_at(segments: Segments, purity: float) -> Ploidy:
    """Averages over the kinds of genome and the ways to read the depths, which all segments share."""
    likelihoods = depth_likelihoods(segments, purity) * imbalance_likelihoods(segments, purity)
    by_kind = likelihoods @ STATES_BY_KIND.T
    logs = np.log(by_kind).sum(axis=1) + np.log(KIND_CHANCES)
    weights = np.exp(logs - logs.max())
    posterior = weights / weights.sum()

    inside = (((posterior[:, None] / by_kind) @ STATES_BY_KIND) * likelihoods).sum(axis=0)
    outside = posterior.sum(axis=0) @ STATES_BY_KIND
    states = np.vstack([inside, outside])
    # A subclonal segment may lie near any karyotype.
    karyotypes = states[:, :-1] + states[:, -1:] * as_shares(outside[:-1])
    return Ploidy(float(logs.max() + np.log(weights.sum())), karyotypes)


def loss_probabilities(segments: Segments, purity: float) -> Array:
    """[segment]: that the cancer cells have no copy of one allele. The depth tells that from a gain of the other."""
    has_one_allele = KARYOTYPES[:, 1] == 0
    count = len(segments.starts)
    losses = np.zeros(count)
    stride = math.ceil(count / MOST_SEGMENTS_AT_ONCE)
    for first in range(stride):
        rows = np.arange(first, count, stride)
        losses[rows] = ploidy_at(segments.take(rows), purity).karyotypes[:-1, has_one_allele].sum(axis=1)
    return losses * segments.are_imbalanced
