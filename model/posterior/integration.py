"""Integrals of the joint likelihood L_normal(θh) × L_tumor(αθc + (1 - α)θh), and estimates of either frequency."""

import math

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.likelihood.curve import (
    CENTRE,
    KNOTS,
    PEAK,
    SCALE,
    between_knots,
    knot_range,
    log_likelihood_at,
    logistic,
)

STEPS_PER_KNOT = 3
POINTS = STEPS_PER_KNOT * (KNOTS - 1) + 1
# The rows of a table. Areas are summed from both ends, because a difference of sums would lose a far tail.
FREQUENCY, LOG_HEIGHT, HEIGHT, AREA_BELOW, AREA_ABOVE = range(5)
NEGLIGIBLE = 1e-300
CREDIBILITY = 0.9
INTERVALS_TRIED = 10


@step
def area_between(left: float, right: float, log_left: float, log_right: float, width: float) -> float:
    """Under the exponential through two heights."""
    rise = log_right - log_left
    return width * ((right - left) / rise if abs(rise) > 1e-4 else (left + right) / 2)


@step
def tabulate(curve: Array, table: Array) -> float:
    """Fill the table with L / peak, and return log peak. A missing sample has L = 1."""
    missing = math.isnan(curve[CENTRE])
    centre, scale = (0.0, 1.0) if missing else (np.float64(curve[CENTRE]), np.float64(curve[SCALE]))
    first, spacing = (-3.0, 6.0 / (KNOTS - 1)) if missing else knot_range(curve)
    stretch, growth = math.exp(first), math.exp(spacing / STEPS_PER_KNOT)
    for point in range(POINTS):
        table[FREQUENCY, point] = logistic(centre + scale * (stretch - 1 / stretch) / 2)
        table[LOG_HEIGHT, point] = 0.0 if missing else between_knots(curve, point / STEPS_PER_KNOT)
        table[HEIGHT, point] = math.exp(table[LOG_HEIGHT, point]) if table[LOG_HEIGHT, point] > -690 else 0.0
        stretch *= growth
    table[FREQUENCY, 0], table[FREQUENCY, -1], table[AREA_BELOW, 0], table[AREA_ABOVE, -1] = 0.0, 1.0, 0.0, 0.0
    for point in range(1, POINTS):
        width = table[FREQUENCY, point] - table[FREQUENCY, point - 1]
        logs, heights = table[LOG_HEIGHT], table[HEIGHT]
        area = area_between(heights[point - 1], heights[point], logs[point - 1], logs[point], width)
        table[AREA_BELOW, point], table[AREA_ABOVE, point - 1] = table[AREA_BELOW, point - 1] + area, area
    for point in range(POINTS - 2, -1, -1):
        table[AREA_ABOVE, point] += table[AREA_ABOVE, point + 1]
    return 0.0 if missing else curve[PEAK]


@step
def cut(table: Array, frequency: float) -> tuple[float, float, float]:
    """The height at a frequency, the area below it and the area above it."""
    left, right = 0, POINTS - 1
    while right - left > 1:
        middle = (left + right) // 2
        left, right = (middle, right) if table[FREQUENCY, middle] <= frequency else (left, middle)
    before, after = frequency - table[FREQUENCY, left], table[FREQUENCY, right] - frequency
    log_left, log_right = table[LOG_HEIGHT, left], table[LOG_HEIGHT, right]
    log_height = (log_left * after + log_right * before) / (before + after)
    height = math.exp(log_height) if log_height > -690 else 0.0
    below = table[AREA_BELOW, left] + area_between(table[HEIGHT, left], height, log_left, log_height, before)
    above = table[AREA_ABOVE, right] + area_between(height, table[HEIGHT, right], log_height, log_right, after)
    return height, below, above


@step
def mean_height(table: Array, low: float, high: float) -> float:
    height, below_low, above_low = cut(table, low)
    if high - low < 1e-9:
        return max(height, NEGLIGIBLE)
    _, below_high, above_high = cut(table, high)
    return max(
        (below_high - below_low if below_high < above_low else above_low - above_high) / (high - low), NEGLIGIBLE
    )


@step
def log_mean_over_box(tumor: Array, normal: Array, box: Array, purity: float) -> float:
    """For a box with a range of θh; relative to the two peaks. Each step of the normal's table is one term."""
    total = 0.0
    for point in range(1, POINTS):
        low, high = max(normal[FREQUENCY, point - 1], box[0]), min(normal[FREQUENCY, point], box[1])
        if low >= high:
            continue
        if high - low < normal[FREQUENCY, point] - normal[FREQUENCY, point - 1]:
            area = mean_height(normal, low, high) * (high - low)
        elif normal[AREA_BELOW, point] < normal[AREA_ABOVE, point]:
            area = normal[AREA_BELOW, point] - normal[AREA_BELOW, point - 1]
        else:
            area = normal[AREA_ABOVE, point - 1] - normal[AREA_ABOVE, point]
        # The tumor's mean height is at most about 1, so a small area cannot matter.
        if area > 1e-5 * total:
            healthy = (1 - purity) * (low + high) / 2
            total += area * mean_height(tumor, healthy + purity * box[2], healthy + purity * box[3])
    return math.log(max(total, NEGLIGIBLE) / (box[1] - box[0]))


