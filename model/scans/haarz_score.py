"""The data-adaptive score of Hoffmann, Stadler and Strimmer 2015, in natural logarithms."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array

POSITION_BINS = 50
MOST_ERRORS = 15
MOST_HITS = 10
RATE_BINS = 10_000
# A value of a characteristic that was seen in fewer bases than this takes after the overall mismatch rate.
PRIOR_BASES = 20


class Characteristics(NamedTuple):
    """One entry per aligned base."""

    column: Array
    mismatch: Array
    quality: Array
    position: Array
    """P: the share of the read that was sequenced up to this base, in (0, 1]."""
    errors: Array
    """R: the errors in the read's alignment."""
    hits: Array
    """H: the number of the read's alignments."""

    def levels(self) -> tuple[Array, Array, Array]:
        position = np.ceil(self.position * POSITION_BINS).astype(np.int64) - 1
        return position, np.minimum(self.errors, MOST_ERRORS), np.clip(self.hits, 1, MOST_HITS)

    def only(self, chosen: Array) -> "Characteristics":
        return Characteristics(*(values[chosen] for values in self))


class Background:
    """What mismatches look like at sites that are taken to be invariant: those with 0 < δ < 0.5."""

    def __init__(self) -> None:
        self.tables = [np.zeros((size, 2)) for size in (POSITION_BINS, MOST_ERRORS + 1, MOST_HITS + 1)]
        """Matches and mismatches by P, R and H."""
        self.rate_counts = np.zeros(RATE_BINS + 1)
        self.site_count = 0

    def learn(self, bases: Characteristics, rates: Array) -> None:
        """`rates` is δ by column, and above 0: a site without a mismatch has no part in the model."""
        self.rate_counts += np.bincount(rate_bins(rates), minlength=RATE_BINS + 1)
        self.site_count += int((rates < 0.5).sum())
        quiet = bases.only(rates[bases.column] < 0.5)
        for table, level in zip(self.tables, quiet.levels(), strict=True):
            table += np.bincount(2 * level + quiet.mismatch, minlength=table.size).reshape(-1, 2)

    def scores(self, bases: Characteristics, rates: Array) -> Array:
        """S = ΔQ + ΔP + ΔR + ΔH + log q(δ) by column. Each Δ sums log odds over mismatches and divides by depth."""
        depth = np.bincount(bases.column, minlength=len(rates))
        wrong = bases.only(bases.mismatch)
        error = 10.0 ** (-np.maximum(wrong.quality, 1).astype(float) / 10)
        log_odds = np.log((1 - error) / error)
        shares = [mismatch_shares(table) for table in self.tables]
        for share, level in zip(shares, wrong.levels(), strict=True):
            log_odds += np.log((1 - share) / share)[level]
        log_odds += np.log(shares[0].max() / (1 - shares[0]).max())
        sites_up_to = np.maximum(np.cumsum(self.rate_counts), 1)
        quantiles = sites_up_to[rate_bins(rates)] / sites_up_to[-1]
        return np.bincount(wrong.column, log_odds, len(rates)) / depth + np.log(quantiles)


def rate_bins(rates: Array) -> Array:
    return np.rint(rates * RATE_BINS).astype(np.int64)


def mismatch_shares(table: Array) -> Array:
    overall = (table[:, 1].sum() + 1) / (table.sum() + 2)
    return (table[:, 1] + PRIOR_BASES * overall) / (table.sum(axis=1) + PRIOR_BASES)
