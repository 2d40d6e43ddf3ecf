"""A site's background: the share of fragments that show the allele in all samples, beyond the errors of its kind.

The share lies in one of a few levels. A level spans a factor of two, within which each sample has a share of its own,
since no two libraries are exactly alike. The levels overlap by half, so that any two close shares have one in common.

Two things raise a background. Sites of one kind differ by a spread that the survey measures, which makes a *usual*
background. And a few sites are *noisy* for reasons unknown, at a rate and with a spectrum that are fitted to the run.
"""

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.noise.slip_fit import chance_above

# These fix how a stored prior is read, so they are part of the run folder's format. The levels reach from 0.05% of the
# fragments to 36%, which keeps noise apart from a heterozygote.
LEVEL_COUNT = 18
LEVELS = 0.0005 * np.sqrt(2) ** np.arange(LEVEL_COUNT)[:, None] * np.array([1.0, 2.0])
"""[level, (low, high)]"""

# The default spectrum of noisy sites falls with the root of their share. A guess at a heavy tail.
NOISY_SHARES = LEVELS[:, 0] ** -0.5 / np.sum(LEVELS[:, 0] ** -0.5)
# A usual background of at least this share is reported as noise, and a fainter one as "absent": a choice of words.
IS_NAMED_NOISE = LEVELS[:, 0] >= 0.01


def usual_background(error_rates: Array, error_spreads: Array) -> Array:
    """[call, level]: the probability of each level. What is left of 1 is that of no background.

    A site's own error rate lies around its kind's rate e. The curves already allow for e, so a background b means the
    rate e + b (1 - e). Each b lies in two levels, which halve its probability.
    """
    chances = np.zeros((len(error_rates), LEVEL_COUNT))
    # A run has few spreads: one for each kind of repeat.
    for spread in np.unique(error_spreads[error_spreads > 0]).tolist():
        calls = error_spreads == spread
        means = error_rates[calls, None, None].astype(float)
        above_low, above_high = chance_above(means + LEVELS * (1 - means), means, spread).transpose(2, 0, 1)
        chances[calls] = (above_low - above_high) / 2
    return chances
