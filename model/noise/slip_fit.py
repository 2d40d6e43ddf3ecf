"""The slip rate of one kind of repeat, and how much its sites differ.

A site's own rate x has a Weibull distribution with the mean r: it is proportional to E^σ, for an exponential E. A
spread σ of 0 makes all sites alike, and one above 1 gives a heavy tail. A log-normal's tail would reach far beyond any
rate that was seen, and hide real variants there.

With the probability v a site carries a variant instead, and its share of slipped reads is uniform. So k slips in n
reads have the likelihood

    (1 - v) ∫ Binomial(k; n, x) Weibull(x; r, σ) dx + v / (n + 1)

However deep a site is, it says no more of r than σ allows. So a few faint variants cannot set their own rate.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array

# Slips per read. A guess: it keeps stutter below the half of the reads that a heterozygous variant has.
HIGHEST_RATE = 0.35
LOWEST_RATE = 1e-6
# The grids only bound the precision. That of the rates is finer than the lowest spread, in natural logs.
LOG_STEP = 0.15
SITE_RATES = np.exp(np.arange(-LOG_STEP / 2, np.log(LOWEST_RATE), -LOG_STEP))
MEAN_RATES = np.exp(np.arange(np.log(HIGHEST_RATE), np.log(LOWEST_RATE) + 1, -LOG_STEP))
SPREADS = np.geomspace(0.15, 3.5, 12)
# How far r and σ may lie from what was expected, as standard deviations of their natural logs. Both are guesses, and
# matter for kinds with few sites.
RATE_LEEWAY = 0.5
SPREAD_LEEWAY = 0.3


class SlipRate(NamedTuple):
    mean: float
    spread: float


def chance_above(rate: Array, mean: Array, spread: float) -> Array:
    """That a site's rate is higher: exp(-(rate × Γ(1 + σ) / mean)^(1 / σ))."""
    return np.exp(-((rate * math.gamma(1 + spread) / mean) ** (1 / spread)))


@cache
def site_rate_chances() -> Array:
    """[site rate, spread × mean rate]"""
    upper_ends = SITE_RATES[:, None] * np.exp(LOG_STEP / 2)
    by_spread = []
    for spread in SPREADS:
        above = chance_above(upper_ends, MEAN_RATES, spread)
        # The rates descend. The first takes all higher ones, and the last all lower ones.
        by_spread.append(np.diff(above[1:], axis=0, prepend=0.0, append=1.0))
    return np.hstack(by_spread)


def binomial_chances(slips: Array, reads: Array) -> Array:
    """[site, site rate]"""
    logs = np.outer(slips, np.log(SITE_RATES)) + np.outer(reads - slips, np.log1p(-SITE_RATES))
    heights = np.exp(logs - logs.max(axis=1, keepdims=True))
    # Over all rates a binomial has the area 1 / (n + 1). Scaled to that, a deep site may peak between two of them.
    areas = heights @ (LOG_STEP * SITE_RATES)
    return heights / ((reads + 1) * areas)[:, None]


def fit_slips(slips: Array, reads: Array, expected: SlipRate, variant_share: float) -> SlipRate:
    """The posterior means of log r and log σ. `slips` and `reads` are [site]."""
    if len(reads) == 0:
        return expected
    # Sites with the same counts are weighed once.
    radix = int(reads.max()) + 1
    keys, site_counts = np.unique(slips.astype(np.int64) * radix + reads, return_counts=True)
    slips, reads = np.divmod(keys, radix)

    as_stutter = binomial_chances(slips, reads) @ site_rate_chances()
    likelihoods = (1 - variant_share) * as_stutter + variant_share / (reads[:, None] + 1)
    logs = (site_counts @ np.log(likelihoods)).reshape(len(SPREADS), len(MEAN_RATES))
    logs -= (np.log(MEAN_RATES / expected.mean) / RATE_LEEWAY) ** 2 / 2
    logs -= (np.log(SPREADS / expected.spread)[:, None] / SPREAD_LEEWAY) ** 2 / 2
    weights = np.exp(logs - logs.max())
    log_mean = np.average(np.log(MEAN_RATES), weights=weights.sum(axis=0))
    log_spread = np.average(np.log(SPREADS), weights=weights.sum(axis=1))
    return SlipRate(float(np.exp(log_mean)), float(np.exp(log_spread)))
