"""Estimates the tumor's purity from its segments, and from the frequencies of its somatic variants."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.imbalance.balance import as_shares, bell, relative_likelihoods
from thetascope.model.imbalance.karyotypes import KARYOTYPES, copies_per_cell, ploidy_at
from thetascope.model.imbalance.segments import Segments
from thetascope.model.likelihood.curve import PEAK

ASSUMPTIONS = (
    "the genome has the fewest copies that fit, and that the most frequent large group of somatic variants is in "
    "every cancer cell"
)
GRID_STEP = 0.01
# A guess: below it, even clonal variants are too faint to be told from errors at usual depths.
LOWEST_PURITY = 0.05
GRID = np.round(np.arange(LOWEST_PURITY, 1.001, GRID_STEP), 2)
TAIL = 0.05
# The interval is wider by this on either side, for what the model leaves out: a guess.
MODEL_ERROR = 0.02

# These four are guesses at when an estimate would mislead.
FEWEST_VARIANTS = 10
FEWEST_IMBALANCED_SEGMENTS = 3
WIDEST_INTERVAL = 0.4
# With fewer variant fragments than this at a clonal site, the variants that were found are only the lucky ones.
FEWEST_CLONAL_FRAGMENTS = 5
# Those with the most SNPs. More would add time, and trust in the guesses at which karyotypes are common.
MOST_SEGMENTS = 60

FREQUENCIES = ((np.arange(250) + 0.5) / 250) ** 2
"""Where the curves are read. The steps are finer where variants are faint."""
# The groups of variants. A clonal one is on one copy or, if it is older than a gain, on all copies of its allele. It
# scatters by a share of its frequency. Both numbers are guesses.
ONE_COPY_SHARE = 0.5
CLONAL_SCATTER = 0.03
# As shares of the cancer cells. They are about evenly spaced, and stay clear of the clonal group.
SUBCLONAL = ((0.0, 0.2), (0.2, 0.36), (0.36, 0.5), (0.5, 0.64), (0.64, 0.8))
# Guesses. Without a floor under the clonal share, any group could be called a subclone of a purer tumor.
LOWEST_CLONAL_SHARE = 0.15
# On more copies than one, in a way that the segment does not show.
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
    imbalanced_segments: int = 0
    assumptions: str = ASSUMPTIONS

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "PurityEstimate":
        return cls(**{name: stored[name] for name in cls._fields if name in stored})

    def notice(self) -> str:
        if self.doubt:
            return (
                f"The data cannot tell the purity: {self.doubt}. It is taken as 1, so θc is the share of tumor reads."
            )
        segments = f" and {self.imbalanced_segments:,} imbalanced segments" if self.imbalanced_segments else ""
        return (
            f"Purity is estimated at {self.value:.2f} (90% interval {self.low:.2f}-{self.high:.2f}) from "
            f"{self.variants:,} somatic variants{segments}, assuming that {self.assumptions}."
        )


class SomaticVariants(NamedTuple):
    """[variant], of those that may be somatic. The clear ones alone would lack those near a germline frequency."""

    places: Array
    curves: Array
    """[variant, point], of the tumor."""
    depths: Array
    log_rivals: Array
    """The odds of all else that it could be, over the prior odds of a somatic variant."""
    are_clear: Array


def undecided(doubt: str, variants: int = 0) -> PurityEstimate:
    return PurityEstimate(1.0, None, None, variants, doubt)


def group_frequencies(purity: float) -> Array:
    """[karyotype, group, frequency]: its probability. The groups are the clonal, the subclonal and the amplified."""
    of_one_copy = (purity / copies_per_cell(purity))[:, None]
    widths = np.gradient(FREQUENCIES)

    def on(copies: Array | int) -> Array:
        return as_shares(widths * bell(FREQUENCIES / (copies * of_one_copy) - 1, CLONAL_SCATTER))

    def between(low: float, high: Array | float) -> Array:
        copies = FREQUENCIES / of_one_copy
        return as_shares(widths * ((low <= copies) & (copies < high)))

    major, minor = np.hsplit(KARYOTYPES, 2)
    on_its_allele = (on(major) + on(np.where(minor > 0, minor, major))) / 2
    clonal = ONE_COPY_SHARE * on(1) + (1 - ONE_COPY_SHARE) * on_its_allele
    amplified = between(SUBCLONAL[-1][1], np.maximum(major, 2))
    return np.stack([clonal, *(between(*cells) for cells in SUBCLONAL), amplified], axis=1)


def log_likelihood_of_variants(likelihoods: Array, rivals: Array) -> float:
    """From [variant, group]: Σ over variants of log (rivals + Σ of share × likelihood). EM fits the shares."""
    fixed = LOWEST_CLONAL_SHARE * likelihoods[:, 0] + AMPLIFIED_SHARE * likelihoods[:, -1] + rivals
    free = likelihoods[:, :-1] + OUTLIER_LIKELIHOOD
    free_share = 1 - LOWEST_CLONAL_SHARE - AMPLIFIED_SHARE
    shares = free_share * as_shares(np.ones(free.shape[1]))
    for _ in range(ROUNDS if len(free) else 0):
        shares = free_share * as_shares(shares * (1 / (fixed + free @ shares) @ free))
    return float(np.log(fixed + free @ shares).sum())


def purity_posterior(variants: SomaticVariants, segments: Segments) -> Array:
    """[purity], under a flat prior. Each variant is weighed over the karyotypes that its segment's SNPs allow."""
    by_frequency = relative_likelihoods(variants.curves, FREQUENCIES)
    rivals = np.exp(variants.log_rivals - variants.curves[:, PEAK])
    holding = segments.holding(variants.places)
    logs = np.empty(len(GRID))
    for number, purity in enumerate(GRID.tolist()):
        ploidy = ploidy_at(segments, purity)
        by_karyotype = np.tensordot(by_frequency, group_frequencies(purity), axes=(1, 2))
        by_group = np.einsum("vkg,vk->vg", by_karyotype, ploidy.karyotypes[holding])
        logs[number] = ploidy.log_likelihood + log_likelihood_of_variants(by_group, rivals)
    return as_shares(np.exp(logs - logs.max()))


