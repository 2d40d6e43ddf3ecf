"""The likelihood L(φ) = Π (1 - φ + φ r) of a share φ of variant fragments, and where it peaks.

`ratios` is [fragment], and holds each fragment's r: its likelihood with the allele over that without.
"""

import math

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import step

# Ratios are taken to lie within 10^±9, so that this many factors fit a float64.
LARGEST_RATIO = 1e9
FACTORS_PER_LOG = 32

# The peak only tells where to place knots, so these four matter little.
FARTHEST_PEAK_LOGIT = 15.0
MOST_NEWTON_STEPS = 40
CLOSE_ENOUGH_DEVIATIONS = 0.1
LOWEST_CURVATURE = 0.25


@step
def logistic(logit: float) -> float:
    return 1 / (1 + math.exp(-logit))


@step
def slope_and_curvature(ratios: Array, share: float) -> tuple[float, float]:
    """The first derivative of log(L(φ) φ (1 - φ)) by logit φ, and the negated second.

    With c = φr / (1 - φ + φr), the chance that a fragment carries the allele, and n fragments, these are
    Σc + 1 - (n + 2) φ and (n + 2) φ (1 - φ) - Σc (1 - c).
    """
    carriers = 0.0
    doubt = 0.0
    for ratio in ratios:
        carries = share * ratio / (1 - share + share * ratio)
        carriers += carries
        doubt += carries * (1 - carries)
    trials = len(ratios) + 2
    slope = carriers + 1 - trials * share
    curvature = trials * share * (1 - share) - doubt
    return slope, max(curvature, LOWEST_CURVATURE)


@step
def find_peak(ratios: Array) -> tuple[float, float]:
    """The mode of L as a density over logit φ, and the standard deviation there.

    Newton's steps start from the count of fragments that favour the allele. One that would leave the bracket around
    the mode bisects it instead.
    """
    favouring = 0
    for ratio in ratios:
        if ratio > 1:
            favouring += 1
    logit = math.log((favouring + 1) / (len(ratios) - favouring + 1))
    low = -FARTHEST_PEAK_LOGIT
    high = FARTHEST_PEAK_LOGIT
    deviation = 1.0
    for _ in range(MOST_NEWTON_STEPS):
        slope, curvature = slope_and_curvature(ratios, logistic(logit))
        deviation = 1 / math.sqrt(curvature)
        move = slope / curvature
        if abs(move) < CLOSE_ENOUGH_DEVIATIONS * deviation:
            break
        if slope > 0:
            low = logit
        else:
            high = logit
        logit += move
        if not low < logit < high:
            logit = (low + high) / 2
    return logit, deviation


@step
def add_log_likelihoods(ratios: Array, odds: Array, totals: Array) -> None:
    """Add log L at each of the odds φ / (1 - φ) to `totals`. Both are [point].

    Logarithms are slow, so one is taken of many factors at once.
    """
    points = len(odds)
    variant_shares = np.empty(points)
    reference_shares = np.empty(points)
    for point in range(points):
        reference_shares[point] = 1 / (1 + odds[point])
        variant_shares[point] = odds[point] * reference_shares[point]

    products = np.ones(points)
    for first in range(0, len(ratios), FACTORS_PER_LOG):
        for index in range(first, min(first + FACTORS_PER_LOG, len(ratios))):
            ratio = min(max(ratios[index], 1 / LARGEST_RATIO), LARGEST_RATIO)
            for point in range(points):
                products[point] *= reference_shares[point] + variant_shares[point] * ratio
        for point in range(points):
            totals[point] += math.log(products[point])
            products[point] = 1.0
