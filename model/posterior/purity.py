"""Estimates the tumor's purity from the frequencies of its clear somatic variants."""

from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.posterior.integration import ONE_SAMPLE, Boxes, integrate_boxes
from thetascope.model.scenario.parts import Range

ASSUMPTIONS = (
    "the genome is mostly diploid, and the most frequent large group of somatic variants is on one of two copies in "
    "every cancer cell"
)
GRID_STEP = 0.01
# A guess: below it, even clonal variants are too faint to be told from errors at usual depths.
LOWEST_PURITY = 0.05
GRID = np.round(np.arange(LOWEST_PURITY, 1.001, GRID_STEP), 2)
# Half the 90% quantile of chi-square with one degree of freedom.
INTERVAL_DROP = 1.353

# These three are guesses at when an estimate would mislead.
FEWEST_VARIANTS = 10
WIDEST_INTERVAL = 0.4
# With fewer variant fragments than this at a clonal site, the variants that were found are only the lucky ones.
FEWEST_CLONAL_FRAGMENTS = 5

# The groups of variants, as ranges of θc. The subclonal ones are about evenly spaced, and stay clear of one half.
CLONAL = (0.5, 0.5)
AMPLIFIED = (0.5, 1.0)
SUBCLONAL = ((0.0, 0.1), (0.1, 0.18), (0.18, 0.25), (0.25, 0.32), (0.32, 0.4))
# Guesses. Without a floor under the clonal share, any group could be called a subclone of a purer tumor.
LOWEST_CLONAL_SHARE = 0.15
AMPLIFIED_SHARE = 0.03
# Relative to its best fit, no variant is less likely than this, so that a stray one cannot veto a purity: a guess.
OUTLIER_LIKELIHOOD = 1e-9
# Of EM: a guess.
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


def group_likelihoods(curves: Array, groups: list[Range]) -> Array:
    """[variant, purity, group]: the mean likelihood over the group's range, where the reads show purity × θc."""
    boxes = np.array([[purity * np.array(group)] for purity in GRID for group in groups])
    logs = integrate_boxes(curves[:, None], ONE_SAMPLE, Boxes.plain(boxes))
    relative = np.exp(logs - logs.max(axis=1, keepdims=True))
    return relative.reshape(len(curves), len(GRID), len(groups)) + OUTLIER_LIKELIHOOD


def profile_likelihood(curves: Array) -> Array:
    """[purity]: Σ over variants of log Σ over groups of share × likelihood, with the free shares fitted by EM."""
    groups = [CLONAL, *SUBCLONAL, AMPLIFIED]
    likelihoods = group_likelihoods(curves, groups)
    fixed = LOWEST_CLONAL_SHARE * likelihoods[..., groups.index(CLONAL)]
    fixed += AMPLIFIED_SHARE * likelihoods[..., groups.index(AMPLIFIED)]
    free = likelihoods[..., : groups.index(AMPLIFIED)]
    free_share = 1 - LOWEST_CLONAL_SHARE - AMPLIFIED_SHARE

    _, purity_count, free_count = free.shape
    shares = np.full((purity_count, free_count), free_share / free_count)
    for _ in range(ROUNDS):
        totals = fixed + np.einsum("vpg,pg->vp", free, shares)
        members = shares * np.einsum("vpg,vp->pg", free, 1 / totals)
        shares = free_share * members / members.sum(axis=1, keepdims=True)
    return np.log(totals).sum(axis=0)


def estimate_purity(curves: Array, median_depth: float) -> PurityEstimate:
    """From a tumor's curves at clear somatic variants, [variant, point]."""
    count = len(curves)
    if count < FEWEST_VARIANTS:
        return undecided(f"it takes {FEWEST_VARIANTS} clear somatic variants, and there are {count}", count)
    profile = profile_likelihood(curves)
    best = float(GRID[profile.argmax()])
    plausible = GRID[profile >= profile.max() - INTERVAL_DROP].tolist()
    low = max(0.0, round(plausible[0] - GRID_STEP, 2))
    high = min(1.0, round(plausible[-1] + GRID_STEP, 2))
    if high - low > WIDEST_INTERVAL:
        return undecided(f"anything from {low:.2f} to {high:.2f} fits the {count:,} somatic variants", count)
    if best / 2 * median_depth < FEWEST_CLONAL_FRAGMENTS:
        return undecided("at this depth, even the most frequent somatic variants are barely seen", count)
    return PurityEstimate(best, low, high, count)
