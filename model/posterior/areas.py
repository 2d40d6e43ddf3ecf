"""A curve as a fine table, from which its mean over any range of frequencies can be read.

Heights are L / peak. Between two points, log L is taken to be linear in the frequency.
"""

import math
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import step
from thetascope.model.likelihood.curve import CENTRE, KNOTS, PEAK, SCALE, between_knots, is_missing, knot_range
from thetascope.model.likelihood.product import logistic

# This only affects the error of the integrals, which the tests bound.
POINTS_PER_KNOT = 3
POINTS = POINTS_PER_KNOT * (KNOTS - 1) + 1

TABLE_POINT = np.dtype(
    [
        ("frequency", "f8"),
        ("log_height", "f8"),
        ("height", "f8"),
        # Areas are summed from both ends, because a difference of large sums would lose a far tail.
        ("area_below", "f8"),
        ("area_above", "f8"),
    ]
)
"""A table is [POINTS] of these, from frequency 0 to 1."""

# About the smallest float64, and its logarithm.
NEGLIGIBLE = 1e-300
NEGLIGIBLE_LOG = -690
# Under these, the formulas for a slope and for a range would lose their digits, and their limits are used.
LEVEL_RISE = 1e-4
POINT_WIDTH = 1e-9
# Without reads any spacing would do. This one reaches from a frequency of 5e-5 to 1 - 5e-5.
FLAT_REACH = 3.0


class Cut(NamedTuple):
    """A table at one frequency."""

    height: float
    area_below: float
    area_above: float


@step
def height_from(log_height: float) -> float:
    return math.exp(log_height) if log_height > NEGLIGIBLE_LOG else 0.0


@step
def area_between(left: float, right: float, log_rise: float, width: float) -> float:
    """Under the exponential through two heights: width × (right - left) / (log right - log left)."""
    if abs(log_rise) > LEVEL_RISE:
        return width * (right - left) / log_rise
    return width * (left + right) / 2


@step
def place_points(table: Array, centre: float, scale: float, first: float, knot_spacing: float) -> None:
    """At logit θ = centre + scale × sinh(u), like the knots, for u from `first` on."""
    exp_u = math.exp(first)
    growth = math.exp(knot_spacing / POINTS_PER_KNOT)
    for point in table:
        sinh_u = (exp_u - 1 / exp_u) / 2
        point.frequency = logistic(centre + scale * sinh_u)
        exp_u *= growth
    table[0].frequency = 0.0
    table[-1].frequency = 1.0


@step
def sum_areas(table: Array) -> None:
    table[0].area_below = 0.0
    table[-1].area_above = 0.0
    for index in range(POINTS - 1):
        left = table[index]
        right = table[index + 1]
        log_rise = right.log_height - left.log_height
        area = area_between(left.height, right.height, log_rise, right.frequency - left.frequency)
        right.area_below = left.area_below + area
        left.area_above = area
    for index in range(POINTS - 2, -1, -1):
        table[index].area_above += table[index + 1].area_above


@step
def tabulate(curve: Array, table: Array) -> None:
    """Fill the table. A sample without reads has L = 1."""
    missing = is_missing(curve)
    if missing:
        place_points(table, 0.0, 1.0, -FLAT_REACH, 2 * FLAT_REACH / (KNOTS - 1))
    else:
        first, spacing = knot_range(curve)
        place_points(table, np.float64(curve[CENTRE]), np.float64(curve[SCALE]), first, spacing)
    for index, point in enumerate(table):
        point.log_height = 0.0 if missing else between_knots(curve, index / POINTS_PER_KNOT)
        point.height = height_from(point.log_height)
    sum_areas(table)


@step
def log_peak(curve: Array) -> float:
    """What a table's heights are relative to."""
    return 0.0 if is_missing(curve) else curve[PEAK]


@step
def interval_at(table: Array, frequency: float) -> int:
    """The index of the point that begins the interval around a frequency."""
    left = 0
    right = POINTS - 1
    while right - left > 1:
        middle = (left + right) // 2
        if table[middle].frequency <= frequency:
            left = middle
        else:
            right = middle
    return left


@step
def cut(table: Array, frequency: float) -> Cut:
    index = interval_at(table, frequency)
    left = table[index]
    right = table[index + 1]
    before = frequency - left.frequency
    after = right.frequency - frequency
    log_height = (left.log_height * after + right.log_height * before) / (before + after)
    height = height_from(log_height)
    below = left.area_below + area_between(left.height, height, log_height - left.log_height, before)
    above = right.area_above + area_between(height, right.height, right.log_height - log_height, after)
    return Cut(height, below, above)


@step
def area_from_to(low: Cut, high: Cut) -> float:
    """By the smaller sums, which hold more of its digits. Takes TABLE_POINTs too."""
    if high.area_below < low.area_above:
        return high.area_below - low.area_below
    return low.area_above - high.area_above


@step
def mean_height(table: Array, low: float, high: float) -> float:
    at_low = cut(table, low)
    if high - low < POINT_WIDTH:
        return max(at_low.height, NEGLIGIBLE)
    return max(area_from_to(at_low, cut(table, high)) / (high - low), NEGLIGIBLE)
