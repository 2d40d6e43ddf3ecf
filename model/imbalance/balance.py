"""At which frequencies the heterozygous variants of a place show in a tumor's reads, by the SNPs around it.

A segment's *imbalance* b puts them at 1/2 - b and 1/2 + b. It takes no purity to measure that.
"""

from itertools import product, starmap
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.imbalance.chain import Chain, Track
from thetascope.model.likelihood.counting import poisson_below
from thetascope.model.likelihood.curve import log_likelihood

IMBALANCES = np.linspace(0, 0.5, 51)
"""The states of a segment."""
# A guess, which the fit overrules.
BALANCED_SHARE = 0.6
DEFAULT_SHARES = (1 - BALANCED_SHARE) / len(IMBALANCES) + BALANCED_SHARE * (IMBALANCES == 0)

FREQUENCIES = (np.arange(100) + 0.5) / 100
"""Where the curves are read. The steps are no wider than the smallest scatter."""
# Capture and mapping favour one allele of each SNP a little. Some SNPs lie much further off, as in a paralog or in a
# gain too short to be a segment. Of these deviations and of these shares of far ones, the best fit to the run is taken.
USUAL_DEVIATIONS = (0.01, 0.02, 0.035)
FAR_SHARES = (0.03, 0.1, 0.2)
FAR_DEVIATION = 0.1
# All are guesses. The share of heterozygous variants that have nothing to do with their segment: of SNPs, and of other
# alleles, whose reads are harder to place and to count.
ASTRAY_SNPS = 0.02
ASTRAY_OTHERS = 0.15
ASTRAY_DENSITY = (FREQUENCIES * (1 - FREQUENCIES)) ** 2
# Without a population file or a normal, some of the sites are somatic or noise.
ACQUIRED_SHARE = 0.15
# Without a normal, some are homozygous for either allele and show a little of the other, above all where there is
# another person's DNA. They lie between the other SNPs, unlike those of a lost copy. The share that fits best is taken.
HOMOZYGOUS_SHARES = (0.05, 0.25, 0.5)
HOMOZYGOUS_DENSITY = np.maximum(np.abs(FREQUENCIES - 0.5) - 0.28, 0)
# An imbalance that would hide more of the SNPs is no better an explanation for the few that are seen.
LOWEST_CHANCE_TO_BE_CHOSEN = 0.15

FEWEST_FRAGMENTS = 4
"""Of each allele, to see that a site has both: a guess."""
SNP_SPACING = 500
"""In bases. Sites that are closer share their fragments and their artifacts, so only one of them counts."""

# These two fix how the stored column is read, so they are part of the run folder's format.
BIN_EDGES = np.linspace(0, 0.5, 26)
"""Of a frequency's distance from one half."""
STORED_UNIT = 1 / 65535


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

    @property
    def lowest_share(self) -> float:
        """Of either allele, among the fragments of the normal, or else of the tumor.

        All three are guesses. The faint alleles of a tumor that no file lists are mostly noise or somatic.
        """
        if self.by_normal:
            return 0.3
        return 0.03 if self.by_population else 0.08


def relative_likelihoods(curves: Array, frequencies: Array) -> Array:
    """[curve, frequency], each relative to its highest."""
    logs = np.array([log_likelihood(curve, frequencies) for curve in curves]).reshape(len(curves), len(frequencies))
    return np.exp(logs - logs.max(axis=1, keepdims=True))


def as_shares(weights: Array) -> Array:
    return weights / weights.sum(axis=-1, keepdims=True)


def bell(distances: Array, deviation: float | Array) -> Array:
    return np.exp(-0.5 * (distances / deviation) ** 2)


class Scatter(NamedTuple):
    usual_deviation: float
    far_share: float

    def frequencies(self) -> Array:
        """[imbalance, frequency]: the probability that a heterozygous SNP shows there."""
        usual = frequencies_around_imbalance(self.usual_deviation)
        return (1 - self.far_share) * usual + self.far_share * frequencies_around_imbalance(FAR_DEVIATION)


# That of a real exome.
USUAL_SCATTER = Scatter(0.02, 0.03)
# In natural logs, how much better than the usual another scatter or share must fit, which a few SNPs cannot: a guess.
USUAL_LEAD = 2.0


def frequencies_around_imbalance(deviation: float) -> Array:
    # Toward either end there is less of the rarer allele to favour.
    deviations = np.maximum(deviation * (1 - 4 * IMBALANCES**2), USUAL_DEVIATIONS[0])[:, None]
    above = as_shares(bell(FREQUENCIES - 0.5 - IMBALANCES[:, None], deviations))
    return (above + above[:, ::-1]) / 2


