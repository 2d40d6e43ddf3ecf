"""How often a fragment gains or loses a repeat unit, by the unit's length and the number of copies.

A run of one to four equal bases is no repeat, but some sequencers slip there too, so it is learned in the same way.
"""

import math
from dataclasses import dataclass

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.context import SHORTEST_REPEAT, AlleleContext
from thetascope.model.noise.estimators import rounded
from thetascope.model.noise.slip_fit import HIGHEST_RATE, SlipRate, fit_slips
from thetascope.model.noise.stutter_tally import MOST_COPIES, UNIT_CLASSES, unit_class_of

# The default rates rise along a logistic curve. Its numbers are guesses at a library with a few PCR
# cycles. They decide in runs of a few loci; elsewhere they only shape what a rare length borrows.
DEFAULT_PLATEAUS = (0.2, 0.07)  # slips per read in the longest repeats: losses, gains
DEFAULT_HALFWAY_COPIES = (15, 14, 12)  # by unit class
DEFAULT_STEEPNESS = 0.6  # per copy

# Where the sites show no other. A guess: their rates then differ by half their mean.
DEFAULT_SPREAD = 0.5
# The share of repeats that carry a real variant, by their copies, and that of shorter runs. Long repeats differ much
# between people. These are guesses, and set how far out a site must lie to be a variant.
VARIANT_SHARES = np.interp(np.arange(MOST_COPIES + 1), (10, 18), (0.03, 0.4))
VARIANT_SHARE_OF_RUNS = 1e-4

# The least share of the reads that slip by n units that slip by one more. A guess: it sets how readily
# a change of several units in a repeat is called.
EACH_FURTHER_UNIT = 0.15
# Errors per fragment that are no stutter. These are guesses, and bound what one fragment can say. An indel's is divided
# by its length, since errors spread over the lengths as variants do. For one base it is a floor under what is learned.
PLAIN_INDEL_RATE = 1e-5
REPLACEMENT_RATE = 5e-6  # between two alleles of the same length


def default_rates() -> Array:
    """[unit class, copies, is gain]: plateau / (1 + exp(steepness × (halfway − copies)))."""
    plateau = np.array(DEFAULT_PLATEAUS)[None, None, :]
    halfway = np.array(DEFAULT_HALFWAY_COPIES)[:, None, None]
    copies = np.arange(MOST_COPIES + 1)[None, :, None]
    return plateau / (1 + np.exp(DEFAULT_STEEPNESS * (halfway - copies)))


def fit_lengths(sites: Array, slip_field: str, defaults: Array, shortest_repeat: int) -> Array:
    """[copies, (mean, spread)]: of one unit class, for "losses" or for "gains". `defaults` is [copies].

    Long repeats are rare, so each length borrows from the one before. It is expected to lie as far from its default
    rate, and half as far from the default spread. Short runs slip for other reasons than repeats do, so they can only
    raise the rate that is expected of the shortest repeat.
    """
    fits = [SlipRate(defaults[0], DEFAULT_SPREAD)]
    for copies in range(1, MOST_COPIES + 1):
        factor_of_shorter = fits[-1].mean / defaults[copies - 1]
        if copies == shortest_repeat:
            factor_of_shorter = max(factor_of_shorter, 1.0)
        expected_mean = min(defaults[copies] * factor_of_shorter, HIGHEST_RATE)
        expected = SlipRate(expected_mean, math.sqrt(fits[-1].spread * DEFAULT_SPREAD))
        own = sites[sites["copies"] == copies]
        variant_share = VARIANT_SHARES[copies] if copies >= shortest_repeat else VARIANT_SHARE_OF_RUNS
        fits.append(fit_slips(own[slip_field], own["reads"], expected, variant_share))
    return np.array(fits)


def slipping_unit(context: AlleleContext, change: int) -> tuple[int, int] | None:
    """The length of the unit whose slips could change the allele by so many bases, and its copies in the reference."""
    if unit_length := len(context.repeat_unit):
        return (unit_length, context.repeat_copies) if change % unit_length == 0 else None
    allele = context.allele
    if abs(change) == allele.length == 1 and allele.type in ("INS", "DEL"):
        return 1, max(1, context.zone_end - allele.start)
    return None


@dataclass(frozen=True)
class StutterModel:
    rates: list[list[list[float]]]
    """[unit class, copies, is gain]: the share of the reads that slip by one unit, at an average site."""
    spreads: list[list[list[float]]]
    """Likewise, how much sites differ in that share, as `slip_fit` defines it."""

    @classmethod
    def estimate(cls, sites: Array) -> "StutterModel":
        """From REPEAT_SITEs."""
        defaults = default_rates()
        fits = np.empty((*defaults.shape, len(SlipRate._fields)))
        for unit_length in range(1, UNIT_CLASSES + 1):
            unit_class = unit_class_of(unit_length)
            of_class = sites[sites["unit_class"] == unit_class]
            for is_gain, slip_field in enumerate(("losses", "gains")):
                fits[unit_class, :, is_gain] = fit_lengths(
                    of_class, slip_field, defaults[unit_class, :, is_gain], SHORTEST_REPEAT[unit_length]
                )
        means, spreads = np.moveaxis(fits, -1, 0)
        return cls(rounded(means), rounded(spreads))

    def spread(self, context: AlleleContext) -> float:
        """Of the rate at which errors make this indel. It is 0 for one that no slip makes."""
        growth = context.allele.growth
        slipping = slipping_unit(context, growth)
        if slipping is None:
            return 0.0
        unit_length, copies = slipping
        return self.spreads[unit_class_of(unit_length)][min(copies, MOST_COPIES)][int(growth > 0)]

    def rate(self, context: AlleleContext, start_growth: int, end_growth: int) -> float:
        """How often errors turn one allele of this indel's site into another; each is named by its growth.

        A change by n whole units of a repeat has the rate r × max(r, EACH_FURTHER_UNIT)^(n − 1), where r
        is that of one unit in the allele that slips. No change is rarer than it is outside repeats.
        """
        change = end_growth - start_growth
        if change == 0:
            return REPLACEMENT_RATE
        plain = PLAIN_INDEL_RATE / abs(change)
        slipping = slipping_unit(context, change)
        if slipping is None:
            return plain

        unit_length, copies = slipping
        copies += start_growth // unit_length
        copies = min(max(copies, 0), MOST_COPIES)
        is_gain = int(change > 0)
        first_unit = self.rates[unit_class_of(unit_length)][copies][is_gain]
        each_further_unit = max(EACH_FURTHER_UNIT, first_unit)
        further_units = abs(change) // unit_length - 1
        return max(plain, first_unit * each_further_unit**further_units)
