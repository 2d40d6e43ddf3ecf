"""How often a fragment gains or loses a repeat unit, by the unit's length and the number of copies."""

from dataclasses import dataclass

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.context import LONGEST_UNIT, SHORTEST_REPEAT, AlleleContext
from thetascope.model.noise.substitutions import rounded
from thetascope.model.reads.batch import UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.pileup import Pileup, Window

UNIT_CLASSES = 3
"""Units of one base, of two, and of more."""
MOST_COPIES = 30
# Aligners clip or mismatch an indel that lies nearer than this to a read's end.
FLANK = 8
EACH_FURTHER_UNIT = 0.15
PRIOR_SLIPS = 3.0
HIGHEST_RATE = 0.35
# At a polymorphic or mutated repeat, the share of slipped reads is taken to be uniform.
VARIANT_SHARE = 0.03
# Outside repeats, by length: 1, 2, 3, and 4 or more.
PLAIN_INDEL_RATES = (3e-5, 1e-5, 5e-6, 2e-6)
REPLACEMENT_RATE = 5e-6

REPEAT_SITE = np.dtype([("unit_class", "i1"), ("copies", "i1"), ("reads", "i4"), ("slips", "i4", 2)])
"""`slips` counts the reads that lost a unit, and those that gained one."""


def default_rates() -> Array:
    """[unit class, copies, is gain]: about what a library with a few PCR cycles shows."""
    halfway = np.array([15, 14, 12])[:, None, None]
    return np.array([0.2, 0.07]) / (1 + np.exp(0.6 * (halfway - np.arange(MOST_COPIES + 1)[:, None])))


def find_repeats(codes: Array) -> list[tuple[int, Array, Array]]:
    """(unit length, starts, ends) of the perfect repeats."""
    repeats, covered = [], np.zeros(len(codes) + 1, bool)
    for unit in range(1, LONGEST_UNIT + 1):
        same = (codes[unit:] == codes[:-unit]) & (codes[unit:] != UNKNOWN_BASE)
        needed = unit * (SHORTEST_REPEAT[unit] - 1)
        long_enough = same[: max(0, len(same) - needed + 1)].copy()
        for shift in range(1, needed):
            long_enough &= same[shift:][: len(long_enough)]
        edges = np.flatnonzero(np.diff(long_enough, prepend=False, append=False))
        starts, ends = edges[::2], edges[1::2] + needed - 1 + unit
        is_new = ~covered[starts]
        covered[starts] = True
        repeats.append((unit, starts[is_new], ends[is_new]))
    return repeats


def tally_stutter(batch: ReadBatch, window: Window, repeats: list[tuple[int, Array, Array]], pileup: Pileup) -> Array:
    """One REPEAT_SITE per repeat that reads span."""
    reads = batch.reads
    counted = (reads["excluded"] == 0) & (reads["mapq"] > 0) & (reads["end"] > reads["start"])
    read_starts, read_ends = reads["start"][counted], np.sort(reads["end"][counted])
    parts = []
    for unit, starts, ends in repeats:
        starts, ends = starts + window.start, ends + window.start
        sites = np.zeros(len(starts), REPEAT_SITE)
        sites["unit_class"] = min(unit, UNIT_CLASSES) - 1
        sites["copies"] = np.minimum((ends - starts) // unit, MOST_COPIES)
        sites["reads"] = np.searchsorted(read_starts, starts - FLANK, "right") - np.searchsorted(
            read_ends, ends + FLANK
        )
        for is_gain, growth in enumerate((-unit, unit)):
            gaps = pileup.gaps[pileup.gaps["growth"] == growth]
            gaps = gaps[np.isin(gaps["position"], starts)]
            site, read = np.searchsorted(starts, gaps["position"]), reads[gaps["row"]]
            spans = (read["start"] <= starts[site] - FLANK) & (read["end"] >= ends[site] + FLANK)
            sites["slips"][:, is_gain] = np.bincount(site[spans], minlength=len(starts))
        parts.append(sites[sites["reads"] >= np.maximum(5, sites["slips"].sum(axis=1))])
    return np.concatenate(parts)


def fit_rate(slips: Array, reads: Array, expected: float) -> float:
    """The slip rate of the sites that carry no variant, by EM, shrunk toward `expected`."""
    log_factorials = np.concatenate([[0], np.cumsum(np.log(np.arange(1, reads.max(initial=0) + 1)))])
    log_choices = log_factorials[reads] - log_factorials[slips] - log_factorials[reads - slips]
    rate = expected
    for _ in range(8):
        plain = (1 - VARIANT_SHARE) * np.exp(log_choices + slips * np.log(rate) + (reads - slips) * np.log1p(-rate))
        weights = plain / (plain + VARIANT_SHARE / (reads + 1))
        # Each site keeps the default in the game, so that a lone locus cannot explain itself away.
        trust = len(reads) / (len(reads) + 5)
        seen, tried = trust * (weights * slips).sum(), trust * (weights * reads).sum()
        rate = min(HIGHEST_RATE, (seen + PRIOR_SLIPS) / (tried + PRIOR_SLIPS / expected))
    return float(rate)


@dataclass(frozen=True)
class StutterModel:
    rates: list[list[list[float]]]
    """[unit class, copies, is gain]"""

    @classmethod
    def estimate(cls, sites: Array) -> "StutterModel":
        """Each length is shrunk toward the default, scaled by how the shorter repeats compared with theirs."""
        defaults = default_rates()
        rates = defaults.copy()
        for unit_class in range(UNIT_CLASSES):
            of_class = sites[sites["unit_class"] == unit_class]
            for copies in range(SHORTEST_REPEAT[unit_class + 1], MOST_COPIES + 1):
                own = of_class[of_class["copies"] == copies]
                shorter = rates[unit_class, copies - 1] / defaults[unit_class, copies - 1]
                for is_gain, expected in enumerate(np.minimum(defaults[unit_class, copies] * shorter, HIGHEST_RATE)):
                    fitted = fit_rate(own["slips"][:, is_gain], own["reads"], expected) if len(own) else expected
                    rates[unit_class, copies, is_gain] = fitted
        return cls(rounded(rates))

    def rate(self, context: AlleleContext, start_growth: int, end_growth: int) -> float:
        """How often errors turn one allele of this indel's site into another; each is named by its growth."""
        change, unit = end_growth - start_growth, len(context.repeat_unit)
        if change == 0:
            return REPLACEMENT_RATE
        plain = PLAIN_INDEL_RATES[min(abs(change), len(PLAIN_INDEL_RATES)) - 1]
        if not unit or change % unit:
            return plain
        copies = min(max(context.repeat_copies + start_growth // unit, 0), MOST_COPIES)
        one_unit = self.rates[min(unit, UNIT_CLASSES) - 1][copies][change > 0]
        return max(plain, one_unit * max(EACH_FURTHER_UNIT, one_unit) ** (abs(change) // unit - 1))
