"""The formulas that the error models share."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array

# Stands in for a count of 0 inside a logarithm. Any value far below 1 gives the same results.
NEARLY_NONE = 1e-12


def shrunk_rate(errors: Any, trials: Any, default: Any, prior_errors: float) -> Any:
    """(errors + k) / (trials + k / default), for numbers or arrays.

    This is the posterior mean of a Poisson rate under a gamma prior that has the mean `default` and
    weighs as much as k = `prior_errors` observed errors.
    """
    return (errors + prior_errors) / (trials + prior_errors / default)


def poisson_surprise(seen: Array, expected: Array) -> Array:
    """n ln(n / μ) − (n − μ): in nats, how much better the mean n explains a count n than μ does."""
    return seen * np.log(np.maximum(seen, NEARLY_NONE) / expected) - (seen - expected)


def three_digits(value: float) -> float:
    return float(f"{value:.3g}")


def rounded(values: Array) -> list:
    """Three significant digits, as nested lists: the form in which rates are stored."""
    flat = [three_digits(value) for value in values.ravel()]
    return np.reshape(flat, values.shape).tolist()
