"""How far the events that a run shows move a rate from its default."""

import numpy as np

from thetascope.model.arrays import Array

# Newton's method starts above the root of a convex function, from where these are enough.
NEWTON_STEPS = 20
# Stands for a count of 0 where one must be divided by.
VANISHING = 1e-300


def cautious_factor(seen: Array, expected: Array, worth: float) -> Array:
    """The mean factor on a Poisson rate, (seen + k) / (expected + k), under a gamma prior that is `worth` k events.

    In a small run, n events raise the rate about n-fold and no more. That suits variants: a few kilobases of real reads
    can hold a dozen artifacts that pass for them, and those must not vouch for each other.
    """
    return (seen + worth) / (expected + worth)


def ready_factor(seen: Array, expected: Array, spread: float) -> Array:
    """The factor e^x on a Poisson rate that has the most probable x, if x is normal around 0 with sd `spread`:

        x / spread² = seen - expected × e^x

    Each event can raise the rate by e^(spread²), until it fits the count. So ten events overrule a default that is a
    thousand times too low. That suits artifacts, whose rates differ so much between libraries.
    """
    precision = 1 / spread**2
    fitting = np.log(np.maximum(seen, VANISHING)) - np.log(np.maximum(expected, VANISHING))
    log_factor = np.maximum(0.0, np.minimum(seen / precision, fitting))
    for _ in range(NEWTON_STEPS):
        raised = expected * np.exp(log_factor)
        log_factor -= (raised + precision * log_factor - seen) / (raised + precision)
    return np.exp(log_factor)
