"""From the places of single reads to each fragment's likelihood under each haplotype."""

import math
from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import DECISIVE_RATIO
from thetascope.model.evidence.placement import NOWHERE, PLACES, apply_tasks
from thetascope.model.evidence.site import Site
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import REVERSE, ReadBatch

# Stands for the density of a fragment whose length is unknown because a mate fits nowhere.
TYPICAL_DENSITY = 1e-3


@step
def pair_likelihood(forward: Array, reverse: Array, reverse_length: int, density: Array) -> tuple[float, int]:
    """Sum over the places of both mates, each weighted by the density of the fragment's length.

    Returns the log of the sum, and the length in its largest term.
    """
    log_best = forward[0].log_likelihood + reverse[0].log_likelihood
    if forward[0].diagonal == NOWHERE or reverse[0].diagonal == NOWHERE:
        return log_best + math.log(TYPICAL_DENSITY), 0
    total, largest, likeliest_size = 0.0, 0.0, 0
    for left in range(PLACES):
        for right in range(PLACES):
            below_best = forward[left].log_likelihood + reverse[right].log_likelihood - log_best
            if below_best > -30:
                size = reverse[right].diagonal + reverse_length - forward[left].diagonal
                term = math.exp(below_best) * density[size if 0 < size < len(density) else -1]
                total += term
                if term > largest:
                    largest, likeliest_size = term, size
    return log_best + math.log(total), likeliest_size


@step
def covers(first: Any, second: Any, lengths: Array, low: int, high: int, whole_pair: bool) -> bool:
    """Whether the fragment, or without `whole_pair` one of its reads, starts before `high` and ends after `low`."""
    first_starts, second_starts = NOWHERE < first.diagonal < high, NOWHERE < second.diagonal < high
    first_ends, second_ends = first.diagonal + lengths[0] > low, second.diagonal + lengths[1] > low
    if whole_pair:
        return (first_starts or second_starts) and (first_ends or second_ends)
    return (first_starts and first_ends) or (second_starts and second_ends)


@kernel
def combine_mates(
    fragments: Array,
    batch: ReadBatch,
    site: Site,
    placed: tuple[Array, Array, Array, Array],
    insert_density: Array,
    whole_pairs: bool,
) -> tuple[Array, Array]:
    """Returns the fragments that show the allele or cover its start, and their log likelihoods [fragment, haplotype].

    Counting at one point gives both alleles the same chance to be seen: were a long deletion's reference fragments
    taken from both of its ends, they would be twice as many as they should.
    """
    places, lengths, tasks, owners = placed
    apply_tasks(places, tasks, owners)
    haplotypes = site.haplotypes
    fits, kept = np.empty((len(fragments), len(haplotypes))), 0
    for index in range(len(fragments)):
        fragment, first, second = fragments[index], 2 * index, 2 * index + 1
        lead = batch.reads[fragment.first]
        facing = whole_pairs and fragment.second >= 0 and (lead.flag ^ batch.reads[fragment.second].flag) & REVERSE != 0
        forward, reverse = (second, first) if lead.flag & REVERSE else (first, second)
        best_without, best_with = 0, 1
        for number in range(len(haplotypes)):
            if haplotypes[number].same_as != number:
                fit = fits[kept, haplotypes[number].same_as]
            elif facing:
                density = insert_density[lead.library]
                fit, size = pair_likelihood(places[forward, number], places[reverse, number], lengths[reverse], density)
                if number == 1:
                    fragment.alt_insert_size = max(size, 0)
            else:
                fit = places[first, number, 0].log_likelihood
                fit += places[second, number, 0].log_likelihood if fragment.second >= 0 else 0.0
            fits[kept, number] = fit
            if number % 2 == 0 and fit > fits[kept, best_without]:
                best_without = number
            if number % 2 == 1 and fit > fits[kept, best_with]:
                best_with = number
        carries = fits[kept, best_with] > fits[kept, best_without] + math.log(DECISIVE_RATIO)
        junction = haplotypes[best_without].junction
        one, other = places[first, best_without, 0], places[second, best_without, 0]
        if carries or covers(one, other, lengths[first:], junction, junction + site.entry, whole_pairs):
            fragments[kept] = fragment
            kept += 1
    return fragments[:kept], fits[:kept]
