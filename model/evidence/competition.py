"""Lets the rival alleles claim the fragments that they explain, which tells how common each background is.

A background is what a fragment carries apart from the allele: nothing, or one rival. Throughout, `fits` holds log
likelihoods as [fragment, background, WITHOUT or WITH the allele].
"""

import math
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import DECISIVE_RATIO
from thetascope.model.evidence.site import NO_RIVAL, WITH, WITHOUT
from thetascope.model.jit import kernel, step

DECISIVE_LEAD = math.log(DECISIVE_RATIO)
"""In nats. Two haplotypes fit a fragment about equally well unless one leads by what would be decisive."""
LARGEST_VOTE = 12.0
"""In nats: the most that one fragment weighs when the allele and a rival are ranked, so that a stray one cannot outvote
many. A guess, a little over the 10.3 nats of one mismatch at quality 40."""
TIE_BREAK = 1e-6
"""In nats: above the rounding errors of a sum of votes, and below any real vote."""
FEWEST_CLAIMS = 2
"""Fragments, over all samples, that establish a rival. A guess: the fewest that one read's error cannot make."""
PRIOR_CLAIMS = 0.5
"""Fragments added to each background in each sample: Jeffreys' prior for the shares of a multinomial."""

# Of the haplotypes that fit a fragment about equally well, the one whose rank comes first here claims it.
REFERENCE_RANK, BETTER_RIVAL_RANK, ALLELE_RANK, WORSE_RIVAL_RANK, TWO_VARIANTS_RANK = range(5)


class Backgrounds(NamedTuple):
    weights: Array
    """[sample, background]: the share of the sample's fragments that carry it."""
    is_established: Array
    """[background]: whether it has claimed enough fragments to be taken as present. NO_RIVAL always is."""


@step
def lead_over_allele(fits: Array, rival: int) -> float:
    """Σ clip(log P(fragment | rival) − log P(fragment | allele), ±LARGEST_VOTE).

    The sum is over the fragments that one of the two fits clearly better than the reference does.
    """
    lead = 0.0
    for fragment in range(len(fits)):
        reference_fit = fits[fragment, NO_RIVAL, WITHOUT]
        allele_fit = fits[fragment, NO_RIVAL, WITH]
        rival_fit = fits[fragment, rival, WITHOUT]
        if max(rival_fit, allele_fit) > reference_fit + DECISIVE_LEAD:
            vote = rival_fit - allele_fit
            lead += min(max(vote, -LARGEST_VOTE), LARGEST_VOTE)
    return lead


@step
def rank_haplotypes(fits: Array, wins_ties: Array) -> Array:
    """[background, WITHOUT or WITH]: each haplotype's rank."""
    ranks = np.empty(fits.shape[1:], np.int64)
    ranks[NO_RIVAL, WITHOUT] = REFERENCE_RANK
    ranks[NO_RIVAL, WITH] = ALLELE_RANK
    for rival in range(NO_RIVAL + 1, len(ranks)):
        head_start = TIE_BREAK if wins_ties[rival] else -TIE_BREAK
        is_better = head_start + lead_over_allele(fits, rival) > 0
        ranks[rival, WITHOUT] = BETTER_RIVAL_RANK if is_better else WORSE_RIVAL_RANK
        ranks[rival, WITH] = TWO_VARIANTS_RANK
    return ranks


@step
def claiming_background(fit: Array, ranks: Array) -> int:
    """The background of the haplotype that ranks first among those within DECISIVE_LEAD of a fragment's best fit.

    Both arrays are [background, WITHOUT or WITH].
    """
    best_fit = -math.inf
    claimant = NO_RIVAL
    claimant_rank = REFERENCE_RANK
    for background in range(len(fit)):
        for state in (WITHOUT, WITH):
            if fit[background, state] > best_fit:
                best_fit = fit[background, state]
                claimant = background
                claimant_rank = ranks[background, state]
    for background in range(len(fit)):
        for state in (WITHOUT, WITH):
            if fit[background, state] > best_fit - DECISIVE_LEAD and ranks[background, state] < claimant_rank:
                claimant = background
                claimant_rank = ranks[background, state]
    return claimant


@kernel
def background_weights(fits: Array, sample_sizes: Array, wins_ties: Array) -> Backgrounds:
    """How common each background is in each sample.

        weight[s, b] = (claims[s, b] + PRIOR_CLAIMS) / Σ_c (claims[s, c] + PRIOR_CLAIMS)

    where claims[s, b] counts the fragments of sample s that a haplotype of background b claims. All samples share one
    ranking, so of two spellings of one event only the better gets the reads.

    `fits` holds the fragments of all samples, one sample after another, and `sample_sizes` [sample] says how many.
    `wins_ties` [background] says whether a rival outranks the allele when the votes are even.
    """
    ranks = rank_haplotypes(fits, wins_ties)
    background_count = len(ranks)
    claims = np.zeros((len(sample_sizes), background_count))
    first = 0
    for sample, size in enumerate(sample_sizes):
        for fragment in range(first, first + size):
            claims[sample, claiming_background(fits[fragment], ranks)] += 1
        first += size

    weights = np.empty(claims.shape)
    is_established = np.empty(background_count, np.bool_)
    for background in range(background_count):
        all_claims = 0.0
        for sample, size in enumerate(sample_sizes):
            total = size + PRIOR_CLAIMS * background_count
            weights[sample, background] = (claims[sample, background] + PRIOR_CLAIMS) / total
            all_claims += claims[sample, background]
        is_established[background] = background == NO_RIVAL or all_claims >= FEWEST_CLAIMS
    return Backgrounds(weights, is_established)
