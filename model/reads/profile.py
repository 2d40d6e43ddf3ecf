"""What a sample's library looks like: read length, insert sizes, and what the aligner writes."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.reads.batch import DELETION, INSERTION, MATE_REVERSE, PAIRED, REVERSE, ReadBatch
from thetascope.model.reads.inserts import (
    FEWEST_PAIRS,
    LONGEST_INSERT,
    STRAY_DENSITY,
    bin_sizes,
    quantile,
    robust_moments,
    size_density,
)
from thetascope.model.reads.walk import is_aligned

# A guess: a high quantile passes over trimmed reads, and over a few very long ones.
READ_LENGTH_QUANTILE = 0.95
# Bases. It stands in where no read was seen.
USUAL_READ_LENGTH = 150
# Bases. Guesses: the room for reads a little longer than that quantile, and a bound on the time to realign one.
READ_LENGTH_MARGIN = 10
LONGEST_MODELLED_READ = 400
# Standard deviations above the mean. A normal density leaves 3 pairs in 10 million beyond them.
FRAGMENT_REACH = 5
# A guess: with fewer reads than this, the longest clip seen says little of what the aligner can do.
ENOUGH_FOR_CLIPS = 50_000
# Bases that an aligner is then taken to need to place a read. A guess that affects long indels only.
USUAL_ANCHOR = 30


class ProfileTally(NamedTuple):
    read_lengths: Array
    """[length]"""
    insert_sizes: Array
    """[library, size]"""
    longest_insertion: int
    longest_deletion: int
    longest_clip: int
    paired: int

    def plus(self, other: "ProfileTally") -> "ProfileTally":
        return ProfileTally(
            self.read_lengths + other.read_lengths,
            self.insert_sizes + other.insert_sizes,
            max(self.longest_insertion, other.longest_insertion),
            max(self.longest_deletion, other.longest_deletion),
            max(self.longest_clip, other.longest_clip),
            self.paired + other.paired,
        )


def tally_profile(batch: ReadBatch, library_count: int) -> ProfileTally:
    reads = batch.reads[is_aligned(batch.reads)]
    lengths = np.minimum(reads["length"], LONGEST_INSERT)
    clips = np.maximum(reads["left_clip"], reads["right_clip"])
    return ProfileTally(
        read_lengths=np.bincount(lengths, minlength=LONGEST_INSERT + 1),
        insert_sizes=tally_insert_sizes(reads, library_count),
        longest_insertion=longest_part(batch.cigars, INSERTION),
        longest_deletion=longest_part(batch.cigars, DELETION),
        longest_clip=int(clips.max(initial=0)),
        paired=int(np.count_nonzero(reads["flag"] & PAIRED)),
    )


def tally_insert_sizes(reads: Array, library_count: int) -> Array:
    """[library, size]: the pairs whose mates face each other, each counted at its left read."""
    sizes = reads["template_length"]
    faces_mate = reads["flag"] & (REVERSE | MATE_REVERSE) == MATE_REVERSE
    counted = faces_mate & (sizes > 0) & (sizes < LONGEST_INSERT)
    cells = reads["library"][counted].astype(int) * LONGEST_INSERT + sizes[counted]
    counts = np.bincount(cells, minlength=library_count * LONGEST_INSERT)
    return counts.reshape(library_count, LONGEST_INSERT)


def longest_part(cigars: Array, operation: int) -> int:
    return int(cigars["length"][cigars["operation"] == operation].max(initial=0))


@dataclass(frozen=True)
class LibraryProfile:
    """The lists hold one entry per library. Without enough pairs, `insert_mean` and `insert_sd` are 0."""

    reads_seen: int
    read_length: int
    paired_share: float
    longest_insertion: int
    longest_deletion: int
    longest_clip: int
    libraries: list[str]
    insert_mean: list[float]
    insert_sd: list[float]
    insert_histogram: list[list[int]]
    """Pairs per INSERT_BIN bases."""

    @classmethod
    def estimate(cls, tally: ProfileTally, libraries: list[str]) -> "LibraryProfile":
        seen = int(tally.read_lengths.sum())
        read_length = quantile(tally.read_lengths, READ_LENGTH_QUANTILE) if seen else USUAL_READ_LENGTH
        longest_clip = tally.longest_clip
        if seen < ENOUGH_FOR_CLIPS:
            longest_clip = max(longest_clip, read_length - USUAL_ANCHOR)
        pooled = tally.insert_sizes.sum(axis=0)
        histograms = [own if own.sum() >= FEWEST_PAIRS else pooled for own in tally.insert_sizes]
        moments = [robust_moments(histogram) for histogram in histograms]
        return cls(
            reads_seen=seen,
            read_length=read_length,
            paired_share=round(tally.paired / max(1, seen), 4),
            longest_insertion=tally.longest_insertion,
            longest_deletion=tally.longest_deletion,
            longest_clip=longest_clip,
            libraries=libraries,
            insert_mean=[mean for mean, _ in moments],
            insert_sd=[deviation for _, deviation in moments],
            insert_histogram=[bin_sizes(histogram) for histogram in histograms],
        )

    @property
    def has_pairs(self) -> bool:
        return self.insert_mean[0] > 0

    @cached_property
    def modelled_length(self) -> int:
        """Longer reads are cut to this many bases around the variant."""
        return min(self.read_length + READ_LENGTH_MARGIN, LONGEST_MODELLED_READ)

    @cached_property
    def longest_fragment(self) -> int:
        moments = zip(self.insert_mean, self.insert_sd, strict=True)
        longest = max(mean + FRAGMENT_REACH * deviation for mean, deviation in moments)
        return int(min(LONGEST_INSERT, max(self.modelled_length, longest)))

    @cached_property
    def insert_density(self) -> Array:
        """[library, size]: f of `size_density`. Without pairs, all sizes are alike."""
        if not self.has_pairs:
            return np.full((len(self.libraries), LONGEST_INSERT), STRAY_DENSITY)
        libraries = zip(self.insert_histogram, self.insert_mean, self.insert_sd, strict=True)
        return np.array(
            [size_density(binned, mean, deviation, self.longest_fragment) for binned, mean, deviation in libraries]
        )
