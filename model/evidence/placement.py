"""Where each read may lie on each haplotype of a site, and how well it fits there.

A read far from every allele fits all haplotypes alike. Any other is first tried without gaps. If that does not settle
it, Myers' search places it, and it is left as a task for the pair HMM.
"""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import NO_READ
from thetascope.model.evidence.myers import best_occurrence
from thetascope.model.evidence.pair_hmm import BAND, TASK, foreign_log_likelihood
from thetascope.model.evidence.places import (
    BEST,
    FIRST_READ,
    MATES,
    NOWHERE,
    OWNER,
    PLACE,
    PLACES,
    PlacedReads,
    clear,
)
from thetascope.model.evidence.selection import SLACK, outer_span
from thetascope.model.evidence.site import Site, local_shift
from thetascope.model.evidence.ungapped import Anchors, settle
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import DELETION, INSERTION, SKIP, UNMAPPED, ReadBatch
from thetascope.model.reads.cigar import cigar_of, offset_at, read_end, reference_end

SEARCH_RADIUS = 40
"""In bases, around a read's best place without gaps. A guess: a little more than the band can span."""
WIDEST_SPREAD = BAND - 4
"""In diagonals: how far apart two places may be for one band to hold both, with a margin of two on either side."""
BASES_PER_EDIT = 5
"""Myers' placement is believed if it takes at most one edit in this many bases. A guess, well under the one in two
or so of unrelated sequence."""
LONG_GAP = 8
"""In bases: a gap that takes a read toward the edge of the band. A guess: half the way from the band's middle."""


@step
def place_bystander(places: Array, site: Site, position: int) -> None:
    """A read that touches no allele says nothing by its bases, but its place enters the fragment's length."""
    for number in range(len(site.haplotypes)):
        haplotype = site.haplotypes[number]
        place = places[number, BEST]
        place.log_likelihood = 0.0
        place.diagonal = position
        if position >= haplotype.rival_end:
            place.diagonal += haplotype.rival_growth
        if position >= haplotype.allele_end:
            place.diagonal += haplotype.allele_growth


@step
def between_long_gaps(cigars: Array, read: Any, low: int, high: int) -> tuple[int, int]:
    """The offsets in the read of its nearest long gaps before and after the reference's [low, high], or of its ends.

    Such a gap belongs to another variant, and the band might span it on one haplotype but not on the next.
    """
    first = 0
    last = read.length
    for part in cigar_of(cigars, read):
        is_gap = part.operation == INSERTION or part.operation == DELETION or part.operation == SKIP
        if is_gap and part.length >= LONG_GAP:
            if reference_end(part) < low and read_end(part) < last:
                first = read_end(part)
            elif part.position > high and part.offset > first:
                last = min(last, part.offset)
    return first, last


@step
def cut_around(first: int, last: int, centre: int, length: int) -> tuple[int, int]:
    """Up to `length` bases of [first, last), as nearly centred on `centre` as they can be."""
    centred_start = centre - length // 2
    latest_start = last - length
    start = max(first, min(centred_start, latest_start))
    return start, min(last, start + length)


@step
def band_centre(best: Any, bases: Array, haplotype: Array) -> int:
    """The diagonal around which the pair HMM should look, or NOWHERE.

    Myers' search runs near the `best` place without gaps, or everywhere if there is none. The band holds both that
    place and the one found. If it cannot, `best` is moved to the one found, and its likelihood is stale until
    `apply_tasks` puts the pair HMM's there.
    """
    has_place = best.diagonal != NOWHERE
    if has_place:
        expected_end = best.diagonal + len(bases)
        low = max(0, best.diagonal - SEARCH_RADIUS)
        high = min(len(haplotype), expected_end + SEARCH_RADIUS)
    else:
        # Of equally good places, the search then takes the leftmost.
        expected_end = 0
        low = 0
        high = len(haplotype)
    edits, end = best_occurrence(bases, haplotype[low:high], expected_end - low)
    if edits * BASES_PER_EDIT > len(bases):
        return best.diagonal
    found = low + end - len(bases)
    if not has_place or abs(found - best.diagonal) > WIDEST_SPREAD:
        best.diagonal = found
    return (best.diagonal + found) // 2


@step
def add_tasks(places: Array, tasks: Array, bases: Array, base_offset: int, site: Site) -> int:
    """Write a task for each distinct haplotype on which the read has a place. Returns how many."""
    count = 0
    for number in range(len(site.haplotypes)):
        if site.haplotypes[number].same_as != number:
            continue
        best = places[number, BEST]
        centre = band_centre(best, bases, site.sequences[number])
        if centre == NOWHERE:
            best.log_likelihood = foreign_log_likelihood(len(bases))
            continue
        task = tasks[count]
        task.base_offset = base_offset
        task.length = len(bases)
        task.haplotype = number
        task.diagonal = centre
        count += 1
    return count


