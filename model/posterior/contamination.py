"""Estimates the share of another person's DNA in a tumor.

Where the patient is homozygous for an SNP, all cells of the tumor are too, whatever its purity and copy number. So
reference reads there are a stranger's: with a share c and the genotype g, the reads show the frequency 1 - c (1 - g).
"""

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.likelihood.curve import log_likelihood
from thetascope.model.posterior.admixture import SHARES, ShareEstimate

GENOTYPES = np.array([0.0, 0.5, 1.0])
# Of a stranger, for an SNP of unknown frequency p. Under the neutral spectrum 1/p, the patient's two copies make the
# density of p rise as 2p, over which Hardy and Weinberg's q², 2pq and p² have these means.
UNLISTED_GENOTYPES = np.array([1, 2, 3]) / 6
# The stranger may be of another population than the file's, so this much of the above is mixed in: a guess.
OTHER_ANCESTRY = 0.1
# Sites with reference reads for another reason, such as a paralog or a somatic change, and the frequencies that they
# show. Guesses: the share is fixed, since a fitted one would take the place of the stranger.
OUTLIER_SHARE = 0.03
OUTLIER_FREQUENCIES = 1 - np.geomspace(0.005, 0.95, 40)
# Errors that the survey misses add reference reads at all sites alike, and a stranger only at half of them. The share
# that fits best is taken, up to a guess at how much is missed.
MISSED_ERRORS = (0.0, 0.001, 0.002)
# Guesses at when an estimate would mislead. With more than this share, the two samples may as well be different people.
FEWEST_SITES = 8
HIGHEST_SHARE = 0.3


def genotype_chances(population_af: Array) -> Array:
    """[site, genotype]"""
    alt = population_af[:, None]
    listed = np.hstack([(1 - alt) ** 2, 2 * alt * (1 - alt), alt**2])
    mixed = (1 - OTHER_ANCESTRY) * listed + OTHER_ANCESTRY * UNLISTED_GENOTYPES
    return np.where(np.isnan(alt), UNLISTED_GENOTYPES, mixed)


def log_likelihoods(curves: Array, chances: Array, frequencies: Array) -> Array:
    """[site, share]: log Σ over states of chance × L. `frequencies` is [share, state], `chances` [site, state]."""
    logs = np.array([log_likelihood(curve, frequencies) for curve in curves])
    largest = logs.max(axis=2)
    return largest + np.log(np.einsum("csg,cg->cs", np.exp(logs - largest[..., None]), chances))


def profile_of(curves: Array, population_af: Array) -> Array:
    """[share]: its log likelihood, with the errors that suit it best."""
    even = np.full((len(curves), len(OUTLIER_FREQUENCIES)), 1 / len(OUTLIER_FREQUENCIES))
    as_outlier = log_likelihoods(curves, OUTLIER_SHARE * even, OUTLIER_FREQUENCIES[None])
    chances = (1 - OUTLIER_SHARE) * genotype_chances(population_af)
    shown = 1 - np.outer(SHARES, 1 - GENOTYPES)
    as_usual = (log_likelihoods(curves, chances, shown - missed) for missed in MISSED_ERRORS)
    return np.max([np.logaddexp(logs, as_outlier).sum(axis=0) for logs in as_usual], axis=0)


def estimate_contamination(curves: Array, population_af: Array) -> ShareEstimate:
    """From the tumor's curves at the patient's homozygous SNPs, [site, point], and their frequencies, [site]."""
    count = len(curves)
    if count < FEWEST_SITES:
        return ShareEstimate.undecided(f"it takes {FEWEST_SITES} homozygous SNPs, and there are {count}", count)
    estimate = ShareEstimate.from_profile(profile_of(curves, population_af), count)
    if estimate.value > HIGHEST_SHARE:
        return ShareEstimate.undecided("too many SNPs that are homozygous in the normal are not in the tumor", count)
    return estimate
