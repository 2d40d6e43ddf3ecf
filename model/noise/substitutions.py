"""Substitution rates by reported quality, read of the pair, base change and the bases sequenced just before.

Everything is counted in the direction of sequencing, so a reverse read sees the complement. That is how the rates
come to differ between the strands of one site.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel
from thetascope.model.reads.batch import LETTERS, MATCH, REVERSE, SECOND_IN_PAIR, UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.cigar import cigar_of
from thetascope.model.reads.pileup import Pileup, Window
from thetascope.model.reads.walk import is_aligned

QUALITIES = 64
HIGH_QUALITY = 20
CONTEXT_BASES = 5
CONTEXTS = 4 ** (CONTEXT_BASES + 1)
"""A context is the site's own base in the lowest two bits, and above it the preceding bases, nearest first."""
TRUSTED_MAPQ = 30
# Each default counts as this many observed errors.
PRIOR_ERRORS = 20
# The evidence, in nats, that a context needs beyond the log of the number of contexts tried.
CONTEXT_SURPRISE = 4.0
# The part of the errors among good bases that both mates of a fragment may share, as from PCR or damage.
SHARED_BY_MATES = 0.3
LOWEST_RATE = 1e-5

IS_CHANGE = ~np.eye(4, dtype=bool)
IS_HIGH = np.arange(QUALITIES) >= HIGH_QUALITY
NOMINAL_RATES = np.minimum(0.75, 10 ** (-np.arange(QUALITIES) / 10))


class SubstitutionTally(NamedTuple):
    bases: Array
    """[read of the pair, quality, true base]"""
    errors: Array
    """[read of the pair, quality, true base, read base]"""
    context_bases: Array
    """[is high quality, context]"""
    context_errors: Array
    """[is high quality, context, read base]"""
    worst_site: Array
    """The most that one site adds to `context_errors`."""

    def plus(self, other: "SubstitutionTally") -> "SubstitutionTally":
        sums = (mine + theirs for mine, theirs in zip(self[:-1], other[:-1], strict=True))
        return SubstitutionTally._make([*sums, np.maximum(self.worst_site, other.worst_site)])


class SubstitutionRates(NamedTuple):
    """The model as kernels read it."""

    by_quality: Array
    by_change: Array
    """[read of the pair, is high quality, true base, read base]: the share of `by_quality`."""
    context_excess: Array
    """[is high quality, context, read base]: added to the product of the two above."""
    per_fragment: Array
    """[true base, read base]: what no second mate can rule out."""


def contexts_of(codes: Array) -> Array:
    """[is reverse, position]. An unknown base counts as A."""
    padded = np.pad(codes & 3, CONTEXT_BASES).astype(np.int16)
    contexts = np.zeros((2, len(codes)), np.int16)
    for distance in range(CONTEXT_BASES + 1):
        contexts[0] |= padded[CONTEXT_BASES - distance :][: len(codes)] << 2 * distance
        contexts[1] |= (3 - padded[CONTEXT_BASES + distance :][: len(codes)]) << 2 * distance
    return contexts


@kernel
def count_bases(
    batch: ReadBatch, reference: Array, start: int, contexts: Array, bases: Array, context_bases: Array
) -> None:
    for read in batch.reads:
        if not is_aligned(read) or read.mapq < TRUSTED_MAPQ:
            continue
        strand_contexts = contexts[int(read.flag & REVERSE != 0)]
        by_quality = bases[int(read.flag & SECOND_IN_PAIR != 0)]
        for part in cigar_of(batch.cigars, read):
            position, offset = part.position - start, read.base_offset + part.offset
            if part.operation == MATCH:
                for site in range(max(position, 0), min(position + part.length, len(reference))):
                    here, there = np.uint64(site), np.uint64(offset + site - position)
                    if max(reference[here], batch.bases[there]) < UNKNOWN_BASE:
                        context, quality = np.uint64(strand_contexts[here]), batch.qualities[there]
                        by_quality[quality, context & np.uint64(3)] += 1
                        context_bases[np.uint64(quality >= HIGH_QUALITY), context] += 1


def tally_substitutions(batch: ReadBatch, window: Window, contexts: Array, pileup: Pileup) -> SubstitutionTally:
    bases, context_bases = np.zeros((2, QUALITIES, 4), np.int64), np.zeros((2, CONTEXTS), np.int64)
    count_bases(batch, window.codes, window.start, contexts, bases, context_bases)

    found = pileup.mismatches[pileup.mismatches["mapq"] >= TRUSTED_MAPQ]
    flags, sites = batch.reads["flag"][found["row"]], found["position"] - window.start
    reverse = (flags & REVERSE != 0).astype(int)
    is_error = ~looks_real(sites * 4 + found["base"], reverse, pileup.depth)
    found, flags, sites, reverse = found[is_error], flags[is_error], sites[is_error], reverse[is_error]

    context, read_base = contexts[reverse, sites], np.where(reverse, 3 - found["base"], found["base"])
    errors = np.zeros((2, QUALITIES, 4, 4), np.int64)
    np.add.at(errors, ((flags & SECOND_IN_PAIR != 0).astype(int), found["quality"], context & 3, read_base), 1)
    cells = ((found["quality"] >= HIGH_QUALITY) * CONTEXTS + context) * 4 + read_base
    cell_count = 2 * CONTEXTS * 4
    site_cells, site_counts = np.unique(sites * cell_count + cells, return_counts=True)
    worst_site = np.zeros(cell_count, np.int64)
    np.maximum.at(worst_site, site_cells % cell_count, site_counts)
    context_errors = np.bincount(cells, minlength=cell_count).reshape(2, CONTEXTS, 4)
    return SubstitutionTally(bases, errors, context_bases, context_errors, worst_site.reshape(2, CONTEXTS, 4))


