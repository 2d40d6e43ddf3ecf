"""The Bayes factor of an error that strikes some fragments at an unknown rate: B = ∫ L(rate) prior(rate) d rate.

L is the product of `likelihood.product`, and `ratios` is [fragment] as there.
"""

import math

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import step
from thetascope.model.likelihood.product import add_log_likelihoods, find_peak

# The quadrature, whose error the tests bound. The nodes reach 16 standard deviations from the peak, or 12 logits.
NODES = 15
NODE_SPACING = 0.4
SCALE_IN_DEVIATIONS = 2
WIDEST_SCALE = 1.5


@step
def log_sum_exp(terms: Array) -> float:
    top = terms.max()
    total = 0.0
    for term in terms:
        total += math.exp(term - top)
    return top + math.log(total)


@step
def quadrature(ratios: Array) -> tuple[Array, Array]:
    """Rates around the peak of L, and log(L × the width of rates that it stands for) at each. Both are [NODES].

    The nodes lie at logit rate = mode + scale × sinh(u), for evenly spaced u.
    """
    mode, deviation = find_peak(ratios)
    scale = min(WIDEST_SCALE, SCALE_IN_DEVIATIONS * deviation)
    odds = np.empty(NODES)
    rates = np.empty(NODES)
    log_areas = np.empty(NODES)
    for node in range(NODES):
        exp_u = math.exp((node - NODES // 2) * NODE_SPACING)
        sinh_u = (exp_u - 1 / exp_u) / 2
        cosh_u = (exp_u + 1 / exp_u) / 2
        odds[node] = math.exp(mode + scale * sinh_u)
        rates[node] = odds[node] / (1 + odds[node])
        rate_per_logit = rates[node] / (1 + odds[node])
        log_areas[node] = math.log(rate_per_logit * scale * cosh_u * NODE_SPACING)
    add_log_likelihoods(ratios, odds, log_areas)
    return rates, log_areas


@step
def log_factor_of_any_rate(ratios: Array) -> float:
    """log B under Beta(1/2, 1), whose density is 1 / (2 √rate).

    Mostly no fragment favours the allele. Then L is about exp(-rate × a) with a = Σ(1 - r), and B about 1/√(1 + 4a/π).
    """
    against = 0.0
    largest = 0.0
    for ratio in ratios:
        against += 1 - ratio
        largest = max(largest, ratio)
    if largest <= 1:
        return -0.5 * math.log(1 + against * 4 / math.pi)
    rates, terms = quadrature(ratios)
    for node in range(NODES):
        terms[node] -= math.log(2 * math.sqrt(rates[node]))
    return log_sum_exp(terms)
