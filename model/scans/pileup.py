"""The bases and gaps that reads show at each site, exactly as the aligner placed them."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import DELETION, INSERTION, MATCH, UNKNOWN_BASE, UNMAPPED, USABLE, ReadBatch, decode
from thetascope.model.reads.cigar import cigar_of

# A stretch of a read that one CIGAR operation covers. `offset` points into the batch's bases.
STRETCH = np.dtype([("read", "i4"), ("operation", "i4"), ("site", "i8"), ("offset", "i8"), ("length", "i8")])
BASE = np.dtype([("column", "i4"), ("read", "i4"), ("offset", "i4"), ("base", "u1"), ("quality", "u1")], align=True)


class Floors(NamedTuple):
    """Bases and reads below these qualities are not in the pileup."""

    base_quality: int
    mapping_quality: int


class Pileup:
    """One sample's reads over `size` sites from `start`. Sites are counted from `start`."""

    def __init__(self, batch: ReadBatch, start: int, size: int, floors: Floors) -> None:
        self.batch, self.start, self.floors = batch, start, floors
        reads = batch.reads
        used = (reads["excluded"] == USABLE) & (reads["flag"] & UNMAPPED == 0)
        self.stretches = list_stretches(batch, np.flatnonzero(used & (reads["mapq"] >= floors.mapping_quality)), start)
        self.counts = count_bases(batch, self.stretches, size, floors.base_quality)
        """Reads by site and base: (size, 4)."""
        self.depth = self.counts.sum(axis=1)

    def mismatches(self, reference: Array) -> Array:
        """By site, the bases that differ from the reference's; none where that is unknown."""
        known = reference != UNKNOWN_BASE
        return (self.depth - self.counts[np.arange(len(reference)), reference * known]) * known

    def bases_at(self, sites: Array) -> Array:
        """Every base at these sites, as BASE. Its column is the index into `sites`."""
        columns = np.full(len(self.depth), -1, np.int32)
        columns[sites] = np.arange(len(sites))
        found = np.empty(self.depth[sites].sum(), BASE)
        fill_bases(self.batch, self.stretches, columns, self.floors.base_quality, found)
        return found

    def gaps(self, operation: int) -> Array:
        """The insertions or the deletions, as STRETCH, sorted by the site that precedes them."""
        gaps = self.stretches[self.stretches["operation"] == operation]
        gaps["site"] -= 1
        gaps = gaps[gaps["site"] + self.start >= self.batch.reads["start"][gaps["read"]]]
        gaps = gaps[(gaps["site"] >= 0) & (gaps["site"] < len(self.depth))]
        return gaps[np.argsort(gaps["site"], kind="stable")]

    def inserted(self, gap: np.void) -> str:
        return decode(self.batch.bases[gap["offset"] :][: gap["length"]])

    def alignment_errors(self, reference: Array, reference_start: int) -> Array:
        """By read, its mismatches and gaps against a reference that covers the reads."""
        return count_errors(self.batch, self.stretches, reference, reference_start - self.start)


@kernel
def list_stretches(batch: ReadBatch, rows: Array, origin: int) -> Array:
    """The matches, insertions and deletions of these reads, cut off where a CIGAR outruns its read."""
    found = np.empty(len(batch.cigars), STRETCH)
    count = 0
    for row in rows:
        read = batch.reads[row]
        for part in cigar_of(batch.cigars, read):
            operation, length = part.operation, part.length
            site, offset = part.position - origin, read.base_offset + part.offset
            if operation in (MATCH, INSERTION, DELETION) and length and count < len(found):
                stretch = found[count]
                stretch["read"], stretch["operation"] = row, operation
                stretch["site"], stretch["offset"], stretch["length"] = site, offset, length
                count += 1
    return found[:count]


@step
def matched_sites(stretch: np.void, start: int, end: int) -> tuple[int, int]:
    """The sites within [start, end) at which the stretch has a base."""
    if stretch["operation"] != MATCH:
        return 0, 0
    return max(stretch["site"], start), min(stretch["site"] + stretch["length"], end)


@kernel
def count_bases(batch: ReadBatch, stretches: Array, size: int, lowest_quality: int) -> Array:
    counts = np.zeros((size, 4), np.int32)
    bases, qualities = batch.bases, batch.qualities
    for stretch in stretches:
        first, last = matched_sites(stretch, 0, size)
        shift = stretch["offset"] - stretch["site"]
        for site in range(first, last):
            if bases[site + shift] < UNKNOWN_BASE and qualities[site + shift] >= lowest_quality:
                counts[site, bases[site + shift]] += 1
    return counts


@kernel
def fill_bases(batch: ReadBatch, stretches: Array, columns: Array, lowest_quality: int, found: Array) -> None:
    bases, qualities = batch.bases, batch.qualities
    count = 0
    for stretch in stretches:
        first, last = matched_sites(stretch, 0, len(columns))
        shift = stretch["offset"] - stretch["site"]
        for site in range(first, last):
            offset = site + shift
            if columns[site] < 0 or bases[offset] >= UNKNOWN_BASE or qualities[offset] < lowest_quality:
                continue
            if count < len(found):
                base = found[count]
                base["column"], base["read"] = columns[site], stretch["read"]
                base["offset"] = offset - batch.reads[stretch["read"]]["base_offset"]
                base["base"], base["quality"] = bases[offset], qualities[offset]
                count += 1


@kernel
def count_errors(batch: ReadBatch, stretches: Array, reference: Array, first_site: int) -> Array:
    errors = np.zeros(len(batch.reads), np.int32)
    bases = batch.bases
    for stretch in stretches:
        first, last = matched_sites(stretch, first_site, first_site + len(reference))
        shift = stretch["offset"] - stretch["site"]
        count = int(stretch["operation"] != MATCH)
        for site in range(first, last):
            count += bases[site + shift] != reference[site - first_site]
        errors[stretch["read"]] += count
    return errors