def looks_real(keys: Array, reverse: Array, depth: Array) -> Array:
    """Mark the mismatches of alleles that are frequent, or that are seen on both strands often enough."""
    alleles, allele_of, count = np.unique(keys, return_inverse=True, return_counts=True)
    on_reverse = np.bincount(allele_of, reverse, len(alleles))
    share = count / np.maximum(1, depth[alleles // 4])
    on_both = np.minimum(on_reverse, count - on_reverse) >= np.maximum(1, 0.1 * count)
    return (((count >= 2) & (share >= 0.3)) | ((count >= 3) & on_both & (share >= 0.02)))[allele_of]


def by_level(counts: Array) -> Array:
    """Sum axis 1, the qualities, into low and high."""
    return np.stack([counts[:, ~IS_HIGH].sum(axis=1), counts[:, IS_HIGH].sum(axis=1)], axis=1)


@dataclass(frozen=True)
class SubstitutionModel:
    rate_by_quality: list[float]
    share_by_change: list[list[list[list[float]]]]
    good_base_rate: list[list[float]]
    """[true base, read base], among bases of high quality."""
    contexts: list[tuple[str, str, bool, float]]
    """(preceding bases and true base, read base, is high quality, excess rate). A longer context overrides."""

    @classmethod
    def estimate(cls, tally: SubstitutionTally) -> "SubstitutionModel":
        bases, errors = tally.bases.sum(axis=(0, 2)), tally.errors.sum(axis=(0, 2, 3))
        by_quality = np.minimum(0.75, (errors + PRIOR_ERRORS) / (bases + PRIOR_ERRORS / NOMINAL_RATES))
        expected = by_level(tally.bases * by_quality[:, None])[..., None]
        by_change = IS_CHANGE * (by_level(tally.errors) + PRIOR_ERRORS) / (expected + 3 * PRIOR_ERRORS)
        # One base at a default quality keeps the mean rates defined when there are no reads.
        level_rates = ((expected + NOMINAL_RATES[35]) * by_change).sum(axis=0)
        level_rates /= (by_level(tally.bases) + 1).sum(axis=0)[..., None]
        contexts = [entry for high in (0, 1) for entry in error_prone_contexts(tally, high, level_rates[high])]
        return cls(rounded(by_quality), rounded(by_change), rounded(level_rates[1]), contexts)

    @cached_property
    def rates(self) -> SubstitutionRates:
        excess = np.zeros((2, CONTEXTS, 4))
        for context, read_base, high, rate in self.contexts:
            code = sum(LETTERS.index(base) << 2 * distance for distance, base in enumerate(reversed(context)))
            excess[int(high), code :: 4 ** len(context), LETTERS.index(read_base)] = rate
        excess[0] = excess.max(axis=0)
        either_strand = np.maximum(np.array(self.good_base_rate), np.array(self.good_base_rate)[::-1, ::-1])
        return SubstitutionRates(
            np.maximum(self.rate_by_quality, LOWEST_RATE),
            np.array(self.share_by_change),
            excess,
            np.maximum(SHARED_BY_MATES * either_strand, LOWEST_RATE),
        )


def error_prone_contexts(tally: SubstitutionTally, high: int, base_rates: Array) -> list[tuple[str, str, bool, float]]:
    """Grow contexts a base at a time. Each keeps its parent's rate unless the counts clearly say otherwise."""
    entries, rates = [], base_rates
    for length in range(2, CONTEXT_BASES + 2):
        size = 4**length
        bases = tally.context_bases[high].reshape(-1, size).sum(axis=0)[:, None]
        errors = tally.context_errors[high].reshape(-1, size, 4).sum(axis=0)
        rates, usual = np.tile(rates, (4, 1)), np.tile(base_rates, (size // 4, 1))
        expected = np.maximum(bases * rates, 1e-12)
        # A rise must not rest on one site, which may be a real variant.
        without_worst = errors - tally.worst_site[high].reshape(-1, size, 4).max(axis=0)
        sure = np.where(errors > expected, np.maximum(without_worst, expected), errors)
        surprise = sure * np.log(np.maximum(sure, 1e-12) / expected) - (sure - expected)
        own = np.clip((errors + 0.5) / np.maximum(bases, 1), usual, 0.5)
        changed = (surprise > np.log(3 * size) + CONTEXT_SURPRISE) & ((own > 1.5 * rates) | (own < rates / 1.5))
        rates = np.where(changed, own, rates)
        for code, read_base in np.argwhere(changed).tolist():
            context = "".join(LETTERS[code >> 2 * distance & 3] for distance in reversed(range(length)))
            excess = rates[code, read_base] - usual[code, read_base]
            entries.append((context, LETTERS[read_base], bool(high), float(f"{excess:.3g}")))
    return entries


def rounded(values: Array) -> list:
    """Three significant digits, as nested lists."""
    return np.array([float(f"{value:.3g}") for value in values.ravel()]).reshape(values.shape).tolist()
