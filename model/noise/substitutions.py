"""Substitution rates by reported quality, read of the pair, base change and context.

A base of quality q, truly t, is read as another base r with the probability

    by_quality[q] × by_change[is second in pair, q, t, r] + context_excess[is q high, context, r]

where t, r and the context are as sequenced: on a reverse read, the complement of the reference.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.noise.contexts import complement
from thetascope.model.noise.error_prone import ContextEntry, error_prone_contexts, excess_by_context
from thetascope.model.noise.estimators import NEARLY_NONE, rounded, shrunk_rate
from thetascope.model.noise.substitution_tally import HIGH_QUALITY, QUALITIES, SubstitutionTally

# Each default weighs as much as this many observed errors. A guess: it matters only in runs of a few
# loci, and for rare qualities.
PRIOR_ERRORS = 20
# The share of the errors among good bases that arose before sequencing, as by PCR or damage, so that
# both mates show them. A guess, which holds until overlapping mates tell otherwise.
SHARED_BY_MATES = 0.3
# That guess weighs as much as this many shared errors. A guess too: libraries differ far more in this than in their
# qualities.
PRIOR_SHARED_ERRORS = 5
# Errors per base. A guess: however clean a sample looks, no base or fragment counts as better than Q50.
LOWEST_RATE = 1e-5
# Errors per base: a base drawn at random is wrong three times in four.
RANDOM_BASE_RATE = 0.75
# Phred. A guess at a usual good base, which matters only in a sample that has next to no reads.
DEFAULT_QUALITY = 35

IS_CHANGE = ~np.eye(4, dtype=bool)
"""[true base, read base]"""
IS_HIGH = np.arange(QUALITIES) >= HIGH_QUALITY
"""[quality]"""
LEVEL_OF_QUALITY = IS_HIGH.astype(int)
NOMINAL_RATES = np.minimum(RANDOM_BASE_RATE, 10 ** (-np.arange(QUALITIES) / 10))
"""[quality]: the rate that it claims."""


class SubstitutionRates(NamedTuple):
    """The model as kernels read it."""

    by_quality: Array
    """[quality]: errors of any kind, per base."""
    by_change: Array
    """[is second in pair, quality, true base, read base]: the share of `by_quality`."""
    context_excess: Array
    """[is high quality, context, read base]: added to the product of the two above."""
    per_fragment: Array
    """[true base, read base], on the reference's strand: what no second mate can rule out."""


@dataclass(frozen=True)
class SubstitutionModel:
    """The model as a run stores it."""

    rate_by_quality: list[float]
    """[quality]"""
    share_by_change: list[list[list[list[float]]]]
    """[is second in pair, is high quality, true base, read base]"""
    good_base_rate: list[list[float]]
    """[true base, read base], among bases of high quality."""
    contexts: list[ContextEntry]
    shared_rate: list[list[float]] | None = None
    """[true base, read base], as a pair's first read sees them: errors that both mates show. Format 1 has none."""
    factor_by_quality: list[list[list[float]]] | None = None
    """[quality, true base, read base]: on the share of the quality's level. Format 1 has none."""

    @classmethod
    def estimate(cls, tally: SubstitutionTally) -> "SubstitutionModel":
        """Each step explains what the one before leaves: quality, then base change, then context.

        The errors of the contexts would raise the rate of their change everywhere else too, so the changes get a second
        turn without them.
        """
        by_quality = estimate_by_quality(tally)
        expected = tally.bases * by_quality[:, None]
        overall = ChangeFit.of(tally, tally.errors, expected)
        usual_errors = np.maximum(0.0, tally.errors - errors_of_contexts(tally, overall.contexts))
        usual = ChangeFit.of(tally, usual_errors, expected)
        return cls(
            rounded(by_quality),
            rounded(usual.by_change),
            rounded(overall.good_base_rate),
            usual.contexts,
            rounded(estimate_shared(tally, overall.good_base_rate)),
            rounded(estimate_factors(usual_errors, expected, usual.by_change)),
        )

    @cached_property
    def rates(self) -> SubstitutionRates:
        if self.shared_rate is None:
            as_sequenced = SHARED_BY_MATES * np.array(self.good_base_rate)
        else:
            as_sequenced = np.array(self.shared_rate)
        # Damage may lie on either strand of the molecule, where a G>T is the other's C>A.
        opposite = complement(np.arange(4))
        on_other_strand = as_sequenced[np.ix_(opposite, opposite)]
        on_worse_strand = np.maximum(as_sequenced, on_other_strand)
        by_change = np.array(self.share_by_change)[:, LEVEL_OF_QUALITY] * np.array(self.factor_by_quality or 1.0)
        return SubstitutionRates(
            by_quality=np.maximum(self.rate_by_quality, LOWEST_RATE),
            by_change=np.ascontiguousarray(by_change),
            context_excess=excess_by_context(self.contexts),
            per_fragment=np.maximum(on_worse_strand, LOWEST_RATE),
        )


