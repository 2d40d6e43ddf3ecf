"""Where each read may lie on each haplotype of a site, and how well it fits there.

The original alignment proposes a few diagonals. A read that fits some haplotype on one of them without gaps is
settled: the gapped paths on the others are no likelier than the error rate that is mixed in later. Any other read is
placed by Myers' search and scored by the pair HMM.
"""

from typing import Any

import numpy as np

from thetascope.model.evidence.fragments import SLACK, outer_span
from thetascope.model.evidence.myers import best_occurrence
from thetascope.model.evidence.pair_hmm import BAND, TASK, foreign_log_likelihood, ungapped_log_likelihood
from thetascope.model.evidence.site import SHIFTS, Site
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import UNMAPPED, Array, ReadBatch
from thetascope.model.reads.walk import offset_at

PLACES = 3
"""In a tandem repeat, a read fits more than one copy."""
PLACEMENT = np.dtype([("diagonal", "i8"), ("log_likelihood", "f8")])
NOWHERE = -(1 << 40)
IMPOSSIBLE = -1e9

CONFIDENT_QUALITY = 15
SETTLING_MISMATCHES = 2
HOPELESS_MISMATCHES = 7
SEARCH_RADIUS = 40
# Myers' placement is believed if it takes at most one edit in this many bases.
BASES_PER_EDIT = 5


@step
def local_shift(segments: Array, read: Any) -> int:
    """What turns the read's reference positions into local ones."""
    index = 0
    while index + 1 < len(segments) and segments[index, 1] <= read.start:
        index += 1
    return segments[index, 2] - segments[index, 0]


@step
def confident_mismatches(bases: Array, qualities: Array, haplotype: Array) -> int:
    count = np.int32(0)
    for index in range(len(bases)):
        count = np.int32(count + ((bases[index] != haplotype[index]) & (qualities[index] >= CONFIDENT_QUALITY)))
    return count  # type: ignore[return-value]


@step
def keep_if_better(places: Array, diagonal: int, log_likelihood: float) -> None:
    """Insert into `places`, which is sorted best first."""
    for index in range(PLACES):
        place = places[index]
        if log_likelihood > place.log_likelihood:
            diagonal, place.diagonal = place.diagonal, diagonal
            log_likelihood, place.log_likelihood = place.log_likelihood, log_likelihood


