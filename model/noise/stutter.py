"""How often a fragment gains or loses a repeat unit, by the unit's length and the number of copies."""

from dataclasses import dataclass

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.context import SHORTEST_REPEAT, AlleleContext
from thetascope.model.noise.estimators import rounded, shrunk_rate
from thetascope.model.noise.stutter_tally import MOST_COPIES, UNIT_CLASSES, unit_class_of

# The default rates rise along a logistic curve. Its numbers are guesses at a library with a few PCR
# cycles. They decide in runs of a few loci; elsewhere they only shape what a rare length borrows.
DEFAULT_PLATEAUS = (0.2, 0.07)  # slips per read in the longest repeats: losses, gains
DEFAULT_HALFWAY_COPIES = (15, 14, 12)  # by unit class
DEFAULT_STEEPNESS = 0.6  # per copy

# The expected rate weighs as much as this many observed slips. A guess that matters for rare lengths.
PRIOR_SLIPS = 3.0
# The share of repeats that carry a real variant. A guess: it sets how far out a site must lie to be one.
VARIANT_SHARE = 0.03
# With this many sites of a length, their reads count half. A guess that matters in runs of a few loci.
SITES_FOR_HALF_TRUST = 5
# Slips per read. A guess: it keeps stutter below the half of the reads that a heterozygous variant has.
HIGHEST_RATE = 0.35
# A guess at enough rounds for a fit with one parameter.
EM_ROUNDS = 8

# The least share of the reads that slip by n units that slip by one more. A guess: it sets how readily
# a change of several units in a repeat is called.
EACH_FURTHER_UNIT = 0.15
# Errors per fragment that are no stutter. These are guesses, and bound what one fragment can say.
PLAIN_INDEL_RATES = (3e-5, 1e-5, 5e-6, 2e-6)  # for 1, 2, 3, and 4 or more bases
REPLACEMENT_RATE = 5e-6  # between two alleles of the same length


def default_rates() -> Array:
    """[unit class, copies, is gain]: plateau / (1 + exp(steepness × (halfway − copies)))."""
    plateau = np.array(DEFAULT_PLATEAUS)[None, None, :]
    halfway = np.array(DEFAULT_HALFWAY_COPIES)[:, None, None]
    copies = np.arange(MOST_COPIES + 1)[None, :, None]
    return plateau / (1 + np.exp(DEFAULT_STEEPNESS * (halfway - copies)))


def log_binomial_coefficients(trials: Array, successes: Array) -> Array:
    logs = np.log(np.arange(1, trials.max() + 1))
    log_factorials = np.concatenate([[0], np.cumsum(logs)])
    return log_factorials[trials] - log_factorials[successes] - log_factorials[trials - successes]


def fit_rate(slips: Array, reads: Array, expected: float) -> float:
    """The slip rate r of the sites that carry no variant, by EM. `slips` (k) and `reads` (n) are [site].

    A site carries a variant with the probability v = VARIANT_SHARE. Its share of slipped reads is then
    uniform, so each k is as likely as any other:

        P(k) = (1 − v) Binomial(k; n, r) + v / (n + 1)

    The E step finds each site's probability w of the first term. The M step shrinks Σ w k / Σ w n
    toward `expected`, and trusts few sites less:

        r = min(HIGHEST_RATE, (t Σ w k + PRIOR_SLIPS) / (t Σ w n + PRIOR_SLIPS / expected))
        t = sites / (sites + SITES_FOR_HALF_TRUST)
    """
    site_count = len(reads)
    if site_count == 0:
        return expected
    # However deep a few sites are, their slips may be faint variants, which must not set their own rate.
    trust = site_count / (site_count + SITES_FOR_HALF_TRUST)
    log_choices = log_binomial_coefficients(reads, slips)
    as_variant = VARIANT_SHARE / (reads + 1)
    rate = expected
    for _ in range(EM_ROUNDS):
        binomial = np.exp(log_choices + slips * np.log(rate) + (reads - slips) * np.log1p(-rate))
        as_stutter = (1 - VARIANT_SHARE) * binomial
        weights = as_stutter / (as_stutter + as_variant)
        counted_slips = trust * (weights * slips).sum()
        counted_reads = trust * (weights * reads).sum()
        rate = min(HIGHEST_RATE, shrunk_rate(counted_slips, counted_reads, expected, PRIOR_SLIPS))
    return float(rate)


def fit_lengths(sites: Array, slip_field: str, defaults: Array, fewest_copies: int) -> Array:
    """[copies]: the rates of one unit class, for "losses" or for "gains". `defaults` is [copies] too.

    Long repeats are rare, so each length borrows from the one before: it is shrunk toward
    default[copies] × rate[copies − 1] / default[copies − 1], or HIGHEST_RATE if that is less.
    """
    rates = defaults.copy()
    for copies in range(fewest_copies, MOST_COPIES + 1):
        factor_of_shorter = rates[copies - 1] / defaults[copies - 1]
        expected = min(defaults[copies] * factor_of_shorter, HIGHEST_RATE)
        own = sites[sites["copies"] == copies]
        rates[copies] = fit_rate(own[slip_field], own["reads"], expected)
    return rates


@dataclass(frozen=True)
class StutterModel:
    rates: list[list[list[float]]]
    """[unit class, copies, is gain]: the share of the reads that slip by one unit."""

    @classmethod
    def estimate(cls, sites: Array) -> "StutterModel":
        """From REPEAT_SITEs."""
        defaults = default_rates()
        rates = np.empty_like(defaults)
        for unit_length in range(1, UNIT_CLASSES + 1):
            unit_class = unit_class_of(unit_length)
            of_class = sites[sites["unit_class"] == unit_class]
            for is_gain, slip_field in enumerate(("losses", "gains")):
                rates[unit_class, :, is_gain] = fit_lengths(
                    of_class, slip_field, defaults[unit_class, :, is_gain], SHORTEST_REPEAT[unit_length]
                )
        return cls(rounded(rates))

    def rate(self, context: AlleleContext, start_growth: int, end_growth: int) -> float:
        """How often errors turn one allele of this indel's site into another; each is named by its growth.

        A change by n whole units of a repeat has the rate r × max(r, EACH_FURTHER_UNIT)^(n − 1), where r
        is that of one unit in the allele that slips. No change is rarer than it is outside repeats.
        """
        change = end_growth - start_growth
        if change == 0:
            return REPLACEMENT_RATE
        plain = PLAIN_INDEL_RATES[min(abs(change), len(PLAIN_INDEL_RATES)) - 1]
        unit_length = len(context.repeat_unit)
        if unit_length == 0 or change % unit_length != 0:
            return plain

        copies = context.repeat_copies + start_growth // unit_length
        copies = min(max(copies, 0), MOST_COPIES)
        is_gain = int(change > 0)
        first_unit = self.rates[unit_class_of(unit_length)][copies][is_gain]
        each_further_unit = max(EACH_FURTHER_UNIT, first_unit)
        further_units = abs(change) // unit_length - 1
        return max(plain, first_unit * each_further_unit**further_units)
