"""From the places of single reads to each fragment's likelihood under each haplotype.

In the steps, `places` is one fragment's [mate, haplotype, place], and `lengths` its [mate].
"""

import math
from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import DECISIVE_RATIO, NO_READ
from thetascope.model.evidence.places import (
    BEST,
    FIRST_READ,
    MATES,
    NOWHERE,
    PLACES,
    SECOND_READ,
    PlacedReads,
    apply_tasks,
)
from thetascope.model.evidence.primers import is_primed_over_allele
from thetascope.model.evidence.site import ALLELE_ALONE, REFERENCE_ALONE, Site
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import REVERSE, ReadBatch

TYPICAL_DENSITY = 1e-3
"""Per base of length. It stands for the density of a fragment whose length is unknown because a mate fits nowhere.
A guess, as if lengths were spread evenly over 1,000 bases."""
NEGLIGIBLE = -30.0
"""In nats. Places that fit this much worse than the best are left out, as no density makes up for a factor of 1e-13."""


@step
def density_at(density: Array, size: int) -> float:
    """A size that is impossible or beyond the table gets the table's last entry, which is that of a stray pair."""
    return density[size] if 0 < size < len(density) else density[-1]


@step
def pair_likelihood(forward: Array, reverse: Array, reverse_length: int, density: Array) -> tuple[float, int]:
    """log Σ_x Σ_y P(forward read at x) P(reverse read at y) f(y + reverse_length − x), on one haplotype.

    The reads' arrays are [place], and the `density` f is [size]. Also returns the size in the largest term, or 0.
    """
    log_best = forward[BEST].log_likelihood + reverse[BEST].log_likelihood
    if forward[BEST].diagonal == NOWHERE or reverse[BEST].diagonal == NOWHERE:
        return log_best + math.log(TYPICAL_DENSITY), 0
    total = largest = 0.0
    likeliest_size = 0
    for left in range(PLACES):
        for right in range(PLACES):
            log_relative = forward[left].log_likelihood + reverse[right].log_likelihood - log_best
            if log_relative > NEGLIGIBLE:
                size = reverse[right].diagonal + reverse_length - forward[left].diagonal
                term = math.exp(log_relative) * density_at(density, size)
                total += term
                if term > largest:
                    largest = term
                    likeliest_size = size
    return log_best + math.log(total), max(likeliest_size, 0)


@step
def are_facing(fragment: Any, reads: Array) -> bool:
    """Whether the fragment has two reads, on opposite strands."""
    if fragment.second == NO_READ:
        return False
    return (reads[fragment.first].flag & REVERSE) != (reads[fragment.second].flag & REVERSE)


@step
def fit_pair(
    fit: Array, fragment: Any, lead: Any, places: Array, lengths: Array, haplotypes: Array, density: Array
) -> None:
    """Fill in `fit` [haplotype] from both reads and the fragment's length. `lead` is its first read."""
    forward = SECOND_READ if lead.flag & REVERSE else FIRST_READ
    reverse = FIRST_READ if lead.flag & REVERSE else SECOND_READ
    for number in range(len(haplotypes)):
        if haplotypes[number].same_as != number:
            fit[number] = fit[haplotypes[number].same_as]
            continue
        fit[number], size = pair_likelihood(places[forward, number], places[reverse, number], lengths[reverse], density)
        if number == ALLELE_ALONE:
            fragment.alt_insert_size = size


@step
def fit_reads(fit: Array, fragment: Any, places: Array, haplotypes: Array) -> None:
    """Fill in `fit` [haplotype] from the best place of each read."""
    for number in range(len(haplotypes)):
        scored = haplotypes[number].same_as
        fit[number] = places[FIRST_READ, scored, BEST].log_likelihood
        if fragment.second != NO_READ:
            fit[number] += places[SECOND_READ, scored, BEST].log_likelihood


@step
def best_haplotypes(fit: Array, haplotypes: Array) -> tuple[int, int]:
    """The numbers of the haplotypes that fit best, without the allele and with it."""
    best_without = REFERENCE_ALONE
    best_with = ALLELE_ALONE
    for number in range(len(haplotypes)):
        if haplotypes[number].has_allele:
            if fit[number] > fit[best_with]:
                best_with = number
        elif fit[number] > fit[best_without]:
            best_without = number
    return best_without, best_with


@step
def covers(places: Array, lengths: Array, haplotype: int, low: int, high: int, whole_pair: bool) -> bool:
    """Whether one of the reads, or with `whole_pair` the fragment, starts before `high` and ends after `low`."""
    any_starts_before = any_ends_after = False
    for mate in range(MATES):
        start = places[mate, haplotype, BEST].diagonal
        if start == NOWHERE:
            continue
        starts_before = start < high
        ends_after = start + lengths[mate] > low
        if starts_before and ends_after:
            return True
        any_starts_before |= starts_before
        any_ends_after |= ends_after
    return whole_pair and any_starts_before and any_ends_after


@kernel
def combine_mates(
    fragments: Array, batch: ReadBatch, site: Site, placed: PlacedReads, insert_density: Array, whole_pairs: bool
) -> tuple[Array, Array]:
    """Returns the fragments that count, and their log likelihoods [fragment, haplotype].

    A fragment's likelihood is the product of its reads', each at its best place. With `whole_pairs`, that of two facing
    mates is `pair_likelihood`, for which `insert_density` is [library, size]. The tasks of `placed` must have been run.

    A fragment counts if it shows the allele, or covers the counting point on the best haplotype without it. Counting at
    one point gives both alleles the same chance to be seen: were a long deletion's reference fragments taken from both
    of its ends, they would be twice as many as they should. A fragment whose primer lies over the allele never counts.
    """
    apply_tasks(placed)
    haplotypes = site.haplotypes
    fits = np.empty((len(fragments), len(haplotypes)))
    kept = 0
    for index in range(len(fragments)):
        fragment = fragments[index]
        if is_primed_over_allele(fragment, batch, site):
            continue
        places = placed.places[index]
        lengths = placed.lengths[index]
        fit = fits[kept]
        if whole_pairs and are_facing(fragment, batch.reads):
            lead = batch.reads[fragment.first]
            fit_pair(fit, fragment, lead, places, lengths, haplotypes, insert_density[lead.library])
        else:
            fit_reads(fit, fragment, places, haplotypes)

        best_without, best_with = best_haplotypes(fit, haplotypes)
        shows_allele = fit[best_with] > fit[best_without] + math.log(DECISIVE_RATIO)
        point = haplotypes[best_without].counting_point
        covers_point = covers(places, lengths, best_without, point, point + site.substituted, whole_pairs)
        if shows_allele or covers_point:
            fragments[kept] = fragment
            kept += 1
    return fragments[:kept], fits[:kept]