@step
def try_diagonals(
    places: Array, bases: Array, qualities: Array, anchors: Array, site: Site, error_rates: Array, most_mismatches: int
) -> int:
    """Score the anchors under each shift, on every haplotype. Returns the fewest mismatches met."""
    fewest = len(bases)
    for number in range(len(site.haplotypes)):
        shifts = site.haplotypes[number].shifts
        for trial in range(len(anchors) * SHIFTS * (site.haplotypes[number].same_as == number)):
            diagonal = anchors[trial // SHIFTS] + shifts[trial % SHIFTS]
            is_new = 0 <= diagonal <= site.sequences.shape[1] - len(bases)
            for earlier in range(trial):
                is_new &= diagonal != anchors[earlier // SHIFTS] + shifts[earlier % SHIFTS]
            if is_new:
                haplotype = site.sequences[number][diagonal : diagonal + len(bases)]
                mismatches = confident_mismatches(bases, qualities, haplotype)
                fewest = min(fewest, mismatches)
                if mismatches <= most_mismatches:
                    fit = ungapped_log_likelihood(bases, qualities, haplotype, error_rates)
                    keep_if_better(places[number], diagonal, fit)
    return fewest


@step
def band_centre(best: Any, bases: Array, haplotype: Array) -> int:
    """Search near the best ungapped place, or everywhere if there is none. May move that place."""
    low, high = 0, len(haplotype)
    if best.diagonal != NOWHERE:
        low, high = max(low, best.diagonal - SEARCH_RADIUS), min(high, best.diagonal + len(bases) + SEARCH_RADIUS)
    distance, end = best_occurrence(bases, haplotype[low:high], best.diagonal + len(bases) - low)
    found = low + end - len(bases)
    if distance * BASES_PER_EDIT > len(bases):
        return best.diagonal
    if abs(found - best.diagonal) > BAND - 4:
        best.diagonal = found
    return (best.diagonal + found) // 2


@step
def clear(places: Array) -> None:
    for number in range(len(places)):
        for index in range(PLACES):
            places[number, index].diagonal, places[number, index].log_likelihood = NOWHERE, IMPOSSIBLE


@step
def place_bystander(places: Array, site: Site, position: int) -> None:
    for number in range(len(site.haplotypes)):
        haplotype, diagonal = site.haplotypes[number], position
        for edit in range(2):
            diagonal += haplotype.edit_growths[edit] * (haplotype.edit_ends[edit] <= position)
        keep_if_better(places[number], diagonal, 0.0)


@kernel
def place_reads(
    fragments: Array, batch: ReadBatch, site: Site, error_rates: Array, longest_read: int
) -> tuple[Array, Array, Array, Array]:
    """Returns the places [2 × fragment + mate, haplotype, place], the length used of each read, the tasks that are
    left for the pair HMM, and the read that each task belongs to."""
    haplotype_count = len(site.haplotypes)
    places = np.empty((2 * len(fragments), haplotype_count, PLACES), PLACEMENT)
    lengths, anchors = np.zeros(len(places), np.int64), np.zeros(3, np.int64)
    tasks, owners = np.empty(len(places) * haplotype_count, TASK), np.empty(len(places) * haplotype_count, np.int64)
    task_count = 0
    for slot in range(len(places)):
        row = fragments[slot // 2].second if slot % 2 else fragments[slot // 2].first
        clear(places[slot])
        if row < 0:
            continue
        read = batch.reads[row]
        shift, (low, high) = local_shift(site.segments, read), outer_span(read)
        lengths[slot] = length = min(read.length, longest_read)
        skipped = 0
        if not read.flag & UNMAPPED:
            if high + shift + SLACK <= site.realign_start or low + shift - SLACK >= site.realign_end:
                place_bystander(places[slot], site, low + shift)
                lengths[slot] = high - low
                continue
            nearest = min(max(site.start - shift, read.start), read.end - 1)
            offset = offset_at(batch.cigars, read, nearest)[0]
            skipped = min(max(offset - length // 2, 0), read.length - length)
            anchors[0], anchors[1], anchors[2] = nearest - offset, low, high - read.length
            for index in range(len(anchors)):
                anchors[index] += shift + skipped
        first_base = read.base_offset + skipped
        bases, qualities = batch.bases[first_base:][:length], batch.qualities[first_base:][:length]
        if not read.flag & UNMAPPED:
            distinct = anchors[: 1 if anchors[0] == anchors[1] == anchors[2] else 3]
            settled = False
            for most_mismatches in (np.int64(HOPELESS_MISMATCHES), np.int64(length)):
                if not settled:
                    clear(places[slot])
                    fewest = try_diagonals(places[slot], bases, qualities, distinct, site, error_rates, most_mismatches)
                    settled = fewest <= SETTLING_MISMATCHES
            if settled:
                continue
        for number in range(haplotype_count):
            best = places[slot, number, 0]
            if site.haplotypes[number].same_as != number:
                continue
            centre = band_centre(best, bases, site.sequences[number])
            if centre == NOWHERE:
                best.log_likelihood = foreign_log_likelihood(length)
                continue
            task = tasks[task_count]
            task.base_offset, task.length, task.haplotype, task.diagonal = first_base, length, number, centre
            owners[task_count] = slot
            task_count += 1
    return places, lengths, tasks[:task_count], owners[:task_count]


@step
def apply_tasks(places: Array, tasks: Array, owners: Array) -> None:
    """The HMM's result replaces the best place's; the other places keep their distance from it."""
    for index in range(len(tasks)):
        own = places[owners[index], tasks[index].haplotype]
        for place in range(1, PLACES):
            if own[place].diagonal != NOWHERE:
                own[place].log_likelihood += tasks[index].log_likelihood - own[0].log_likelihood
        own[0].log_likelihood = tasks[index].log_likelihood
