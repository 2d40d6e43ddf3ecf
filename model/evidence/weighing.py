"""From a fragment's fit to each haplotype to its likelihoods without and with the allele.

Throughout, `fit` holds one fragment's log likelihoods as [background, WITHOUT or WITH the allele].
"""

import math
from typing import Any

from thetascope.model.arrays import Array
from thetascope.model.evidence.competition import DECISIVE_LEAD
from thetascope.model.evidence.fragment_noise import gain_rate
from thetascope.model.evidence.fragments import (
    DECISIVE_INSERT_SIZE_RATIO,
    DECISIVE_RATIO,
    NO_STRAND,
    REF,
    RIVAL,
    set_likelihoods,
    support_of,
)
from thetascope.model.evidence.site import NO_RIVAL, WITH, WITHOUT
from thetascope.model.jit import kernel, step


@step
def best_fit_on(fit: Array, background: int) -> float:
    return max(fit[background, WITHOUT], fit[background, WITH])


@step
def is_considered(fit: Array, is_established: Array, background: int) -> bool:
    """A rival that is not established counts only for a fragment that nothing explains as well without it."""
    if is_established[background]:
        return True
    return best_fit_on(fit, background) > best_fit_on(fit, NO_RIVAL) + DECISIVE_LEAD


@step
def shows_rival_instead(fit: Array, is_established: Array, excludes_allele: Array) -> bool:
    """Of a fragment that lacks the allele: whether it has a rival in the allele's place, and not just beside it."""
    shown = NO_RIVAL
    for rival in range(NO_RIVAL + 1, len(fit)):
        fits_better = fit[rival, WITHOUT] > fit[shown, WITHOUT] + DECISIVE_LEAD
        if fits_better and is_considered(fit, is_established, rival):
            shown = rival
    if shown == NO_RIVAL:
        return False
    would_pass_for_allele = fit[NO_RIVAL, WITH] > fit[NO_RIVAL, WITHOUT] + DECISIVE_LEAD
    return excludes_allele[shown] or would_pass_for_allele


@step
def weigh_fit(
    fragment: Any, fit: Array, weights: Array, is_established: Array, noise: Array, sampling_probability: float
) -> None:
    """The formula of `weigh_fits`, for one fragment."""
    # The likelihoods are divided by the largest, lest they underflow.
    log_scale = -math.inf
    for background in range(len(fit)):
        if is_considered(fit, is_established, background):
            log_scale = max(log_scale, best_fit_on(fit, background))

    survival = 1 - noise[NO_RIVAL].loss
    absent = present = 0.0
    noiseless_absent = noiseless_present = 0.0
    for background in range(len(fit)):
        if not is_considered(fit, is_established, background):
            continue
        weight = weights[background]
        without_allele = math.exp(fit[background, WITHOUT] - log_scale)
        with_allele = math.exp(fit[background, WITH] - log_scale)
        noiseless_absent += weight * without_allele
        noiseless_present += weight * with_allele

        gain = gain_rate(noise[background], fragment.strand)
        stayed_without = weight * (1 - gain) * without_allele
        gained_allele = weight * gain * with_allele
        absent += stayed_without + gained_allele

        kept_allele = weight * survival * with_allele
        lost_allele = noise[background].loss * without_allele
        present += kept_allele + lost_allele

    needed_for_alt = DECISIVE_INSERT_SIZE_RATIO if fragment.strand == NO_STRAND else DECISIVE_RATIO
    fragment.support = support_of(noiseless_absent, noiseless_present, needed_for_alt)
    set_likelihoods(fragment, absent, present, log_scale, sampling_probability)


@kernel
def weigh_fits(
    fragments: Array,
    fits: Array,
    weights: Array,
    is_established: Array,
    excludes_allele: Array,
    noise: Array,
    sampling_probability: float,
) -> None:
    """Fill in each of one sample's fragments: its likelihoods, their `log_ratio` and its support.

    With A_b and P_b for a fragment's likelihood on background b without and with the allele, w_b for the background's
    weight, and g_b and l_b for the rates at which errors of the whole fragment gain and lose the allele there:

        absent  = Σ_b w_b (1 − g_b) A_b + w_b g_b P_b
        present = Σ_b w_b (1 − l_0) P_b + l_b A_b

    b runs over the backgrounds that pass `is_considered`, and w is not renormalised. Background 0 is NO_RIVAL.
    The last term has no w_b, since an error can turn the allele into a rival however rare the rival is. For an SNV,
    l_b is the same on every background, so there its loss counts once for each.

    `set_likelihoods` mixes in MAPQ and the sampling probability, and stores log(present / absent) for the curve.
    The support says what the fragment shows, so it goes by the same sums with g = l = 0. A fragment without the allele
    supports RIVAL, not REF, if it shows a rival in the allele's place. `excludes_allele` marks the rivals that cannot
    share a haplotype with the allele.

    `fits` is [fragment, background, WITHOUT or WITH], in logs. The other arrays are [background]; `noise` holds NOISE.
    """
    for index in range(len(fragments)):
        fragment = fragments[index]
        fit = fits[index]
        weigh_fit(fragment, fit, weights, is_established, noise, sampling_probability)
        if fragment.support == REF and shows_rival_instead(fit, is_established, excludes_allele):
            fragment.support = RIVAL
