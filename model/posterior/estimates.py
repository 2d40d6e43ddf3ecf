"""A population's most likely frequency, and the interval around it, from its own sample's curve."""

import math

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.posterior.areas import LEVEL_RISE, NEGLIGIBLE, POINTS, TABLE_POINT, cut, tabulate

ESTIMATE, LOWER_END, UPPER_END = range(3)
CREDIBILITY = 0.9
# The other tenth is split between the two tails in this many ways, besides none below.
INTERVALS_TRIED = 10

# In natural logs: guesses at what the rounding of a stored curve can amount to.
LEVEL_CURVE = 1e-3
LEVEL_END = 2e-3
# In natural logs. It keeps an exponential finite; a steeper interval has its area at one end anyway.
STEEPEST_RISE = 30.0


@step
def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@step
def most_likely(table: Array) -> float:
    """The top of the parabola through the highest point and its neighbours."""
    best = 0
    for index in range(POINTS):
        if table[index].log_height > table[best].log_height:
            best = index
    top = table[best]
    # Toward either end a curve levels off, and its highest point there is a matter of rounding.
    for end in (table[0], table[-1]):
        if top.log_height - end.log_height < LEVEL_END:
            return end.frequency

    # A parabola's slope is linear, and equals each chord's at that chord's middle.
    left = table[best - 1]
    right = table[best + 1]
    rise = (top.log_height - left.log_height) / (top.frequency - left.frequency)
    fall = (top.log_height - right.log_height) / (right.frequency - top.frequency)
    left_middle = (left.frequency + top.frequency) / 2
    right_middle = (top.frequency + right.frequency) / 2
    return left_middle + (right_middle - left_middle) * rise / max(rise + fall, NEGLIGIBLE)


@step
def frequency_at_area(table: Array, areas: Array, area: float) -> float:
    """Where `areas`, the table's cumulative area by point, reaches `area`."""
    index = int(np.searchsorted(areas[1:-1], area, side="right"))
    left = table[index]
    right = table[index + 1]
    share_of_area = abs(area - areas[index]) / max(areas[index + 1] - areas[index], NEGLIGIBLE)
    log_rise = clamp(right.log_height - left.log_height, -STEEPEST_RISE, STEEPEST_RISE)
    share_of_width = share_of_area
    if abs(log_rise) > LEVEL_RISE:
        # Under an exponential, the first share x of the width holds expm1(x × rise) / expm1(rise) of the area.
        share_of_width = math.log1p(min(share_of_area, 1.0) * math.expm1(log_rise)) / log_rise
    return left.frequency + share_of_width * (right.frequency - left.frequency)


@step
def cumulative_areas(table: Array, low: float, high: float, areas: Array) -> tuple[float, float]:
    """Fill `areas`, [point], with the area below each point less some constant. Returns the same at both ends.

    For a range above the peak the constant is the whole area, so that the small tail keeps its digits.
    """
    at_low = cut(table, low)
    at_high = cut(table, high)
    from_below = at_high.area_below < at_low.area_above
    for index in range(POINTS):
        areas[index] = table[index].area_below if from_below else -table[index].area_above
    if from_below:
        return at_low.area_below, at_high.area_below
    return -at_low.area_above, -at_high.area_above


@step
def shortest_interval(table: Array, low: float, high: float, estimate: float) -> tuple[float, float]:
    """Of those that hold CREDIBILITY of the area between `low` and `high`. It is widened to hold the estimate."""
    areas = np.empty(POINTS)
    first_area, last_area = cumulative_areas(table, low, high, areas)
    whole = last_area - first_area
    if abs(whole) <= NEGLIGIBLE:
        return estimate, estimate
    best_start = low
    best_end = high
    for trial in range(INTERVALS_TRIED + 1):
        lower_tail = (1 - CREDIBILITY) * trial / INTERVALS_TRIED
        start = frequency_at_area(table, areas, first_area + lower_tail * whole)
        end = frequency_at_area(table, areas, first_area + (lower_tail + CREDIBILITY) * whole)
        if end - start < best_end - best_start:
            best_start = start
            best_end = end
    return min(best_start, estimate), max(best_end, estimate)


@kernel
def estimate_frequencies(curves: Array, admixed: Array, purity: float) -> Array:
    """[call, (ESTIMATE, LOWER_END, UPPER_END)] of a frequency θ that one sample's reads show as admixed + purity × θ.

    `curves` is [call, point], and `admixed` is [call]. The estimate maximises the likelihood. The interval is the
    shortest that holds 90% of the posterior under a flat prior. All are NaN without informative reads.
    """
    estimates = np.full((len(curves), 3), np.nan, np.float32)
    table = np.empty(POINTS, TABLE_POINT)
    for call in range(len(curves)):
        tabulate(curves[call], table)
        if min(table[0].log_height, table[-1].log_height) > -LEVEL_CURVE:
            continue
        low = admixed[call]
        high = admixed[call] + purity
        shown = clamp(most_likely(table), low, high)
        start, end = shortest_interval(table, low, high, shown)
        for column, frequency in enumerate((shown, start, end)):
            estimates[call, column] = clamp((frequency - low) / purity, 0.0, 1.0)
    return estimates