def estimate_purity(variants: SomaticVariants, segments: Segments, look_alikes: float = 0.0) -> PurityEstimate:
    """`look_alikes` counts the heterozygous SNVs that might as well be clonal in a nearly pure tumor."""
    count = int(variants.are_clear.sum())
    segments = segments.take(np.sort(np.argsort(-segments.snp_counts, kind="stable")[:MOST_SEGMENTS]))
    imbalanced = int(segments.are_imbalanced.sum())
    rests_on_variants = imbalanced < FEWEST_IMBALANCED_SEGMENTS
    if rests_on_variants and count < FEWEST_VARIANTS:
        needed = f"{FEWEST_VARIANTS} clear somatic variants or {FEWEST_IMBALANCED_SEGMENTS} imbalanced segments"
        return undecided(f"it takes {needed}, and there are {count} and {imbalanced}", count)
    if rests_on_variants and look_alikes >= LOWEST_CLONAL_SHARE * (count + look_alikes):
        return undecided("the clonal variants may be hidden among the inherited ones", count)

    posterior = purity_posterior(variants, segments)
    first, best, last = GRID[np.searchsorted(posterior.cumsum(), [TAIL, 0.5, 1 - TAIL])].tolist()
    if ploidy_at(segments, best).looks_doubled:
        # Half as many copies give the same reads at this purity, if the odd ones are in half of the cancer cells.
        last = 2 * last / (1 + last)
    low = max(0.0, round(first - MODEL_ERROR, 2))
    high = min(1.0, round(last + MODEL_ERROR, 2))
    if high - low > WIDEST_INTERVAL:
        return undecided(f"anything from {low:.2f} to {high:.2f} fits the SNPs and the somatic variants", count)
    if rests_on_variants and best / 2 * np.median(variants.depths) < FEWEST_CLONAL_FRAGMENTS:
        return undecided("at this depth, even the most frequent somatic variants are barely seen", count)
    return PurityEstimate(best, low, high, count, imbalanced_segments=imbalanced)
