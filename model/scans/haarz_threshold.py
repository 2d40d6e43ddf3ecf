"""Where haarz cuts: the first minimum of the density of positive scores."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from thetascope.model.arrays import Array

BIN_WIDTH = 0.05
BIN_COUNT = 1000
KNOT_COUNT = 8
FALLBACK_QUANTILE = 0.95
FEWEST_SCORES = 50


class Threshold(NamedTuple):
    score: float
    at_minimum: bool


def score_histogram(scores: Array) -> Array:
    bins = np.minimum(scores[scores > 0] / BIN_WIDTH, BIN_COUNT - 1).astype(np.int64)
    return np.bincount(bins, minlength=BIN_COUNT)


def find_threshold(histogram: Array) -> Threshold:
    """S*: the leftmost minimum of the fitted density, or without one the 95% quantile of the positive scores."""
    counts = np.trim_zeros(histogram, "b")
    if counts.sum() >= FEWEST_SCORES and len(counts) > 2 * KNOT_COUNT:
        slopes = np.diff(fit_log_density(counts))
        minima = np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0)) + 1
        if len(minima):
            return Threshold(float(minima[0] + 0.5) * BIN_WIDTH, True)
    below = np.searchsorted(np.cumsum(counts), FALLBACK_QUANTILE * counts.sum())
    return Threshold(float(below) * BIN_WIDTH, False)


def fit_log_density(counts: Array) -> Array:
    """Poisson regression of the counts on a natural cubic spline, by iteratively reweighted least squares."""
    knots = np.linspace(0, len(counts) - 1, KNOT_COUNT)
    basis = CubicSpline(knots, np.eye(KNOT_COUNT), bc_type="natural")(np.arange(len(counts)))
    # Over a run of empty bins the likelihood has no maximum. One more score, spread evenly, gives it one.
    padded = counts + 1 / len(counts)
    fitted = np.log(padded + 0.5)
    for _ in range(100):
        root = np.exp(fitted / 2)
        working = fitted + padded / root**2 - 1
        change = basis @ np.linalg.lstsq(basis * root[:, None], working * root)[0] - fitted
        largest = np.abs(change).max()
        fitted += change / max(1, largest / 2)
        if largest < 1e-8:
            break
    return fitted
