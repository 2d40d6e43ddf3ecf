"""The evidence that an allele is an artifact, cause by cause.

A cause confines the allele to one kind of fragment, at an unknown rate: forward strand is the paper's β = 1. The kind
of each fragment is taken as given, so a real variant's likelihood does not depend on it, and a library with one kind
alone favours neither explanation.
"""

import math
from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import F1R2, F2R1, FORWARD_STRAND, REVERSE_STRAND
from thetascope.model.evidence.locus import SampleEvidence
from thetascope.model.jit import kernel, step
from thetascope.model.likelihood.curve import add_log_likelihoods, curve_of, find_peak
from thetascope.model.vocabulary import ARTIFACT_CAUSES

FORWARD, REVERSE, FIRST_ORIENTATION, SECOND_ORIENTATION, READ_POSITION, CLIPPING, PARALOG, SHARED_NOISE = range(8)

NEAR_END = 10
MAPQ_DROP = 10
# A cause is not tested where more than this share of the fragments is of its kind, or of its mirror image's.
ONE_SIDED = 0.9
# Shared noise has a log-normal rate, up to a limit that keeps it apart from a heterozygote.
NOISE_SPREAD = 1.0
HIGHEST_NOISE = 0.3
# A haplotype that differs much from the reference this often gets its own reads clipped, or their MAPQ lowered.
SELF_INFLICTED = 0.02
# A fit of one half that is this many nats worse than that of a free rate still looks heterozygous.
HETEROZYGOUS_LEEWAY = 3.0
NODES = 15
NODE_SPACING = 0.4


@step
def is_of_kind(fragment: Any, cause: int, top_mapq: int) -> bool:
    if cause == FORWARD or cause == REVERSE:
        return fragment.strand == (FORWARD_STRAND if cause == FORWARD else REVERSE_STRAND)
    if cause == FIRST_ORIENTATION or cause == SECOND_ORIENTATION:
        return fragment.orientation != (F2R1 if cause == FIRST_ORIENTATION else F1R2)
    if cause == READ_POSITION:
        return fragment.end_distance < NEAR_END
    if cause == CLIPPING:
        return fragment.clipped
    return cause == SHARED_NOISE or fragment.mapq <= top_mapq - MAPQ_DROP


@step
def log_rate_density(rate: float, typical_noise: float) -> float:
    """The prior density of an artifact's rate: log-normal around `typical_noise` if given, else Beta(1/2, 1)."""
    if typical_noise == 0:
        return -0.5 * math.log(4 * rate)
    distance = math.log(rate / typical_noise) / NOISE_SPREAD
    excess = max(0.0, rate - HIGHEST_NOISE) / 0.02
    return -0.5 * (distance * distance + excess * excess) - math.log(rate * NOISE_SPREAD * math.sqrt(2 * math.pi))


@step
def log_marginal(ratios: Array, typical_noise: float) -> float:
    """log of the mean of L(rate) / L(0) under the rate's prior."""
    against, largest = 0.0, 0.0
    for ratio in ratios:
        against, largest = against + 1 - ratio, max(largest, ratio)
    if largest <= 1 and typical_noise == 0:
        return -0.5 * math.log(1 + against * 4 / math.pi)
    mode, deviation = find_peak(ratios)
    scale = min(1.5, 2 * deviation)
    odds, terms = np.empty(NODES), np.empty(NODES)
    for node in range(NODES):
        stretch = math.exp((node - NODES // 2) * NODE_SPACING)
        odds[node] = math.exp(mode + scale * (stretch - 1 / stretch) / 2)
        rate = odds[node] / (1 + odds[node])
        width = rate / (1 + odds[node]) * scale * NODE_SPACING * (stretch + 1 / stretch) / 2
        terms[node] = math.log(width) + log_rate_density(rate, typical_noise)
    add_log_likelihoods(ratios, odds, terms)
    return log_mean_exp(terms) + math.log(NODES)


@step
def log_mean_exp(terms: Array) -> float:
    top, total = terms[0], 0.0
    for term in terms:
        top = max(top, term)
    for term in terms:
        total += math.exp(term - top)
    return top + math.log(total / len(terms))


@step
def germline_discount(confined: float, ratios: Array) -> float:
    """Where half of all fragments show the allele, a cause that real haplotypes can mimic may win by only so much."""
    if not confined > 0:
        return 0.0
    unconfined, at_one_half = log_marginal(ratios, 0.0), np.zeros(1)
    add_log_likelihoods(ratios, np.ones(1), at_one_half)
    gain = confined - unconfined + math.log(SELF_INFLICTED)
    gain += min(0.0, at_one_half[0] - unconfined + HETEROZYGOUS_LEEWAY)
    return max(gain, 0.0) + math.log1p(math.exp(-abs(gain)))


@kernel
def weigh_artifacts(first: Array, second: Array, applicable: Array, typical_noise: float) -> Array:
    """Each cause's log Bayes factor against "absent", from the fragments of two samples. NaN if it is not tested.

    Sequencing artifacts strike either sample, or both alike. A paralog strikes both, alike unless its copy number has
    changed. A noisy site strikes both alike.
    """
    total, top_mapq = len(first) + len(second), 0
    every_ratio, ratios = np.empty(total), np.empty(total)
    for index in range(total):
        fragment = first[index] if index < len(first) else second[index - len(first)]
        every_ratio[index], top_mapq = math.exp(fragment.log_ratio), max(top_mapq, fragment.mapq)
    evidence, ways = np.full(len(applicable), np.nan, np.float32), np.empty(3)
    one_sided = np.zeros(len(applicable), np.bool_)
    for cause in range(len(applicable)):
        count = in_first = 0
        for index in range(total * applicable[cause]):
            if is_of_kind(first[index] if index < len(first) else second[index - len(first)], cause, top_mapq):
                ratios[count] = every_ratio[index]
                count, in_first = count + 1, in_first + (index < len(first))
        one_sided[cause] = cause != SHARED_NOISE and count >= ONE_SIDED * total
        if not applicable[cause] or one_sided[cause] or total == 0:
            continue
        evidence[cause] = ways[0] = log_marginal(ratios[:count], typical_noise if cause == SHARED_NOISE else 0.0)
        if cause != SHARED_NOISE and len(first) and len(second):
            ways[1], ways[2] = log_marginal(ratios[:in_first], 0.0), log_marginal(ratios[in_first:count], 0.0)
            if cause == PARALOG:
                ways[1] = ways[2] = ways[1] + ways[2]
            evidence[cause] = log_mean_exp(ways)
    for cause in range(CLIPPING, SHARED_NOISE):
        evidence[cause] -= germline_discount(evidence[cause], every_ratio)
    for cause in range(READ_POSITION):
        if one_sided[cause ^ 1]:
            evidence[cause] = np.nan
    return evidence


def bias_curve(evidence: SampleEvidence, cause: str) -> Array:
    """The sample's curve if only the fragments of this cause's kind can show the allele."""
    fragments, number = evidence.fragments.view(np.recarray), list(ARTIFACT_CAUSES).index(cause)
    of_kind = np.broadcast_to(is_of_kind(fragments, number, fragments.mapq.max(initial=0)), len(fragments))
    return curve_of(fragments.log_ratio[of_kind], evidence.sampling_probability)