def odd_frequencies(vouching: Vouching, homozygous_share: float) -> Array:
    """[frequency]: the probability that a site shows there, and does not follow its segment."""
    odd = ASTRAY_SNPS * as_shares(np.ones(len(FREQUENCIES)))
    if homozygous_share:
        is_seen = np.minimum(FREQUENCIES, 1 - FREQUENCIES) >= vouching.lowest_share
        odd += homozygous_share * as_shares(HOMOZYGOUS_DENSITY * is_seen)
    if not any(vouching):
        odd += ACQUIRED_SHARE * as_shares((FREQUENCIES < 0.5) / np.maximum(FREQUENCIES, vouching.lowest_share))
    return odd


def chances_to_be_chosen(snps: Snps, vouching: Vouching) -> Array:
    """[site, frequency]. Without a normal only the sites that show both alleles are seen, which look too balanced."""
    if vouching.by_normal:
        return np.ones((1, len(FREQUENCIES)))
    rarer = np.minimum(FREQUENCIES, 1 - FREQUENCIES)
    has_enough = 1 - poisson_below(FEWEST_FRAGMENTS, np.outer(snps.tumor_depths, rarer))
    return has_enough * (rarer >= vouching.lowest_share)


class Balance(NamedTuple):
    track: Track
    scatter: Scatter
    homozygous_share: float

    @classmethod
    def fitted(cls, snps: Snps, vouching: Vouching) -> "Balance":
        """It takes at least one SNP. The chain and the scatter are fitted in turn."""
        by_frequency = relative_likelihoods(snps.curves, FREQUENCIES)
        chosen = chances_to_be_chosen(snps, vouching)

        def likelihoods(scatter: Scatter, homozygous_share: float) -> Array:
            odd = odd_frequencies(vouching, homozygous_share)
            shown = scatter.frequencies().T
            following = (by_frequency @ shown) / np.maximum(chosen @ shown, LOWEST_CHANCE_TO_BE_CHOSEN)
            return (1 - odd.sum()) * following + (by_frequency @ odd)[:, None]

        def first_fit(share: float) -> tuple[float, Chain, float]:
            track = Track.fitted(snps.places, likelihoods(USUAL_SCATTER, share), DEFAULT_SHARES)
            lead = USUAL_LEAD if share == HOMOZYGOUS_SHARES[0] else 0.0
            return track.log_likelihood + lead, track.chain, share

        shares = (0.0,) if vouching.by_normal else HOMOZYGOUS_SHARES
        _, chain, share = max(map(first_fit, shares), key=itemgetter(0))

        def fit_of(scatter: Scatter) -> float:
            lead = USUAL_LEAD if scatter == USUAL_SCATTER else 0.0
            return Track(snps.places, likelihoods(scatter, share), chain).log_likelihood + lead

        best = max(starmap(Scatter, product(USUAL_DEVIATIONS, FAR_SHARES)), key=fit_of)
        return cls(Track.fitted(snps.places, likelihoods(best, share), DEFAULT_SHARES), best, share)

    @property
    def suggests_stranger(self) -> bool:
        return self.homozygous_share > HOMOZYGOUS_SHARES[0]

    def told_at(self, places: Array) -> Array:
        """[place, frequency]: the probability that a heterozygous SNP shows there.

        A row sums to as much as the SNPs tell. What is left of 1 is the part of the default that they leave standing,
        so all of it where they say nothing. A variant's own site is left out, lest it vouch for itself.
        """
        beliefs = self.track.beliefs_at(places, SNP_SPACING)
        standing = (beliefs / DEFAULT_SHARES).min(axis=1, keepdims=True)
        return np.maximum(beliefs - standing * DEFAULT_SHARES, 0) @ self.scatter.frequencies()


def known_frequencies(told: Array, is_snv: Array, is_common: Array, has_normal: bool) -> Array:
    """[call, bin], in STORED_UNITs: the share of a heterozygous variant's prior that lies in each bin of BIN_EDGES.

    `told` is from `Balance.told_at`. With a normal, the variants that go astray are left to the default, which allows
    for any. Without one, the default reaches only as far as the purity, so they are spread here. A common
    allele is spread to both ends, since a faint one is another person's rather than somatic.
    """
    astray = np.where(is_snv & (not has_normal), ASTRAY_SNPS, ASTRAY_OTHERS)[:, None]
    by_frequency = (1 - astray) * told
    if not has_normal:
        by_frequency += astray * as_shares(np.where(is_common[:, None], 1.0, ASTRAY_DENSITY))
    bins = np.digitize(np.abs(FREQUENCIES - 0.5), BIN_EDGES) - 1
    by_bin = by_frequency @ np.eye(len(BIN_EDGES) - 1)[bins]
    return np.floor(by_bin / STORED_UNIT).astype(np.uint16)
