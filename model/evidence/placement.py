"""Where each read may lie on each haplotype of a site, and how well it fits there.

The original alignment proposes a few diagonals. A read that fits some haplotype on one of them without gaps is
settled: the gapped paths on the others are no likelier than the error rate that is mixed in later. Any other read is
placed by Myers' search and scored by the pair HMM.
"""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import SLACK, outer_span
from thetascope.model.evidence.myers import best_occurrence
from thetascope.model.evidence.pair_hmm import BAND, TASK, foreign_log_likelihood, ungapped_log_likelihood
from thetascope.model.evidence.site import SHIFTS, Site
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import INSERTION, SKIP, UNMAPPED, ReadBatch
from thetascope.model.reads.cigar import cigar_of, offset_at, read_end, reference_end

PLACES = 3
"""In a tandem repeat, a read fits more than one copy."""
PLACEMENT = np.dtype([("diagonal", "i8"), ("log_likelihood", "f8")])
NOWHERE = -(1 << 40)
IMPOSSIBLE = -1e9

CONFIDENT_QUALITY = 15
SETTLING_MISMATCHES = 2
HOPELESS_MISMATCHES = 7
SEARCH_RADIUS = 40
LONG_GAP = 8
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


@step
def usable_part(cigars: Array, read: Any, low: int, high: int, centre: int, longest_read: int) -> tuple[int, int]:
    """The offsets between which the read is realigned: around `centre`, and up to any long gap outside [low, high].

    Such a gap belongs to another variant, and the band might span it on one haplotype but not on the next.
    """
    first, last = 0, read.length
    for part in cigar_of(cigars, read):
        if INSERTION <= part.operation <= SKIP and part.length >= LONG_GAP:
            if reference_end(part) < low and read_end(part) < last:
                first = read_end(part)
            elif part.position > high and part.offset > first:
                last = min(last, part.offset)
    first = min(max(first, centre - longest_read // 2), max(first, last - longest_read))
    return first, min(last, first + longest_read)


@step
def settle(places: Array, bases: Array, qualities: Array, anchors: Array, site: Site, error_rates: Array) -> bool:
    """Score the read without gaps. Unless that settles it, even the hopeless diagonals are scored, for the search."""
    distinct = anchors[: 1 if anchors[0] == anchors[1] == anchors[2] else 3]
    for most_mismatches in (min(HOPELESS_MISMATCHES, len(bases)), len(bases)):
        clear(places)
        if try_diagonals(places, bases, qualities, distinct, site, error_rates, most_mismatches) <= SETTLING_MISMATCHES:
            return True
    return False


@step
def place_read(
    places: Array, tasks: Array, batch: ReadBatch, read: Any, site: Site, error_rates: Array, longest_read: int
) -> int:
    """Fill in one read's places, and add to `tasks` what is left for the pair HMM. Returns how many were added."""
    first, last, anchors = 0, min(read.length, longest_read), np.empty(3, np.int64)
    if not read.flag & UNMAPPED:
        shift, (low, high) = local_shift(site.segments, read), outer_span(read)
        zone_start, zone_end = site.realign_start - shift - SLACK, site.realign_end - shift + SLACK
        if high <= zone_start or low >= zone_end:
            place_bystander(places, site, low + shift)
            return 0
        nearest = min(max(site.start - shift, read.start), read.end - 1)
        offset = offset_at(batch.cigars, read, nearest)[0]
        first, last = usable_part(batch.cigars, read, zone_start - SLACK, zone_end + SLACK, offset, longest_read)
        anchors[0], anchors[1], anchors[2] = nearest - offset, low, high - read.length
        for index in range(len(anchors)):
            anchors[index] += shift + first
    stored = slice(read.base_offset + first, read.base_offset + last)
    bases, qualities, task_count = batch.bases[stored], batch.qualities[stored], 0
    settled = not read.flag & UNMAPPED and settle(places, bases, qualities, anchors, site, error_rates)
    for number in range(len(site.haplotypes)):
        if not settled and site.haplotypes[number].same_as == number:
            centre = band_centre(places[number, 0], bases, site.sequences[number])
            if centre == NOWHERE:
                places[number, 0].log_likelihood = foreign_log_likelihood(len(bases))
            else:
                task = tasks[task_count]
                task.base_offset, task.length, task.haplotype, task.diagonal = stored.start, len(bases), number, centre
                task_count += 1
        for index in range(PLACES):
            places[number, index].diagonal -= first * (places[number, index].diagonal != NOWHERE)
    return task_count


@kernel
def place_reads(
    fragments: Array, batch: ReadBatch, site: Site, error_rates: Array, longest_read: int
) -> tuple[Array, Array, Array, Array]:
    """Returns the places [2 × fragment + mate, haplotype, place], the reads' lengths, the tasks for the pair HMM, and
    the read that each task belongs to."""
    places = np.empty((2 * len(fragments), len(site.haplotypes), PLACES), PLACEMENT)
    room = len(places) * len(site.haplotypes)
    lengths, tasks, owners = np.zeros(len(places), np.int64), np.empty(room, TASK), np.empty(room, np.int64)
    task_count = 0
    for slot in range(len(places)):
        row = fragments[slot // 2].second if slot % 2 else fragments[slot // 2].first
        clear(places[slot])
        if row >= 0:
            read = batch.reads[row]
            lengths[slot] = read.length
            for _ in range(place_read(places[slot], tasks[task_count:], batch, read, site, error_rates, longest_read)):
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