@step
def move_places(places: Array, distance: int) -> None:
    for number in range(len(places)):
        for rank in range(PLACES):
            if places[number, rank].diagonal != NOWHERE:
                places[number, rank].diagonal += distance


@step
def place_read(
    places: Array, tasks: Array, batch: ReadBatch, read: Any, site: Site, error_rates: Array, longest_read: int
) -> int:
    """Fill in one read's empty `places` [haplotype, place], and write its `tasks`. Returns how many tasks it has."""
    if read.flag & UNMAPPED:
        bases = batch.bases[read.base_offset : read.base_offset + min(read.length, longest_read)]
        return add_tasks(places, tasks, bases, read.base_offset, site)

    # These positions are on the reference.
    shift = local_shift(site.windows, read)
    read_low, read_high = outer_span(read)
    zone_low = site.realign_start - shift - SLACK
    zone_high = site.realign_end - shift + SLACK
    if read_high <= zone_low or read_low >= zone_high:
        place_bystander(places, site, read_low + shift)
        return 0
    nearest_to_allele = min(max(site.start - shift, read.start), read.end - 1)

    # Only the read's bases [first, last) are realigned.
    allele_offset, _ = offset_at(batch.cigars, read, nearest_to_allele)
    # A gap just outside the zone may be the aligner's spelling of the allele, and must not cut the read.
    own_gaps_from = zone_low - SLACK
    own_gaps_to = zone_high + SLACK
    first, last = between_long_gaps(batch.cigars, read, own_gaps_from, own_gaps_to)
    first, last = cut_around(first, last, allele_offset, longest_read)
    bases = batch.bases[read.base_offset + first : read.base_offset + last]
    qualities = batch.qualities[read.base_offset + first : read.base_offset + last]
    # Where the cut read would begin, by each of three of its bases: local position − offset in the cut read.
    anchors = Anchors(
        at_allele=nearest_to_allele - allele_offset + shift + first,
        at_start=read_low + shift + first,
        at_end=read_high - read.length + shift + first,
    )

    task_count = 0
    if not settle(places, bases, qualities, anchors, site, error_rates):
        task_count = add_tasks(places, tasks, bases, read.base_offset + first, site)
    # The fragment's length needs the place of the whole read, and not of the part.
    move_places(places, -first)
    return task_count


@kernel
def place_reads(fragments: Array, batch: ReadBatch, site: Site, error_rates: Array, longest_read: int) -> PlacedReads:
    """The best places of each read of `fragments` on each haplotype, with log P(read | haplotype, place) at each.

    A read takes one of three ways (`place_read`):

    - It lies outside the zone in which the haplotypes differ. It gets its one place on each, with log P = 0.
    - It fits some haplotype without gaps and with few confident mismatches (`settle`). Its places are the diagonals
      that its original alignment suggests. Where those are all hopeless, the fit stays IMPOSSIBLE.
    - Otherwise Myers' search finds a band on each haplotype, and leaves a task for the pair HMM. `apply_tasks` later
      replaces the fit by that task's result.

    The last two skip a haplotype that repeats an earlier one; see `same_as`. `places` is [fragment, mate, haplotype,
    place], and `error_rates` is [quality]. A read of more than `longest_read` bases is cut to that many.
    """
    haplotype_count = len(site.haplotypes)
    places = np.empty((len(fragments), MATES, haplotype_count, PLACES), PLACE)
    lengths = np.zeros((len(fragments), MATES), np.int64)
    most_tasks = len(fragments) * MATES * haplotype_count
    tasks = np.empty(most_tasks, TASK)
    owners = np.empty(most_tasks, OWNER)
    task_count = 0
    for index in range(len(fragments)):
        for mate in range(MATES):
            own_places = places[index, mate]
            clear(own_places)
            row = fragments[index].first if mate == FIRST_READ else fragments[index].second
            if row == NO_READ:
                continue
            read = batch.reads[row]
            lengths[index, mate] = read.length
            added = place_read(own_places, tasks[task_count:], batch, read, site, error_rates, longest_read)
            for task in range(task_count, task_count + added):
                owners[task].fragment = index
                owners[task].mate = mate
            task_count += added
    return PlacedReads(places, lengths, tasks[:task_count], owners[:task_count])
