"""One sample's likelihood over the allele frequency θ of its reads, as a short row of numbers.

With r the likelihood ratio of each fragment, L(θ) / L(0) = Π (1 - φ + φ r), where φ = θτ / (θτ + 1 - θ) is the share
of variant fragments among those that are seen. A curve holds log L at knots of logit θ that crowd around the peak as
closely as the depth requires: [centre, scale, peak, log L - peak at each knot]. NaN stands for a missing sample.
"""

import math

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step

CENTRE, SCALE, PEAK, FIRST_KNOT = range(4)
KNOTS = 47
WIDTH = FIRST_KNOT + KNOTS
FARTHEST_LOGIT = 20.0
# Ratios are taken to lie within 10^±9, so that this many factors fit a float64.
LARGEST_RATIO = 1e9
FACTORS_PER_LOG = 32


@step
def logistic(logit: float) -> float:
    return 1 / (1 + math.exp(-logit))


@step
def find_peak(ratios: Array) -> tuple[float, float]:
    """The mode of L as a density over logit φ, and the standard deviation there. Newton's steps, kept in a bracket."""
    low, high, carriers = -FARTHEST_LOGIT + 5, FARTHEST_LOGIT - 5, 1.0
    for ratio in ratios:
        carriers += ratio > 1
    logit, curvature = math.log(carriers / (len(ratios) + 2 - carriers)), 1.0
    for _ in range(40):
        share = logistic(logit)
        carriers = doubt = 0.0
        for ratio in ratios:
            carries = share * ratio / (1 - share + share * ratio)
            carriers, doubt = carriers + carries, doubt + carries * (1 - carries)
        slope = carriers + 1 - (len(ratios) + 2) * share
        curvature = max((len(ratios) + 2) * share * (1 - share) - doubt, 0.25)
        if slope * slope < 0.01 * curvature:
            break
        low, high = (logit, high) if slope > 0 else (low, logit)
        logit += slope / curvature
        logit = logit if low < logit < high else (low + high) / 2
    return logit, 1 / math.sqrt(curvature)


@step
def add_log_likelihoods(ratios: Array, odds: Array, totals: Array) -> None:
    """Add log L at the odds φ / (1 - φ) to `totals`."""
    products, shares, rests = np.ones(len(odds)), np.empty(len(odds)), np.empty(len(odds))
    for knot in range(len(odds)):
        rests[knot] = 1 / (1 + odds[knot])
        shares[knot] = odds[knot] * rests[knot]
    for index in range(len(ratios)):
        ratio = min(max(ratios[index], 1 / LARGEST_RATIO), LARGEST_RATIO)
        for knot in range(len(odds)):
            products[knot] *= rests[knot] + shares[knot] * ratio
        if (index + 1) % FACTORS_PER_LOG == 0 or index == len(ratios) - 1:
            for knot in range(len(odds)):
                totals[knot] += math.log(products[knot])
                products[knot] = 1.0


@step
def knot_range(curve: Array) -> tuple[float, float]:
    """Knot k lies at logit θ = centre + scale × sinh(first + k × spacing). Returns first and spacing."""
    first = math.asinh((-FARTHEST_LOGIT - np.float64(curve[CENTRE])) / curve[SCALE])
    return first, (math.asinh((FARTHEST_LOGIT - np.float64(curve[CENTRE])) / curve[SCALE]) - first) / (KNOTS - 1)


@step
def fill_curve(curve: Array, ratios: Array, sampling_probability: float) -> None:
    mode, deviation = find_peak(ratios)
    curve[CENTRE], curve[SCALE] = mode - math.log(sampling_probability), min(1.5, 3 * deviation)
    first, spacing = knot_range(curve)
    odds, values = np.empty(KNOTS), np.zeros(KNOTS)
    for knot in range(KNOTS):
        odds[knot] = sampling_probability * math.exp(curve[CENTRE] + curve[SCALE] * math.sinh(first + knot * spacing))
    add_log_likelihoods(ratios, odds, values)
    peak = values[0]
    for value in values:
        peak = max(peak, value)
    curve[PEAK] = peak
    for knot in range(KNOTS):
        curve[FIRST_KNOT + knot] = values[knot] - peak


@step
def between_knots(curve: Array, place: float) -> float:
    """log L - peak at a fractional knot number, by the cubic through the four nearest knots."""
    knot = min(max(int(place), 1), KNOTS - 3)
    t, at = place - knot, FIRST_KNOT + knot
    outer = t * (t - 1) / 6 * ((t + 1) * curve[at + 2] - (t - 2) * curve[at - 1])
    return outer + (t + 1) * (t - 2) / 2 * ((t - 1) * curve[at] - t * curve[at + 1])


@step
def log_likelihood_at(curve: Array, frequency: float) -> float:
    if frequency <= 0 or math.isnan(curve[CENTRE]):
        return 0.0
    logit = math.log(frequency / (1 - frequency)) if frequency < 1 else FARTHEST_LOGIT
    first, spacing = knot_range(curve)
    place = (math.asinh((logit - curve[CENTRE]) / curve[SCALE]) - first) / spacing
    return curve[PEAK] + between_knots(curve, min(max(place, 0.0), KNOTS - 1.0))


@kernel
def _fit(ratios: Array, sampling_probability: float) -> Array:
    curve = np.empty(WIDTH, np.float32)
    fill_curve(curve, ratios, sampling_probability)
    return curve


@kernel
def _evaluate(curve: Array, frequencies: Array) -> Array:
    values = np.empty(len(frequencies))
    for index in range(len(frequencies)):
        values[index] = log_likelihood_at(curve, frequencies[index])
    return values


def curve_of(log_ratios: Array, sampling_probability: float) -> Array:
    return _fit(np.exp(np.asarray(log_ratios, float)), float(sampling_probability))


def log_likelihood(curve: Array, frequencies: Array) -> Array:
    """log L(θ) / L(0), in the shape of `frequencies`."""
    frequencies = np.array(frequencies, float)
    return _evaluate(np.array(curve, np.float32), frequencies.ravel()).reshape(frequencies.shape)
