"""Lists where the reads at an allele differ from the reference.

A *difference* is a mismatch of a good base, or a clip of good bases. Gaps are left out, because some instruments make
one in every read.
"""

from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import ALT, NO_READ
from thetascope.model.evidence.selection import outer_span, overlaps
from thetascope.model.evidence.surroundings import Surroundings, contradicts, laid_out_start, mate_goes_on
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import MATCH, REVERSE, SOFT_CLIP, ReadBatch

CLIP = 4
FORMS = 5
"""A difference has the form of one of the four bases, or of a CLIP."""
DIFFERENCE = np.dtype(
    [
        ("fragment", "i4"),
        ("row", "i4"),  # of the read
        ("site", "i4"),  # in the Surroundings
        ("form", "i4"),
    ]
)

GOOD_ERROR_RATE = 0.01
"""Per base, as learned for its quality. Worse bases are passed over, so a poor tail makes no difference. A guess."""
FEWEST_CLIPPED_MISMATCHES = 5
"""Good bases of a clip that contradict the reference, for the clip to count. A guess."""
CARRIERS = -1
"""The group of the fragments that support the allele."""
USUAL_DIFFERENCES = 4
"""Per fragment: the room that is made at first."""


class Tally(NamedTuple):
    """Of the fragments at the allele. Each sample is a group, and the last group is the CARRIERS of all samples."""

    counts: Array
    """[group, site, form]: those with the difference."""
    depths: Array
    """[group, site]: those that cover the site."""

    @classmethod
    def blank(cls, sample_count: int, around: Surroundings) -> "Tally":
        shape = (sample_count + 1, len(around.codes))
        return cls(np.zeros((*shape, FORMS), np.int32), np.zeros(shape, np.int32))


@step
def unequal_count(bases: Array, codes: Array) -> int:
    # A narrow counter lets the loop vectorise.
    count = np.int32(0)
    for index in range(len(bases)):
        if bases[index] != codes[index]:
            count = np.int32(count + 1)
    return count  # type: ignore[return-value]


@step
def may_be_adapter(read: Any, clip: Any) -> bool:
    """Of a clip at the read's last sequenced base, unless the mate goes on."""
    is_left = clip.position == read.start
    return is_left == bool(read.flag & REVERSE) and not mate_goes_on(read)


@step
def add_differences(
    found: Array, count: int, read: Any, batch: ReadBatch, around: Surroundings, error_rates: Array
) -> int:
    """Write the read's differences from `found[count]` on, from left to right. Returns the new count."""
    for number in range(read.cigar_offset, read.cigar_offset + read.cigar_length):
        part = batch.cigars[number]
        is_clip = part.operation == SOFT_CLIP
        part_site = laid_out_start(read, part) - around.start
        first = max(part_site, 0)
        last = min(part_site + part.length, len(around.codes))
        if first >= last or not (part.operation == MATCH or (is_clip and not may_be_adapter(read, part))):
            continue
        first_index = read.base_offset + part.offset + first - part_site
        bases = batch.bases[first_index : first_index + last - first]
        codes = around.codes[first:last]

        before = count
        place = 0
        for _ in range(unequal_count(bases, codes)):
            while bases[place] == codes[place]:
                place += 1
            is_good = error_rates[batch.qualities[first_index + place]] <= GOOD_ERROR_RATE
            if is_good and contradicts(bases[place], codes[place]):
                found[count].site = first + place
                found[count].form = bases[place]
                count += 1
            place += 1

        if is_clip:
            is_foreign = count - before >= FEWEST_CLIPPED_MISMATCHES
            count = before
            if is_foreign:
                found[count].site = last - 1 if part.position == read.start else first
                found[count].form = CLIP
                count += 1
    return count


@step
def add_read(tally: Tally, group: int, read: Any, found: Array, first_position: int) -> None:
    for number in range(len(found)):
        tally.counts[group, found[number].site, found[number].form] += 1
    low, high = outer_span(read)
    depths = tally.depths[group, max(low - first_position, 0) : max(high - first_position, 0)]
    for site in range(len(depths)):
        depths[site] += 1


@kernel
def list_differences(
    fragments: Array, batch: ReadBatch, around: Surroundings, error_rates: Array, tally: Tally, sample: int
) -> Array:
    """[difference] of DIFFERENCE, read after read, of one sample's weighed FRAGMENTs.

    They are added to the tally, where one read speaks for each fragment.
    """
    found = np.empty(USUAL_DIFFERENCES * len(fragments) + len(around.codes), DIFFERENCE)
    count = 0
    for index, fragment in enumerate(fragments):
        is_tallied = False
        for row in (fragment.first, fragment.second):
            if row == NO_READ or not overlaps(batch.reads[row], around.allele_start, around.allele_end):
                continue
            read = batch.reads[row]
            if count + len(around.codes) > len(found):
                found = np.concatenate((found, found))
            before = count
            count = add_differences(found, count, read, batch, around, error_rates)
            for number in range(before, count):
                found[number].fragment = index
                found[number].row = row
            if not is_tallied:
                add_read(tally, sample, read, found[before:count], around.start)
                if fragment.support == ALT:
                    add_read(tally, CARRIERS, read, found[before:count], around.start)
            is_tallied = True
    return found[:count]
