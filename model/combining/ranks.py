"""The rank-combination of Hofmann et al. 2017: combine ranks after standardising the callers' correlation."""

from typing import NamedTuple

import numpy as np
from scipy.stats import norm, rankdata

from thetascope.model.arrays import Array

# Near-copies of one caller differ only by noise, which decorrelation must not blow up.
# A guess, in units of one caller's variance. It affects two callers whose correlation is above 0.95.
SMALLEST_EIGENVALUE = 0.05


class Combination(NamedTuple):
    scores: Array
    """By allele, with unit variance. Higher is better."""
    ranks: Array
    """By allele and caller; 1 is best, and ties share their mean."""
    correlation: Array
    weights: Array


def combine_ranks(scores: Array) -> Combination:
    """`scores` is by allele and caller: higher is better, and -inf where the caller did not report the allele."""
    ranks = rankdata(-scores, axis=0)
    standard = standardize(norm.isf((ranks - 0.5) / len(scores)))
    # Among alleles that someone reported, one caller's silence implies another's call. That is no real dependence.
    correlation = np.maximum(standard.T @ standard / max(len(scores), 1), 0)
    np.fill_diagonal(correlation, 1)
    weights = np.zeros(len(correlation))
    telling = standard.any(axis=0)
    weights[telling] = whitening_weights(correlation[np.ix_(telling, telling)])
    return Combination(standard @ weights, ranks, correlation, weights)


def standardize(values: Array) -> Array:
    """Mean 0 and variance 1 in each column; all 0 for a caller that ranks every allele alike."""
    if not len(values):
        return values
    spread = values.std(axis=0)
    return (values - values.mean(axis=0)) / np.where(spread > 1e-9, spread, np.inf)


def whitening_weights(correlation: Array) -> Array:
    """The weights w for which w·z is the sum of the decorrelated scores C^(-1/2) z, scaled to unit variance."""
    values, vectors = np.linalg.eigh(correlation)
    weights = (vectors / np.sqrt(np.maximum(values, SMALLEST_EIGENVALUE))) @ vectors.sum(axis=0)
    # A better rank from one caller must never make an allele's place worse.
    weights = np.maximum(weights, 0)
    return weights / np.sqrt(weights @ correlation @ weights)
