"""Lets the rival alleles claim the fragments that they explain, then weighs each fragment for the allele."""

import math

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import (
    BOTH_STRANDS,
    DECISIVE_INSERT_SIZE_RATIO,
    DECISIVE_RATIO,
    NO_STRAND,
    REF,
    RIVAL,
    set_likelihoods,
    support_of,
)
from thetascope.model.jit import kernel, step

TIE = math.log(DECISIVE_RATIO)
# No single fragment weighs more than this when two alleles are ranked.
LARGEST_VOTE = 12.0
FEWEST_CLAIMS = 2


@step
def claim_order(fits: Array, wins_ties: Array) -> Array:
    """Each haplotype's rank: the reference, the rivals that fit better than the allele, the allele, the others, and
    last those that need two variants."""
    ranks = np.zeros(fits.shape[1], np.int64)
    ranks[1] = 2
    for rival in range(2, fits.shape[1], 2):
        lead = 1e-6 if wins_ties[rival // 2] else -1e-6
        for fragment in range(len(fits)):
            if max(fits[fragment, rival], fits[fragment, 1]) > fits[fragment, 0] + TIE:
                lead += min(max(fits[fragment, rival] - fits[fragment, 1], -LARGEST_VOTE), LARGEST_VOTE)
        ranks[rival], ranks[rival + 1] = 1 if lead > 0 else 3, 4
    return ranks


@kernel
def background_weights(fits: Array, first_sample_size: int, wins_ties: Array) -> Array:
    """[sample, background]: the share of each sample's fragments that carry each rival, or none.

    `fits` holds both samples. A fragment is claimed by the first haplotype in rank that fits about as well as any, so
    of two spellings of one event only the better gets the reads. The share of a rival with too few claims is negated.
    """
    ranks = claim_order(fits, wins_ties)
    claims = np.zeros((2, fits.shape[1] // 2))
    for fragment in range(len(fits)):
        best = 0
        for number in range(len(ranks)):
            best = number if fits[fragment, number] > fits[fragment, best] else best
        claimant = best
        for number in range(len(ranks)):
            if fits[fragment, number] > fits[fragment, best] - TIE and ranks[number] < ranks[claimant]:
                claimant = number
        claims[int(fragment >= first_sample_size), claimant // 2] += 1
    weights = np.empty(claims.shape)
    for sample in range(2):
        total = 0.0
        for background in range(claims.shape[1]):
            total += claims[sample, background] + 0.5
        for background in range(claims.shape[1]):
            established = background == 0 or claims[0, background] + claims[1, background] >= FEWEST_CLAIMS
            weights[sample, background] = (claims[sample, background] + 0.5) / (total if established else -total)
    return weights


@step
def weight_for(fit: Array, weights: Array, background: int) -> float:
    """A rival with too few claims counts only for a fragment that it explains better than the allele does."""
    if weights[background] < 0 and max(fit[2 * background], fit[2 * background + 1]) <= max(fit[0], fit[1]) + TIE:
        return 0.0
    return abs(weights[background])


@kernel
def weigh_fits(
    fragments: Array, fits: Array, haplotypes: Array, weights: Array, noise: Array, sampling_probability: float
) -> None:
    """Average over the backgrounds, and mix in the errors that make or hide the allele in a whole fragment.

    `noise` is [background, (loss, then gain on the forward strand, the reverse strand and both)].
    """
    for index in range(len(fragments)):
        fragment, fit = fragments[index], fits[index]
        log_scale, carrier = max(fit[0], fit[1]), 0
        for background in range(1, len(weights)):
            if weight_for(fit, weights, background) > 0:
                log_scale = max(log_scale, fit[2 * background], fit[2 * background + 1])
                carrier = background if fit[2 * background] > fit[2 * carrier] + TIE else carrier
        plain_absent = plain_present = absent = present = 0.0
        for background in range(len(weights)):
            weight = weight_for(fit, weights, background)
            if weight > 0:
                without, having = (
                    math.exp(fit[2 * background] - log_scale),
                    math.exp(fit[2 * background + 1] - log_scale),
                )
                gained, lost = noise[background, fragment.strand or BOTH_STRANDS], noise[background, 0]
                plain_absent, plain_present = plain_absent + weight * without, plain_present + weight * having
                absent += weight * ((1 - gained) * without + gained * having)
                present += weight * (1 - noise[0, 0]) * having + lost * without
        needed = DECISIVE_INSERT_SIZE_RATIO if fragment.strand == NO_STRAND else DECISIVE_RATIO
        fragment.support = support_of(plain_absent, plain_present, needed)
        excludes_allele = haplotypes[2 * carrier + 1].same_as == 1 or fit[1] > fit[0] + TIE
        if fragment.support == REF and carrier > 0 and excludes_allele:
            fragment.support = RIVAL
        set_likelihoods(fragment, absent, present, log_scale, sampling_probability)
