"""Cuts the genome where the balance of the SNPs or their depth changes."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.imbalance.balance import IMBALANCES, Balance, Snps, as_shares
from thetascope.model.imbalance.chain import Track

DEPTH_LEVELS = np.linspace(-1.5, 1.5, 31)
"""The states of the depth: natural logs of its ratio to the run's median."""
# Guesses: the degrees of freedom of Student's t, by which a site's depth scatters, and the least scatter, which is half
# a step between two levels.
DEPTH_FREEDOM = 4
LEAST_DEPTH_SCATTER = 0.05
# The median distance between two normal values, in standard deviations.
MEDIAN_DISTANCE = 0.954
# Capture and GC content move neighbouring sites alike. A guess at how much of their scatter no number of SNPs removes.
LASTING_SHARE = 0.25
# The depth alone cuts off no fewer SNPs. Those would be a badly captured exon, or the edge of a segment: a guess.
FEWEST_SNPS_BY_DEPTH = 10
# A segment is called imbalanced if it has at least so much, which is more than the bias of mapping makes, with at most
# this doubt. Both are choices.
LEAST_IMBALANCE = 0.04
DOUBT = 0.005


class Segments(NamedTuple):
    """[segment], in the order of the genome."""

    starts: Array
    """The place of its first SNP."""
    ends: Array
    """And of its last."""
    snp_counts: Array
    likelihoods: Array
    """[segment, imbalance], with a sum of 1."""
    log_depths: Array
    """Of the tumor over the normal if there is one, relative to the median of all SNPs."""
    depth_errors: Array

    @classmethod
    def none(cls) -> "Segments":
        empty = np.zeros(0)
        return cls(empty, empty, empty, np.zeros((0, len(IMBALANCES))), empty, empty)

    def take(self, rows: Array) -> "Segments":
        return Segments(*(column[rows] for column in self))

    def imbalance_quantiles(self, level: float) -> Array:
        """[segment], under a flat prior."""
        return IMBALANCES[(self.likelihoods.cumsum(axis=1) >= level).argmax(axis=1)]

    @property
    def are_imbalanced(self) -> Array:
        return self.imbalance_quantiles(DOUBT) >= LEAST_IMBALANCE

    def holding(self, places: Array) -> Array:
        """[place]: the number of its segment, or -1."""
        numbers = np.searchsorted(self.starts, places, "right") - 1
        return np.where(places <= np.append(self.ends, -1)[numbers], numbers, -1)


def corrected_depths(snps: Snps) -> Array:
    """The normal's depth corrects for capture and, as far as the two libraries are alike, for GC content."""
    return snps.tumor_depths / np.nan_to_num(snps.normal_depths, nan=1.0)


def depth_scatter(log_depths: Array) -> float:
    """From neighbours, since those mostly share their copy number."""
    distances = np.abs(np.diff(log_depths))
    return max(LEAST_DEPTH_SCATTER, float(np.median(distances)) / MEDIAN_DISTANCE if len(distances) else 1.0)


def first_snps(balance: Balance, log_depths: Array, scatter: float) -> Array:
    deviations = (log_depths[:, None] - DEPTH_LEVELS) / scatter
    likelihoods = (1 + deviations**2 / DEPTH_FREEDOM) ** (-(DEPTH_FREEDOM + 1) / 2)
    by_depth = Track.fitted(balance.track.places, likelihoods, as_shares(np.ones(len(DEPTH_LEVELS)))).first_sites()
    cuts = [*balance.track.first_sites().tolist(), len(log_depths)]
    for cut in by_depth.tolist():
        following = bisect_left(cuts, cut)
        if following and min(cuts[following] - cut, cut - cuts[following - 1]) >= FEWEST_SNPS_BY_DEPTH:
            cuts.insert(following, cut)
    return np.array(cuts[:-1])


def segments_of(snps: Snps, balance: Balance) -> Segments:
    corrected = corrected_depths(snps)
    log_depths = np.log(corrected / np.median(corrected))
    scatter = depth_scatter(log_depths)
    firsts = first_snps(balance, log_depths, scatter)
    counts = np.diff(firsts, append=len(log_depths))

    logs = np.add.reduceat(np.log(balance.track.likelihoods), firsts)
    likelihoods = as_shares(np.exp(logs - logs.max(axis=1, keepdims=True)))

    from_counting = np.median(1 / snps.tumor_depths + np.nan_to_num(1 / snps.normal_depths))
    from_capture = max(0.0, scatter**2 - from_counting)
    errors = np.sqrt(scatter**2 / counts + LASTING_SHARE**2 * from_capture)
    depths = np.array([np.median(of_segment) for of_segment in np.split(log_depths, firsts[1:])])
    return Segments(snps.places[firsts], snps.places[firsts + counts - 1], counts, likelihoods, depths, errors)
