"""Tries a read without gaps, on the few diagonals that its original alignment proposes.

A read that fits some haplotype on one of them is *settled*: its gapped paths on the others are no likelier than the
errors of a whole fragment, which are mixed in later. Most reads are, and so never reach the pair HMM.
"""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.pair_hmm import ungapped_log_likelihood
from thetascope.model.evidence.places import clear, keep_if_better
from thetascope.model.evidence.site import SHIFTS, Site
from thetascope.model.jit import step

CONFIDENT_QUALITY = 15
"""Phred. Mismatches below it are not counted, so that a poor tail does not send a read to the pair HMM. A guess."""
SETTLING_MISMATCHES = 2
"""The most confident mismatches of a settled read. A guess: room for an error and a SNP, where a missed gap would leave
three in every four bases beyond it."""
HOPELESS_MISMATCHES = 7
"""A settled read is not scored on a diagonal with more. A guess that saves time: so many mismatches are far less likely
than an error of the whole fragment."""


class Anchors(NamedTuple):
    """The read's diagonal on the local reference, as its alignment has it at three places. Its gaps set them apart."""

    at_allele: int
    at_start: int
    at_end: int


@step
def confident_mismatches(bases: Array, qualities: Array, haplotype: Array) -> int:
    # A narrow counter and `&` in place of `and` let the loop vectorise.
    count = np.int32(0)
    for index in range(len(bases)):
        if (bases[index] != haplotype[index]) & (qualities[index] >= CONFIDENT_QUALITY):
            count = np.int32(count + 1)
    return count  # type: ignore[return-value]


@step
def propose_diagonals(diagonals: Array, anchors: Anchors, shifts: Array, highest: int) -> int:
    """Write each distinct anchor + shift from 0 to `highest` into `diagonals`. Returns how many there are."""
    count = 0
    for anchor in anchors:
        for shift in range(SHIFTS):
            diagonal = anchor + shifts[shift]
            is_wanted = 0 <= diagonal <= highest
            for earlier in range(count):
                is_wanted &= diagonal != diagonals[earlier]
            if is_wanted:
                diagonals[count] = diagonal
                count += 1
        if anchors.at_allele == anchors.at_start == anchors.at_end:
            break
    return count


@step
def try_diagonals(
    places: Array,
    bases: Array,
    qualities: Array,
    anchors: Anchors,
    site: Site,
    error_rates: Array,
    most_mismatches: int,
) -> int:
    """Score the proposed diagonals that have up to `most_mismatches`. Returns the fewest mismatches on any."""
    diagonals = np.empty(len(anchors) * SHIFTS, np.int64)
    highest = site.sequences.shape[1] - len(bases)
    fewest = len(bases)
    for number in range(len(site.haplotypes)):
        haplotype = site.haplotypes[number]
        if haplotype.same_as != number:
            continue
        count = propose_diagonals(diagonals, anchors, haplotype.shifts, highest)
        for index in range(count):
            diagonal = diagonals[index]
            facing = site.sequences[number][diagonal : diagonal + len(bases)]
            mismatches = confident_mismatches(bases, qualities, facing)
            fewest = min(fewest, mismatches)
            if mismatches <= most_mismatches:
                fit = ungapped_log_likelihood(bases, qualities, facing, error_rates)
                keep_if_better(places[number], diagonal, fit)
    return fewest


@step
def settle(places: Array, bases: Array, qualities: Array, anchors: Anchors, site: Site, error_rates: Array) -> bool:
    """Fill in the read's empty `places` [haplotype, place] without gaps. Returns whether that settles it."""
    fewest = try_diagonals(places, bases, qualities, anchors, site, error_rates, HOPELESS_MISMATCHES)
    if fewest <= SETTLING_MISMATCHES:
        return True
    # The search with gaps starts from the best diagonal on each haplotype, however poor.
    clear(places)
    try_diagonals(places, bases, qualities, anchors, site, error_rates, len(bases))
    return False
