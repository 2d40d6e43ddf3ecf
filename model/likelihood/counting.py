"""How likely an allele is to show on too few fragments."""

import numpy as np

from thetascope.model.arrays import Array


def poisson_below(count: int, means: Array) -> Array:
    term = np.exp(-means)
    total = term.copy()
    for seen in range(1, count):
        term = term * means / seen
        total += term
    return total
