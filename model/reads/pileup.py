"""What a sample's reads show at each site of a window, as the aligner placed them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Fetch
from thetascope.model.reads.aligned_bases import (
    count_letters,
    count_unequal,
    list_bases,
    list_mismatches,
)
from thetascope.model.reads.batch import UNKNOWN_BASE, ReadBatch, decode, encode
from thetascope.model.reads.blocks import choose_rows, split_alignments
from thetascope.model.reads.gaps import left_align


class Window(NamedTuple):
    """A stretch of the reference, as base codes. Its sites are counted from `start`."""

    contig: str
    start: int
    codes: Array


def read_window(fetch: Fetch, contig: str, start: int, end: int) -> Window:
    start = max(0, start)
    return Window(contig, start, encode(fetch(contig, start, end)))


def blank_window(contig: str, start: int, end: int) -> Window:
    """For counting bases where the reference is not at hand."""
    return Window(contig, start, np.full(end - start, UNKNOWN_BASE, np.uint8))


class Floors(NamedTuple):
    """Bases and reads below these qualities are not in a pileup."""

    base_quality: int
    mapping_quality: int


NO_FLOORS = Floors(base_quality=0, mapping_quality=0)
# A read of MAPQ 0 fits another place as well as this one.
PLACED_READS = Floors(base_quality=0, mapping_quality=1)


class Pileup:
    """The reads in `rows`, over a window.

    Their CIGARs are walked once. Each view of the result is computed when it is first asked for,
    and is shared, so copy it before changing it. Views of bases leave out those below
    `lowest_quality`.
    """

    def __init__(self, batch: ReadBatch, window: Window, rows: Array, lowest_quality: int = 0) -> None:
        self.batch = batch
        self.window = window
        self.rows = rows
        self.lowest_quality = lowest_quality
        self.size = len(window.codes)
        self._blocks, indels, depth = split_alignments(batch, rows, window.start, self.size)
        self.indels = indels
        """Every INDEL of the reads, in their order, also outside the window."""
        self.depth = depth
        """[site]: the reads whose aligned span holds it, be it with a base or a gap."""

    @cached_property
    def letter_counts(self) -> Array:
        """[site, letter]: the reads that show each of ACGTN."""
        return count_letters(self.batch, self._blocks, self.size, self.lowest_quality)

    @property
    def base_counts(self) -> Array:
        """[site, base]: the reads that show each of ACGT."""
        return self.letter_counts[:, :UNKNOWN_BASE]

    @cached_property
    def base_depth(self) -> Array:
        """[site]: the reads that show one of ACGT."""
        return self.base_counts.sum(axis=1)

    def bases_at(self, sites: Array) -> Array:
        """Every known BASE at these distinct sites, in the order of the reads."""
        columns = np.full(self.size, -1, np.int32)
        columns[sites] = np.arange(len(sites))
        room = self.base_depth[sites].sum()
        return list_bases(self.batch, self._blocks, columns, self.lowest_quality, room)

    @cached_property
    def mismatches(self) -> Array:
        """Every MISMATCH of a known base with a known reference, in the order of the reads."""
        codes = self.window.codes
        start = self.window.start
        return list_mismatches(self.batch, self._blocks, self._unequal, codes, start, self.lowest_quality)

    @cached_property
    def mismatch_counts(self) -> Array:
        """[site]"""
        return np.bincount(self.mismatches["position"] - self.window.start, minlength=self.size)

    @cached_property
    def gaps(self) -> Array:
        """The indels that lie inside the window, left-aligned, as GAP."""
        return left_align(self.batch, self.indels, self.window.codes, self.window.start)

    @cached_property
    def anchored_indels(self) -> Array:
        """The indels that follow a site of the window within their read's span, by position."""
        follows_own_base = self.indels["position"] > self.batch.reads["start"][self.indels["row"]]
        sites = self.sites_before(self.indels)
        anchored = self.indels[follows_own_base & (sites >= 0) & (sites < self.size)]
        return anchored[np.argsort(anchored["position"], kind="stable")]

    def sites_before(self, indels: Array) -> Array:
        return indels["position"] - 1 - self.window.start

    def inserted(self, indel: np.void) -> str:
        return decode(self.batch.bases[indel["base_offset"] :][: indel["growth"]])

    def errors_by_read(self) -> Array:
        """[row of the batch]: indels, and letters of any quality that differ from the window's."""
        read_count = len(self.batch.reads)
        unequal = np.bincount(self._blocks["row"], weights=self._unequal, minlength=read_count)
        return unequal.astype(np.int64) + np.bincount(self.indels["row"], minlength=read_count)

    @cached_property
    def _unequal(self) -> Array:
        return count_unequal(self.batch.bases, self._blocks, self.window.codes)


def pile_up(batch: ReadBatch, window: Window, floors: Floors = PLACED_READS) -> Pileup:
    """The pileup of all usable, mapped reads that reach the floors."""
    rows = choose_rows(batch.reads, floors.mapping_quality)
    return Pileup(batch, window, rows, floors.base_quality)
