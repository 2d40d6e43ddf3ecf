"""Counts that tell what kind of library some reads are from. No call depends on them: they only give notices."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.reads.batch import (
    REVERSE,
    SECONDARY,
    SKIP,
    SUPPLEMENTARY,
    UNKNOWN_BASE,
    UNMAPPED,
    ReadBatch,
)
from thetascope.model.reads.pileup import Floors, Pileup, Window, pile_up
from thetascope.model.reads.sequence import ASSUMED_QUALITY

# A guess: below this MAPQ, too many differences are true ones between the copies of a repeat.
WELL_PLACED = Floors(base_quality=0, mapping_quality=30)
# Of the depth. A guess: a difference in more of the reads is taken for a variant, not an error.
HIGHEST_ERROR_SHARE = 0.2
# Bases. In longer runs of one base every library slips, so the rate would depend on the regions.
LONGEST_PLAIN_RUN = 5
# A stack is this many reads that begin at one position, and this share of all that begin within the reach.
# Sheared DNA puts 1 in 200 there, and an amplicon a quarter or more. The numbers are guesses between the two.
FEWEST_IN_STACK = 20
STACK_SHARE = 0.1
STACK_REACH = 100


class LibraryTraits(NamedTuple):
    reads: int
    """Primary and mapped, with the duplicates."""
    stacked_reads: int
    splices: int
    bases: int
    unrated_bases: int
    """Those with the quality that stands in for a missing one."""
    compared_bases: int
    """Of well placed reads, on a known base of the reference. The errors are counted among these."""
    substitution_errors: int
    indel_errors: int
    """Of one base, outside long runs."""
    indel_error_sites: int

    def plus(self, other: "LibraryTraits") -> "LibraryTraits":
        return LibraryTraits(*(own + others for own, others in zip(self, other, strict=True)))


def tally_traits(batch: ReadBatch, window: Window) -> LibraryTraits:
    is_primary = batch.reads["flag"] & (UNMAPPED | SECONDARY | SUPPLEMENTARY) == 0
    pileup = pile_up(batch, window, WELL_PLACED)
    indel_errors = indel_errors_by_allele(pileup)
    return LibraryTraits(
        reads=int(np.count_nonzero(is_primary)),
        stacked_reads=count_stacked(first_sequenced_positions(batch.reads)[is_primary]),
        splices=int(np.count_nonzero(batch.cigars["operation"] == SKIP)),
        bases=len(batch.qualities),
        unrated_bases=int(np.count_nonzero(batch.qualities == ASSUMED_QUALITY)),
        compared_bases=int(pileup.depth[window.codes != UNKNOWN_BASE].sum()),
        substitution_errors=count_substitution_errors(pileup),
        indel_errors=int(indel_errors.sum()),
        indel_error_sites=len(indel_errors),
    )


def first_sequenced_positions(reads: Array) -> Array:
    return np.where(reads["flag"] & REVERSE, reads["end"], reads["start"])


def count_stacked(positions: Array) -> int:
    ordered = np.sort(positions)
    places, counts = np.unique(ordered, return_counts=True)
    nearby = np.searchsorted(ordered, places + STACK_REACH) - np.searchsorted(ordered, places - STACK_REACH)
    is_stack = (counts >= FEWEST_IN_STACK) & (counts >= STACK_SHARE * nearby)
    return int(counts[is_stack].sum())


def looks_like_error(read_counts: Array, depths: Array) -> Array:
    return (read_counts == 1) | (read_counts < HIGHEST_ERROR_SHARE * depths)


def count_substitution_errors(pileup: Pileup) -> int:
    sites, counts = np.unique(pileup.mismatches["position"] - pileup.window.start, return_counts=True)
    return int(counts[looks_like_error(counts, pileup.depth[sites])].sum())


def indel_errors_by_allele(pileup: Pileup) -> Array:
    """[allele]: the reads of each rare indel of one base that lies outside long runs."""
    gaps = pileup.gaps[np.abs(pileup.gaps["growth"]) == 1]
    _, firsts, counts = np.unique(gaps["key"], return_index=True, return_counts=True)
    sites = gaps["position"][firsts] - pileup.window.start
    is_plain = ~begins_long_run(pileup.window.codes, sites)
    return counts[is_plain & looks_like_error(counts, pileup.depth[sites])]


def begins_long_run(codes: Array, sites: Array) -> Array:
    following = codes.take(sites[:, None] + np.arange(1, LONGEST_PLAIN_RUN + 1), mode="clip")
    return np.all(following == codes[sites, None], axis=1)
