"""The distribution of a library's insert sizes, from a histogram of its pairs. Sizes are in bases."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from thetascope.model.arrays import Array

# Guesses: pairs beyond the longest insert are not modelled, and the bins are finer than a library's spread.
LONGEST_INSERT = 2000
INSERT_BIN = 10
# A guess: with fewer pairs, insert sizes are not used.
FEWEST_PAIRS = 20
# Interquartile ranges beyond the quartiles. For a normal density the fence is 4.7 deviations from the mean.
OUTLIER_FENCE = 3
# Bases. An amplicon's pairs have one size, but the histogram places it only to within half a bin.
LEAST_DEVIATION = INSERT_BIN / 2
# Bases. A guess at the narrowest kernel under which neighbouring bins still run together.
LEAST_BANDWIDTH = 0.6 * INSERT_BIN
# The density, per base, of a chimeric or misplaced pair. A guess that caps what one pair can prove.
STRAY_DENSITY = 1e-8
# Guesses: this share of the pairs spreads this many times as widely. They temper the pairs of the tails.
WIDE_SHARE = 0.01
WIDE_FACTOR = 2.0
# A guess: the normal density weighs as much as this many pairs. It matters only in a small region.
PAIRS_PER_NORMAL_PRIOR = 200
# Squared deviations. Capping them keeps `exp` from underflowing, far below STRAY_DENSITY.
LARGEST_SQUARED_SCORE = 200


def quantile(histogram: Array, share: float) -> int:
    return int(np.searchsorted(np.cumsum(histogram), share * histogram.sum()))


def robust_moments(histogram: Array) -> tuple[float, float]:
    """Mean and standard deviation of pairs [size], without those far beyond the quartiles."""
    if histogram.sum() < FEWEST_PAIRS:
        return 0.0, 0.0
    lower_quartile = quantile(histogram, 0.25)
    upper_quartile = quantile(histogram, 0.75)
    margin = OUTLIER_FENCE * (upper_quartile - lower_quartile)
    sizes = np.arange(len(histogram))
    is_inside = (sizes >= lower_quartile - margin) & (sizes <= upper_quartile + margin)
    weights = np.where(is_inside, histogram, 0)
    mean = float(np.average(sizes, weights=weights))
    variance = np.average((sizes - mean) ** 2, weights=weights)
    deviation = max(float(np.sqrt(variance)), LEAST_DEVIATION)
    return round(mean, 1), round(deviation, 1)


def bin_sizes(histogram: Array) -> list[int]:
    """From pairs [size] to pairs [bin], up to the last bin that holds any."""
    binned = histogram.reshape(-1, INSERT_BIN).sum(axis=1)
    return np.trim_zeros(binned, "b").tolist()


def size_density(binned: Sequence[int], mean: float, deviation: float, longest_fragment: int) -> Array:
    """f [size], from n pairs [bin]:

        f = STRAY_DENSITY + far + (1 - w) (smoothed + k N(mean, deviation)) / (n + k)
                                + w N(mean, WIDE_FACTOR deviation)

    with w = WIDE_SHARE and k = PAIRS_PER_NORMAL_PRIOR. `smoothed` holds the pairs up to
    `longest_fragment`. Those beyond may all span one deletion, which would then look like no
    variant, so `far` spreads their share evenly over all sizes.
    """
    sizes = np.arange(LONGEST_INSERT)
    pair_count = sum(binned)
    near = binned[: longest_fragment // INSERT_BIN + 1]
    far_share = (pair_count - sum(near)) / pair_count
    far = far_share / LONGEST_INSERT

    # The bandwidth with the least squared error falls as n^(-1/5).
    bandwidth = max(LEAST_BANDWIDTH, deviation * pair_count**-0.2)
    bin_centres = np.arange(len(near)) * INSERT_BIN + (INSERT_BIN - 1) / 2
    smoothed = (normal_density(sizes[:, None], bin_centres, bandwidth) * near).sum(axis=1)
    prior = PAIRS_PER_NORMAL_PRIOR * normal_density(sizes, mean, deviation)
    shrunk = (smoothed + prior) / (pair_count + PAIRS_PER_NORMAL_PRIOR)

    wide = normal_density(sizes, mean, WIDE_FACTOR * deviation)
    return STRAY_DENSITY + far + (1 - WIDE_SHARE) * shrunk + WIDE_SHARE * wide


def normal_density(values: Array, mean: Any, deviation: float) -> Array:
    squared_score = np.minimum(((values - mean) / deviation) ** 2, LARGEST_SQUARED_SCORE)
    return np.exp(-0.5 * squared_score) / (deviation * np.sqrt(2 * np.pi))
