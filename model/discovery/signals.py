"""The reads of all samples that hint at a long variant: clipped, unmapped, or too far from their mates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.discovery.clips import find_clips
from thetascope.model.discovery.strays import find_strays
from thetascope.model.reads.batch import UNMAPPED, USABLE, ReadBatch
from thetascope.model.reads.pileup import Window
from thetascope.model.reads.profile import LibraryProfile

# Bases. A guess at where a pair or a split read is more likely a chimera than a deletion or duplication.
LONGEST_JUMP = 1_000_000
# Clipped reads, and each sample's unmapped reads, that are offered at one place. A guess that bounds
# the time in deep samples.
LARGEST_POOL = 150


class ReadAddress(NamedTuple):
    sample: int
    """An index into the batches."""
    row: int


class UnmappedReads(NamedTuple):
    """Those of one sample, sorted by the start of their mates."""

    rows: Array
    mate_starts: Array


class Signals:
    """`clips` are sorted by position and direction, and then the longest first; `strays` by start."""

    def __init__(
        self, batches: Sequence[ReadBatch], profiles: Sequence[LibraryProfile], window: Window, contigs: Sequence[str]
    ) -> None:
        self.contigs = contigs
        self.batches = batches
        self.window = window
        self.longest_fragment = max(profile.longest_fragment for profile in profiles)
        self.size_deviation = max(max(profile.insert_sd) for profile in profiles)
        self.clips = sorted_clips(batches, window)
        self.strays = sorted_strays(batches, profiles)
        self._unmapped = [unmapped_reads(batch.reads) for batch in batches]
        # A search in one field of a record array would copy that field each time.
        self._clip_positions = self.clips["position"].copy()
        self._stray_starts = self.strays["start"].copy()

    def mates_beyond(self, position: int, direction: int) -> list[int]:
        """Where the mates start of the stray reads that head for `position` in this direction."""
        behind = position - direction * self.longest_fragment
        low, high = self._stray_starts.searchsorted(sorted((behind, position)))
        if low == high:
            return []
        strays = self.strays[low:high]
        return strays["mate_start"][strays["direction"] == direction].tolist()

    def clipped_near(self, position: int, distance: int) -> list[ReadAddress]:
        low, high = self._clip_positions.searchsorted((position - distance, position + distance))
        clips = self.clips[low:high][:LARGEST_POOL]
        return [ReadAddress(sample, row) for sample, row in clips[["sample", "row"]].tolist()]

    def unmapped_near(self, position: int) -> list[ReadAddress]:
        """Those whose mates start within a fragment's length."""
        span = (position - self.longest_fragment, position + self.longest_fragment)
        reads = []
        for sample, unmapped in enumerate(self._unmapped):
            low, high = unmapped.mate_starts.searchsorted(span)
            reads += [ReadAddress(sample, row) for row in unmapped.rows[low:high][:LARGEST_POOL].tolist()]
        return reads


def sorted_clips(batches: Sequence[ReadBatch], window: Window) -> Array:
    by_sample = [find_clips(batch, sample, window.codes, window.start) for sample, batch in enumerate(batches)]
    clips = np.concatenate(by_sample)
    return clips[np.lexsort((-clips["length"], clips["direction"], clips["position"]))]


def sorted_strays(batches: Sequence[ReadBatch], profiles: Sequence[LibraryProfile]) -> Array:
    by_sample = [
        find_strays(batch.reads, np.array(profile.insert_mean), np.array(profile.insert_sd))
        for batch, profile in zip(batches, profiles, strict=True)
    ]
    strays = np.concatenate(by_sample)
    strays = strays[np.abs(strays["excess"]) < LONGEST_JUMP]
    return strays[np.argsort(strays["start"], kind="stable")]


def unmapped_reads(reads: Array) -> UnmappedReads:
    """A file places an unmapped read at its mate's start."""
    rows = np.flatnonzero(reads["flag"] & UNMAPPED != 0)
    rows = rows[reads["excluded"][rows] == USABLE]
    return UnmappedReads(rows, reads["start"][rows])
