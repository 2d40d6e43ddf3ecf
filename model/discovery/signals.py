"""The reads of all samples that hint at a long variant: clipped, unmapped, or too far from their mates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.discovery.clips import Clip, find_clips
from thetascope.model.discovery.far_pairs import find_far_pairs
from thetascope.model.discovery.strays import LONGEST_JUMP, find_strays
from thetascope.model.reads.batch import UNMAPPED, USABLE, ReadBatch
from thetascope.model.reads.pileup import Window
from thetascope.model.reads.profile import LibraryProfile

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
    """`clips` are sorted by position and direction, and then the longest first; `strays` and `far_pairs` by start."""

    def __init__(
        self,
        batches: Sequence[ReadBatch],
        profiles: Sequence[LibraryProfile],
        window: Window,
        contigs: Sequence[str],
        depth: Array,
    ) -> None:
        self.contigs = contigs or [window.contig]
        self.contig_number = self.contigs.index(window.contig)
        self.batches = batches
        self.window = window
        self._depth = depth
        self._records = [batch.reads.view(np.recarray) for batch in batches]
        self.longest_fragment = max(profile.longest_fragment for profile in profiles)
        self.size_deviation = max(max(profile.insert_sd) for profile in profiles)
        self.mean_size = max(max(profile.insert_mean) for profile in profiles)
        self.clips = sorted_clips(batches, window)
        self.strays = sorted_strays(batches, profiles)
        far_pairs = np.concatenate([find_far_pairs(batch.reads, self.contig_number) for batch in batches])
        self.far_pairs = far_pairs[np.argsort(far_pairs["start"], kind="stable")]
        self._unmapped = [unmapped_reads(batch.reads) for batch in batches]
        # A search in one field of a record array would copy that field each time.
        self._clip_positions = self.clips["position"].copy()
        self._stray_starts = self.strays["start"].copy()
        self._far_starts = self.far_pairs["start"].copy()

    def mates_beyond(self, position: int, direction: int) -> list[int]:
        """Where the mates start of the stray reads that head for `position` in this direction."""
        return self._heading_for(position, direction, self.strays, self._stray_starts)["mate_start"].tolist()

    def far_pairs_toward(self, position: int, direction: int) -> Array:
        return self._heading_for(position, direction, self.far_pairs, self._far_starts)[:LARGEST_POOL]

    def _heading_for(self, position: int, direction: int, pairs: Array, starts: Array) -> Array:
        behind = position - direction * self.longest_fragment
        low, high = starts.searchsorted(sorted((behind, position)))
        near = pairs[low:high]
        return near[near["direction"] == direction] if low < high else near

    def depth_at(self, position: int) -> int:
        """On the deeper side of this boundary. Clipped reads lie on one side only."""
        site = min(max(position - self.window.start, 1), len(self._depth))
        return int(self._depth[site - 1 : site + 1].max())

    def read_of(self, clip: Clip) -> Any:
        """With its fields as attributes too, as kernels' steps want them."""
        return self._records[clip.sample][clip.row]

    def names_of(self, clips: Sequence[Clip]) -> frozenset[int]:
        return frozenset(int(self.read_of(clip)["name_hash"]) for clip in clips)

    def uncertainty(self, uncovered: int) -> int:
        """In bases to either side, of a breakpoint in the middle of a stretch that no read of its pairs covers."""
        return uncovered // 2 + round(self.size_deviation)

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