class ChangeFit(NamedTuple):
    """The fields of SubstitutionModel that follow from the errors of each change."""

    by_change: Array
    good_base_rate: Array
    contexts: list[ContextEntry]

    @classmethod
    def of(cls, tally: SubstitutionTally, errors: Array, expected: Array) -> "ChangeFit":
        """`errors` is laid out as the tally's, and the errors of any kind that are `expected` as its bases."""
        by_change = estimate_by_change(by_level(errors), by_level(expected))
        poor_base_rate, good_base_rate = mean_rates(by_level(tally.bases), by_level(expected), by_change)
        contexts = error_prone_contexts(tally, is_high=False, usual_rates=poor_base_rate)
        contexts += error_prone_contexts(tally, is_high=True, usual_rates=good_base_rate)
        return cls(by_change, good_base_rate, contexts)


def errors_of_contexts(tally: SubstitutionTally, contexts: list[ContextEntry]) -> Array:
    """The part of `tally.errors` that their excess accounts for. It strikes all qualities of a level alike."""
    bases = tally.context_bases.reshape(2, -1, 4)
    excess = excess_by_context(contexts).reshape(2, -1, 4, 4)
    per_base = np.einsum("lct,lctr->ltr", bases, excess) / np.maximum(bases.sum(axis=1), 1)[..., None]
    return tally.bases[..., None] * per_base[LEVEL_OF_QUALITY]


def by_level(counts: Array) -> Array:
    """Sum [is second in pair, quality, ...] into [is second in pair, is high quality, ...]."""
    low = counts[:, ~IS_HIGH].sum(axis=1)
    high = counts[:, IS_HIGH].sum(axis=1)
    return np.stack([low, high], axis=1)


def estimate_by_quality(tally: SubstitutionTally) -> Array:
    """[quality]: errors / bases, shrunk toward the rate that the quality claims."""
    bases = np.einsum("pqt->q", tally.bases)
    errors = np.einsum("pqtr->q", tally.errors)
    return np.minimum(RANDOM_BASE_RATE, shrunk_rate(errors, bases, NOMINAL_RATES, PRIOR_ERRORS))


def estimate_by_change(errors: Array, expected: Array) -> Array:
    """The errors of each change / the errors of any kind that the qualities predict, shrunk toward 1/3.

    `expected` is [is second in pair, is high quality, true base]. `errors` and the result add the axis
    [read base]. The shares of a true base sum to more than 1 if it is worse than its qualities say.
    """
    shares = shrunk_rate(errors, expected[..., None], 1 / 3, PRIOR_ERRORS)
    return np.where(IS_CHANGE, shares, 0)


def estimate_factors(errors: Array, expected: Array, by_change: Array) -> Array:
    """[quality, true base, read base]: the errors / those that the level's shares predict, shrunk toward 1.

    PCR and damage take no notice of the quality, so their changes make up more of the errors among the best bases.
    """
    predicted = expected[..., None] * by_change[:, LEVEL_OF_QUALITY]
    return shrunk_rate(errors.sum(axis=0), predicted.sum(axis=0), 1.0, PRIOR_ERRORS)


def estimate_shared(tally: SubstitutionTally, good_base_rate: Array) -> Array:
    """[true base, read base]: shared errors / bases in overlaps, shrunk toward SHARED_BY_MATES × `good_base_rate`."""
    default = np.maximum(SHARED_BY_MATES * good_base_rate, NEARLY_NONE)
    rates = shrunk_rate(tally.shared_errors, tally.overlap_bases[:, None], default, PRIOR_SHARED_ERRORS)
    return np.where(IS_CHANGE, rates, 0)


def mean_rates(bases: Array, expected: Array, by_change: Array) -> Array:
    """[is high quality, true base, read base]: Σ expected × by_change / Σ bases, over both reads of a pair.

    `bases` and their `expected` errors are [is second in pair, is high quality, true base].
    """
    # One more base, of the default quality, keeps the mean defined when there are no reads.
    bases = bases + 1
    expected = expected + NOMINAL_RATES[DEFAULT_QUALITY]
    errors = expected[..., None] * by_change
    return errors.sum(axis=0) / bases.sum(axis=0)[..., None]
