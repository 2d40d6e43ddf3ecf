"""At which frequencies the heterozygous variants of a place show in a tumor's reads, by the SNPs around it.

A segment's *imbalance* b puts them at 1/2 - b and 1/2 + b. It takes no purity to measure that.
"""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.imbalance.chain import Track
from thetascope.model.likelihood.curve import log_likelihood

IMBALANCES = np.linspace(0, 0.5, 51)
"""The states of a segment."""
# A guess, which the fit overrules.
BALANCED_SHARE = 0.6
DEFAULT_SHARES = (1 - BALANCED_SHARE) / len(IMBALANCES) + BALANCED_SHARE * (IMBALANCES == 0)

FREQUENCIES = (np.arange(100) + 0.5) / 100
"""Where the curves are read. The steps are no wider than the smallest scatter."""
# Capture and mapping favour one allele of each SNP a little. The standard deviation that fits the run best is taken.
SCATTERS = (0.01, 0.02, 0.035, 0.05)
# Guesses at the share of the SNPs that do not follow their segment, as in a paralog. Without a normal, some are also
# homozygous with a few reference reads, and without a population file, some are somatic or noise.
ASTRAY_SHARE = 0.03
HOMOZYGOUS_SHARE = 0.05
ACQUIRED_SHARE = 0.15
HOMOZYGOUS_FROM = 0.9

SNP_SPACING = 500
"""In bases. Sites that are closer share their fragments and their artifacts, so only one of them counts."""

# These two fix how the stored column is read, so they are part of the run folder's format.
BIN_EDGES = np.linspace(0, 0.5, 26)
"""Of a frequency's distance from one half."""
STORED_UNIT = 1 / 255


class Snps(NamedTuple):
    """[site], in the order of the genome."""

    places: Array
    curves: Array
    """[site, point], of the tumor."""
    tumor_depths: Array
    normal_depths: Array
    """NaN without a normal."""


class Vouching(NamedTuple):
    """What says that the sites are heterozygous, besides the tumor's reads."""

    by_normal: bool
    by_population: bool


def relative_likelihoods(curves: Array, frequencies: Array) -> Array:
    """[curve, frequency], each relative to its highest."""
    logs = np.array([log_likelihood(curve, frequencies) for curve in curves]).reshape(len(curves), len(frequencies))
    return np.exp(logs - logs.max(axis=1, keepdims=True))


def as_shares(weights: Array) -> Array:
    return weights / weights.sum(axis=-1, keepdims=True)


def bell(distances: Array, deviation: float | Array) -> Array:
    return np.exp(-0.5 * (distances / deviation) ** 2)


def shown_frequencies(scatter: float) -> Array:
    """[imbalance, frequency]: the probability that a heterozygous SNP shows there."""
    # Toward either end there is less of the rarer allele to favour.
    deviations = np.maximum(scatter * (1 - 4 * IMBALANCES**2), SCATTERS[0])[:, None]
    above = as_shares(bell(FREQUENCIES - 0.5 - IMBALANCES[:, None], deviations))
    return (above + above[:, ::-1]) / 2


def odd_frequencies(vouching: Vouching) -> Array:
    """[frequency]: the probability that a site shows there, and does not follow its segment."""
    odd = ASTRAY_SHARE * as_shares(np.ones(len(FREQUENCIES)))
    if not vouching.by_normal:
        odd += HOMOZYGOUS_SHARE * as_shares(FREQUENCIES > HOMOZYGOUS_FROM)
    if not any(vouching):
        odd += ACQUIRED_SHARE * as_shares(1 / np.maximum(FREQUENCIES, 1 - HOMOZYGOUS_FROM))
    return odd


class Balance(NamedTuple):
    track: Track
    scatter: float

    @classmethod
    def fitted(cls, snps: Snps, vouching: Vouching) -> "Balance":
        """It takes at least one SNP."""
        by_frequency = relative_likelihoods(snps.curves, FREQUENCIES)
        odd = odd_frequencies(vouching)

        def with_scatter(scatter: float) -> Balance:
            likelihoods = by_frequency @ ((1 - odd.sum()) * shown_frequencies(scatter) + odd).T
            return cls(Track.fitted(snps.places, likelihoods, DEFAULT_SHARES), scatter)

        return max(map(with_scatter, SCATTERS), key=lambda balance: balance.track.log_likelihood)

    def known_at(self, places: Array) -> Array:
        """[place, bin], in STORED_UNITs: the probability that a heterozygous SNP shows in that bin of BIN_EDGES.

        A row sums to as much as the SNPs tell. What is left of 1 is the part of the default that they leave standing,
        so all of it where they say nothing. A variant's own site is left out, lest it vouch for itself.
        """
        beliefs = self.track.beliefs_at(places, SNP_SPACING)
        standing = (beliefs / DEFAULT_SHARES).min(axis=1, keepdims=True)
        by_frequency = np.maximum(beliefs - standing * DEFAULT_SHARES, 0) @ shown_frequencies(self.scatter)
        bins = np.digitize(np.abs(FREQUENCIES - 0.5), BIN_EDGES) - 1
        by_bin = by_frequency @ np.eye(len(BIN_EDGES) - 1)[bins]
        return np.floor(by_bin / STORED_UNIT).astype(np.uint8)
