"""Estimates the tumor's purity from the frequencies of its clear somatic variants."""

from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.posterior.integration import integrate_boxes

ASSUMPTIONS = (
    "the genome is mostly diploid, and the most frequent large group of somatic variants is on one of two copies in "
    "every cancer cell"
)
GRID = np.round(np.arange(0.05, 1.001, 0.01), 2)
FEWEST_VARIANTS = 10
WIDEST_INTERVAL = 0.4
# Half the 90% quantile of chi-square with one degree of freedom.
INTERVAL_DROP = 1.353
# With fewer variant fragments than this at a clonal site, the variants that were found are only the lucky ones.
FEWEST_CLONAL_FRAGMENTS = 5

# Ranges of θc. The clonal share is held above a floor, or any group could be called a subclone of a purer tumor.
CLONAL, AMPLIFIED = (0.5, 0.5), (0.5, 1.0)
SUBCLONAL = ((0.0, 0.1), (0.1, 0.18), (0.18, 0.25), (0.25, 0.32), (0.32, 0.4))
LOWEST_CLONAL_SHARE, AMPLIFIED_SHARE = 0.15, 0.03
ROUNDS = 40


class PurityEstimate(NamedTuple):
    """When the data cannot tell, `doubt` says why, and `value` is 1."""

    value: float
    low: float | None
    high: float | None
    variants: int
    doubt: str = ""

    def to_json(self) -> dict[str, Any]:
        return {**self._asdict(), "assumptions": ASSUMPTIONS}

    def notice(self) -> str:
        if self.doubt:
            return (
                f"The data cannot tell the purity: {self.doubt}. It is taken as 1, so θc is the share of tumor reads."
            )
        return (
            f"Purity is estimated at {self.value:.2f} (90% interval {self.low:.2f}-{self.high:.2f}) from "
            f"{self.variants:,} somatic variants, assuming that {ASSUMPTIONS}."
        )


def undecided(doubt: str, variants: int = 0) -> PurityEstimate:
    return PurityEstimate(1.0, None, None, variants, doubt)


def estimate_purity(tumor_curves: Array, median_depth: float) -> PurityEstimate:
    """By profile likelihood: for each purity, the shares of the clonal and subclonal groups are fitted anew."""
    count = len(tumor_curves)
    if count < FEWEST_VARIANTS:
        return undecided(f"it takes {FEWEST_VARIANTS} clear somatic variants, and there are {count}", count)
    groups = np.array([CLONAL, *SUBCLONAL, AMPLIFIED])
    bounds = np.array([(0, 0, *(purity * group)) for purity in GRID for group in groups])
    logs = integrate_boxes(tumor_curves, np.full_like(tumor_curves, np.nan), 1.0, bounds)
    likelihoods = np.exp(logs - logs.max(axis=1, keepdims=True)).reshape(count, len(GRID), -1) + 1e-9
    fixed = LOWEST_CLONAL_SHARE * likelihoods[..., 0] + AMPLIFIED_SHARE * likelihoods[..., -1]
    free, free_share = likelihoods[..., :-1], 1 - LOWEST_CLONAL_SHARE - AMPLIFIED_SHARE
    shares = np.full(free.shape[1:], free_share / free.shape[2])
    for _ in range(ROUNDS):
        totals = fixed + np.einsum("vpg,pg->vp", free, shares)
        shares = shares * np.einsum("vpg,vp->pg", free, 1 / totals)
        shares *= free_share / shares.sum(axis=1, keepdims=True)
    profile = np.log(totals).sum(axis=0)
    plausible, best = GRID[profile >= profile.max() - INTERVAL_DROP], float(GRID[profile.argmax()])
    low, high = max(0.0, round(float(plausible[0]) - 0.01, 2)), min(1.0, round(float(plausible[-1]) + 0.01, 2))
    if high - low > WIDEST_INTERVAL:
        return undecided(f"anything from {low:.2f} to {high:.2f} fits the {count:,} somatic variants", count)
    if best / 2 * median_depth < FEWEST_CLONAL_FRAGMENTS:
        return undecided("at this depth, even the most frequent somatic variants are barely seen", count)
    return PurityEstimate(best, low, high, count)
