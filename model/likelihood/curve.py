"""One sample's likelihood over the allele frequency θ of its reads, as a short row of numbers.

With r the likelihood ratio of each fragment, L(θ) / L(0) = Π (1 - φ + φ r), where φ = θτ / (θτ + 1 - θ) is the share
of variant fragments among those that are seen. Throughout, L is relative to L(0).

A curve holds log L at knots of logit θ that crowd around the peak as closely as the depth requires:
[centre, scale, peak, log L - peak at each knot]. NaN stands for a sample without reads.
"""

import math

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.likelihood.product import add_log_likelihoods, find_peak

# These fix how a stored curve is read, so they are part of the run folder's format.
CENTRE, SCALE, PEAK, FIRST_KNOT = range(4)
KNOTS = 47
WIDTH = FIRST_KNOT + KNOTS
FARTHEST_LOGIT = 20.0

# The knots lie about evenly within this many standard deviations of the peak, but at most within this many logits.
# Both only affect the error of interpolation, which the tests bound.
EVEN_DEVIATIONS = 3
WIDEST_SCALE = 1.5

NO_CURVE = np.full(WIDTH, np.nan, np.float32)


@step
def is_missing(curve: Array) -> bool:
    return math.isnan(curve[CENTRE])


@step
def stretched(curve: Array, logit: float) -> float:
    """The axis on which the knots lie evenly: asinh((logit θ - centre) / scale)."""
    return math.asinh((logit - np.float64(curve[CENTRE])) / curve[SCALE])


@step
def knot_range(curve: Array) -> tuple[float, float]:
    """Knot k lies at logit θ = centre + scale × sinh(first + k × spacing). Returns first and spacing."""
    first = stretched(curve, -FARTHEST_LOGIT)
    last = stretched(curve, FARTHEST_LOGIT)
    return first, (last - first) / (KNOTS - 1)


@kernel
def fit_curve(ratios: Array, sampling_probability: float) -> Array:
    """[fragment] → the curve, [WIDTH]. The odds of φ are τ times those of θ."""
    mode, deviation = find_peak(ratios)
    curve = np.empty(WIDTH, np.float32)
    curve[CENTRE] = mode - math.log(sampling_probability)
    curve[SCALE] = min(WIDEST_SCALE, EVEN_DEVIATIONS * deviation)

    first, spacing = knot_range(curve)
    odds = np.empty(KNOTS)
    for knot in range(KNOTS):
        logit = curve[CENTRE] + curve[SCALE] * math.sinh(first + knot * spacing)
        odds[knot] = sampling_probability * math.exp(logit)
    log_likelihoods = np.zeros(KNOTS)
    add_log_likelihoods(ratios, odds, log_likelihoods)

    peak = log_likelihoods.max()
    curve[PEAK] = peak
    for knot in range(KNOTS):
        curve[FIRST_KNOT + knot] = log_likelihoods[knot] - peak
    return curve


@step
def between_knots(curve: Array, place: float) -> float:
    """log L - peak at a fractional knot number, by Lagrange's cubic through the four nearest knots."""
    knot = min(max(int(place), 1), KNOTS - 3)
    t = place - knot
    at = FIRST_KNOT + knot
    from_outer_knots = t * (t - 1) / 6 * ((t + 1) * curve[at + 2] - (t - 2) * curve[at - 1])
    from_inner_knots = (t + 1) * (t - 2) / 2 * ((t - 1) * curve[at] - t * curve[at + 1])
    return from_outer_knots + from_inner_knots


@step
def log_likelihood_at(curve: Array, frequency: float) -> float:
    if frequency <= 0 or is_missing(curve):
        return 0.0
    logit = math.log(frequency / (1 - frequency)) if frequency < 1 else FARTHEST_LOGIT
    first, spacing = knot_range(curve)
    place = (stretched(curve, logit) - first) / spacing
    return curve[PEAK] + between_knots(curve, min(max(place, 0.0), KNOTS - 1.0))


@kernel
def evaluate_curve(curve: Array, frequencies: Array) -> Array:
    """log L at each of the frequencies, [frequency]."""
    values = np.empty(len(frequencies))
    for index in range(len(frequencies)):
        values[index] = log_likelihood_at(curve, frequencies[index])
    return values


def curve_of(log_ratios: Array, sampling_probability: float) -> Array:
    return fit_curve(np.exp(np.asarray(log_ratios, float)), float(sampling_probability))


def log_likelihood(curve: Array, frequencies: Array) -> Array:
    """log L(θ) / L(0), in the shape of `frequencies`."""
    frequencies = np.array(frequencies, float)
    return evaluate_curve(np.array(curve, np.float32), frequencies.ravel()).reshape(frequencies.shape)
