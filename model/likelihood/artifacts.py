"""The evidence that an allele is an artifact, cause by cause.

A cause confines the allele to one kind of fragment, at an unknown rate. The kind of each fragment is taken as given,
so a real variant's likelihood does not depend on it, and a library with one kind alone favours neither explanation.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import F1R2, F2R1, FORWARD_STRAND, REVERSE_STRAND
from thetascope.model.evidence.locus import SampleEvidence
from thetascope.model.jit import kernel, step
from thetascope.model.likelihood.curve import curve_of
from thetascope.model.likelihood.product import add_log_likelihoods
from thetascope.model.likelihood.unknown_rate import log_factor_of_any_rate, log_factor_of_noise, log_sum_exp
from thetascope.model.vocabulary import ARTIFACT_CAUSES

CAUSE_COUNT = len(ARTIFACT_CAUSES)
FORWARD, REVERSE, IN_F1R2, IN_F2R1, READ_POSITION, CLIPPING, PARALOG, SHARED_NOISE = range(8)
CONFINING_CAUSES = (FORWARD, REVERSE, IN_F1R2, IN_F2R1, READ_POSITION, CLIPPING, PARALOG)
MIRROR_IMAGES = ((FORWARD, REVERSE), (IN_F1R2, IN_F2R1))
MIMICKED_BY_HAPLOTYPES = (CLIPPING, PARALOG)

# What makes a fragment suspect, in bases from its read's end and in MAPQ under the site's best. Both are guesses.
NEAR_END = 10
MAPQ_DROP = 10
# Where this share of the fragments is of one kind, the rest are too few to contradict the cause: a guess.
ONE_SIDED = 0.9
# The chance that an artifact has one rate in all samples: a guess, as likely as either sample of a pair alone.
ALIKE_SHARE = 1 / 3
# The chance that a real haplotype gets its own reads clipped, or their MAPQ lowered: a guess.
SELF_INFLICTED = 0.02
# In natural logs, how much worse than a free rate one half may fit, and still look heterozygous: a guess.
HETEROZYGOUS_LEEWAY = 3.0


class Pool(NamedTuple):
    """The likelihood ratios of fragments, sample after sample."""

    ratios: Array
    """[fragment]"""
    starts: Array
    """[sample + 1]: sample k has ratios[starts[k] : starts[k + 1]]."""


@step
def is_of_kind(fragment: Any, cause: int, top_mapq: int) -> bool:
    """Whether the cause can put the allele into this fragment. A pair of unknown orientation may have either."""
    if cause == FORWARD:
        return fragment.strand == FORWARD_STRAND
    if cause == REVERSE:
        return fragment.strand == REVERSE_STRAND
    if cause == IN_F1R2:
        return fragment.orientation != F2R1
    if cause == IN_F2R1:
        return fragment.orientation != F1R2
    if cause == READ_POSITION:
        return fragment.end_distance < NEAR_END
    if cause == CLIPPING:
        return fragment.clipped
    if cause == PARALOG:
        return fragment.mapq <= top_mapq - MAPQ_DROP
    return True


@step
def pool_all(samples: tuple[Array, ...]) -> Pool:
    starts = np.zeros(len(samples) + 1, np.int64)
    for sample in range(len(samples)):
        starts[sample + 1] = starts[sample] + len(samples[sample])
    ratios = np.empty(starts[-1])
    for sample in range(len(samples)):
        for index, fragment in enumerate(samples[sample]):
            ratios[starts[sample] + index] = math.exp(fragment.log_ratio)
    return Pool(ratios, starts)


@step
def pool_of_kind(samples: tuple[Array, ...], everything: Pool, cause: int, top_mapq: int) -> Pool:
    ratios = np.empty(len(everything.ratios))
    starts = np.zeros(len(samples) + 1, np.int64)
    count = 0
    for sample in range(len(samples)):
        for index, fragment in enumerate(samples[sample]):
            if is_of_kind(fragment, cause, top_mapq):
                ratios[count] = everything.ratios[everything.starts[sample] + index]
                count += 1
        starts[sample + 1] = count
    return Pool(ratios[:count], starts)


@step
def log_factor_of_cause(samples: tuple[Array, ...], of_kind: Pool, cause: int) -> float:
    """log(ALIKE_SHARE × B(all samples at one rate) + (1 - ALIKE_SHARE) × B(the samples differ)).

    A sequencing artifact that differs strikes one sample, so the samples' own factors are averaged. A paralog is in all
    of them, though its copy number may have changed, so their factors are multiplied.
    """
    alike = log_factor_of_any_rate(of_kind.ratios)
    own_factors = np.empty(len(samples))
    covered = 0
    for sample in range(len(samples)):
        if len(samples[sample]):
            own_ratios = of_kind.ratios[of_kind.starts[sample] : of_kind.starts[sample + 1]]
            own_factors[covered] = log_factor_of_any_rate(own_ratios)
            covered += 1
    if covered == 1:
        return alike
    own_factors = own_factors[:covered]
    differing = own_factors.sum() if cause == PARALOG else log_sum_exp(own_factors) - math.log(covered)
    return np.logaddexp(math.log(ALIKE_SHARE) + alike, math.log(1 - ALIKE_SHARE) + differing)


@step
def germline_discount(log_factor: float, ratios: Array) -> float:
    """What to take from the log factor B of a cause that a real heterozygote can mimic.

    It stands for the hypothesis of a heterozygote whose own haplotype made its reads look suspect, which has no event.
    What is left has 1 / B' = 1 / B + SELF_INFLICTED × h / V. V is the factor of a variant at any rate, and
    h = min(1, L(1/2) / V × exp(HETEROZYGOUS_LEEWAY)) says how heterozygous the reads look. So where half of all
    fragments show the allele, the cause beats the variant by at most 1 / SELF_INFLICTED.
    """
    log_variant_factor = log_factor_of_any_rate(ratios)
    even_odds = np.ones(1)
    at_one_half = np.zeros(1)
    add_log_likelihoods(ratios, even_odds, at_one_half)
    log_h = min(0.0, at_one_half[0] - log_variant_factor + HETEROZYGOUS_LEEWAY)
    return np.logaddexp(0.0, log_factor + math.log(SELF_INFLICTED) + log_h - log_variant_factor)


@kernel
def weigh_artifacts(samples: tuple[Array, ...], applicable: Array, typical_noise: float) -> Array:
    """[cause]: the log of its Bayes factor B against "absent", or NaN if it is not tested.

    `samples` holds each sample's FRAGMENTs, and `applicable` is [cause]. With r for a fragment's likelihood ratio,

        B = ∫ Π (1 - rate + rate × r) prior(rate) d rate

    For a confining cause the prior is Beta(1/2, 1), and the product is over the fragments of its kind: the others are
    free of the allele, as under "absent", and cancel. `log_factor_of_cause` lets the rate differ between samples. For
    shared noise the product is over all fragments, and the prior is log-normal around `typical_noise`.

    A real heterozygote can mimic clipping and a paralog, so `germline_discount` reduces their B. Under 1 a factor is
    too small for that to matter. A cause is not tested if it is not applicable, if there are no fragments, or if
    ONE_SIDED of them are of its kind or of its mirror image's.
    """
    log_factors = np.full(CAUSE_COUNT, np.nan, np.float32)
    everything = pool_all(samples)
    if len(everything.ratios) == 0:
        return log_factors
    top_mapq = 0
    for fragments in samples:
        for fragment in fragments:
            top_mapq = max(top_mapq, fragment.mapq)

    is_one_sided = np.zeros(CAUSE_COUNT, np.bool_)
    for cause in CONFINING_CAUSES:
        if applicable[cause]:
            of_kind = pool_of_kind(samples, everything, cause, top_mapq)
            is_one_sided[cause] = len(of_kind.ratios) >= ONE_SIDED * len(everything.ratios)
            if not is_one_sided[cause]:
                log_factors[cause] = log_factor_of_cause(samples, of_kind, cause)
    if applicable[SHARED_NOISE]:
        log_factors[SHARED_NOISE] = log_factor_of_noise(everything.ratios, typical_noise)

    for cause, mirror_image in MIRROR_IMAGES:
        if is_one_sided[cause] or is_one_sided[mirror_image]:
            log_factors[cause] = log_factors[mirror_image] = np.nan
    for cause in MIMICKED_BY_HAPLOTYPES:
        if log_factors[cause] > 0:
            log_factors[cause] -= germline_discount(log_factors[cause], everything.ratios)
    return log_factors


def bias_curve(evidence: SampleEvidence, cause: str) -> Array:
    """The sample's curve if only the fragments of this cause's kind can show the allele."""
    fragments = evidence.fragments.view(np.recarray)
    of_kind = is_of_kind(fragments, list(ARTIFACT_CAUSES).index(cause), fragments.mapq.max(initial=0))
    log_ratios = fragments.log_ratio[np.broadcast_to(of_kind, len(fragments))]
    return curve_of(log_ratios, evidence.sampling_probability)