@kernel
def integrate_boxes(tumor_curves: Array, normal_curves: Array, purity: float, bounds: Array) -> Array:
    """[call, box]: the log of the mean likelihood ratio against "absent". `bounds` is [box, θh and θc ranges]."""
    evidence = np.empty((len(tumor_curves), len(bounds)))
    tumor, normal = np.empty((5, POINTS)), np.empty((5, POINTS))
    for call in range(len(tumor_curves)):
        tumor_peak, normal_peak = tabulate(tumor_curves[call], tumor), tabulate(normal_curves[call], normal)
        for number in range(len(bounds)):
            box = bounds[number]
            if box[0] < box[1]:
                evidence[call, number] = tumor_peak + normal_peak + log_mean_over_box(tumor, normal, box, purity)
            else:
                healthy = (1 - purity) * box[0]
                mean = mean_height(tumor, healthy + purity * box[2], healthy + purity * box[3])
                evidence[call, number] = tumor_peak + math.log(mean) + log_likelihood_at(normal_curves[call], box[0])
    return evidence


@step
def most_likely(table: Array, low: float, high: float) -> float:
    """The top of the parabola through the highest point and its neighbours, kept within [low, high]."""
    best = 0
    for point in range(POINTS):
        best = point if table[LOG_HEIGHT, point] > table[LOG_HEIGHT, best] else best
    frequency, logs = table[FREQUENCY], table[LOG_HEIGHT]
    # Toward either end a curve levels off, and its highest point there is a matter of rounding.
    for end in (0, POINTS - 1):
        if logs[best] - logs[end] < 2e-3:
            return min(max(frequency[end], low), high)
    before, after = frequency[best] - frequency[best - 1], frequency[best + 1] - frequency[best]
    rise, fall = (logs[best] - logs[best - 1]) / before, (logs[best] - logs[best + 1]) / after
    return min(
        max(frequency[best] - before / 2 + (before + after) / 2 * rise / max(rise + fall, NEGLIGIBLE), low), high
    )


@step
def frequency_with_area(table: Array, row: int, area: float) -> float:
    """Invert AREA_BELOW, or AREA_ABOVE."""
    sign = 1.0 if row == AREA_BELOW else -1.0
    left, right = 0, POINTS - 1
    while right - left > 1:
        middle = (left + right) // 2
        left, right = (middle, right) if sign * table[row, middle] <= sign * area else (left, middle)
    share = abs(area - table[row, left]) / max(abs(table[row, right] - table[row, left]), NEGLIGIBLE)
    rise = min(max(table[LOG_HEIGHT, right] - table[LOG_HEIGHT, left], -30.0), 30.0)
    if abs(rise) > 1e-4:
        share = math.log1p(min(share, 1.0) * math.expm1(rise)) / rise
    return table[FREQUENCY, left] + share * (table[FREQUENCY, right] - table[FREQUENCY, left])


@kernel
def estimate_frequencies(curves: Array, offsets: Array, scale: float) -> Array:
    """[call, (estimate, low, high)] of a frequency in [0, 1] that the reads show as offset + scale × frequency.

    The interval is the shortest that holds 90% of the posterior under a flat prior. NaN without informative reads.
    """
    estimates, table = np.full((len(curves), 3), np.nan, np.float32), np.empty((5, POINTS))
    for call in range(len(curves)):
        tabulate(curves[call], table)
        if min(table[LOG_HEIGHT, 0], table[LOG_HEIGHT, -1]) > -1e-3:
            continue
        low, high = offsets[call], offsets[call] + scale
        estimate = most_likely(table, low, high)
        (_, below_low, above_low), (_, below_high, above_high) = cut(table, low), cut(table, high)
        row = AREA_BELOW if below_high < above_low else AREA_ABOVE
        first, last = (below_low, below_high) if row == AREA_BELOW else (above_low, above_high)
        start, end = (low, high) if abs(last - first) > NEGLIGIBLE else (estimate, estimate)
        for trial in range(INTERVALS_TRIED + 1):
            skipped = (1 - CREDIBILITY) * trial / INTERVALS_TRIED
            one = frequency_with_area(table, row, first + skipped * (last - first))
            other = frequency_with_area(table, row, first + (skipped + CREDIBILITY) * (last - first))
            if other - one < end - start:
                start, end = one, other
        for column, frequency in enumerate((estimate, min(start, estimate), max(end, estimate))):
            estimates[call, column] = min(max((frequency - low) / scale, 0.0), 1.0)
    return estimates
