"""The estimate of a small share of foreign cells in a sample, from its profile likelihood."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array

# Half the 90% quantile of chi-square with one degree of freedom.
INTERVAL_DROP = 1.353
# Finer where a small step matters. It ends where a sample would no longer be what it is named.
SHARES = np.round(
    np.concatenate([np.arange(0, 0.01, 0.001), np.arange(0.01, 0.1, 0.005), np.arange(0.1, 0.51, 0.02)]), 3
)
# In natural logs, how much better than none a share must fit to be used. Most samples have none, and a clean one passes
# this by chance about once in 400 runs.
NEEDED_LEAD = 4.0
# If so large a share fits too, "none found" would mislead: a choice of words.
HIGHEST_UNSEEN_SHARE = 0.2
# An interval that ends here leaves no room for a share that matters: a guess.
SLIGHT_SHARE = 0.02


class ShareEstimate(NamedTuple):
    """When the data cannot tell, `doubt` says why, and `value` is 0. So it is when they fit a clean sample."""

    value: float
    low: float | None
    high: float | None
    sites: int
    doubt: str = ""

    @classmethod
    def undecided(cls, doubt: str, sites: int = 0) -> "ShareEstimate":
        return cls(0.0, None, None, sites, doubt)

    @classmethod
    def from_profile(cls, profile: Array, sites: int) -> "ShareEstimate":
        """`profile` holds the log likelihood of each of SHARES. The 90% interval reaches to the next ones outside."""
        plausible = np.flatnonzero(profile >= profile.max() - INTERVAL_DROP)
        low = float(SHARES[max(plausible[0] - 1, 0)])
        high = float(SHARES[min(plausible[-1] + 1, len(SHARES) - 1)])
        if profile.max() - profile[0] >= NEEDED_LEAD:
            return cls(float(SHARES[profile.argmax()]), low, high, sites)
        if high > HIGHEST_UNSEEN_SHARE:
            return cls.undecided(f"the reads fit both none and {high:.0%}", sites)
        return cls(0.0, 0.0, high, sites)

    @property
    def is_plainly_none(self) -> bool:
        return self.value == 0 and self.high is not None and self.high <= SLIGHT_SHARE

    def with_interval(self) -> str:
        return f"{self.value:.1%} (90% interval {self.low:.1%}-{self.high:.1%})"
