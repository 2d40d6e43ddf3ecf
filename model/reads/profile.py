"""What a sample's library looks like: read length, insert sizes, and what the aligner writes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.reads.batch import DELETION, INSERTION, MATE_REVERSE, PAIRED, REVERSE, ReadBatch
from thetascope.model.reads.walk import is_aligned

LONGEST_INSERT = 2000
INSERT_BIN = 10
LONGEST_MODELLED_READ = 400
FEWEST_PAIRS = 20
# With fewer reads than this, the longest clip seen says little of what the aligner can do.
ENOUGH_FOR_CLIPS = 50_000
USUAL_ANCHOR = 30
# The density of a chimeric or misplaced pair at any one length.
STRAY_DENSITY = 1e-8
WIDE_SHARE, WIDE_FACTOR = 0.01, 2.0
PAIRS_PER_NORMAL_PRIOR = 200


class ProfileTally(NamedTuple):
    read_lengths: Array
    insert_sizes: Array
    """[library, size]"""
    longest: Array
    """Insertion, deletion and soft clip."""
    paired: int

    def plus(self, other: "ProfileTally") -> "ProfileTally":
        return ProfileTally(
            self.read_lengths + other.read_lengths,
            self.insert_sizes + other.insert_sizes,
            np.maximum(self.longest, other.longest),
            self.paired + other.paired,
        )


def tally_profile(batch: ReadBatch, library_count: int) -> ProfileTally:
    reads = batch.reads[is_aligned(batch.reads)]
    sizes = reads["template_length"]
    faces_mate = (reads["flag"] & (REVERSE | MATE_REVERSE) == MATE_REVERSE) & (sizes > 0) & (sizes < LONGEST_INSERT)
    cells = reads["library"][faces_mate].astype(int) * LONGEST_INSERT + sizes[faces_mate]
    gaps = [
        batch.cigars["length"][batch.cigars["operation"] == operation].max(initial=0)
        for operation in (INSERTION, DELETION)
    ]
    return ProfileTally(
        np.bincount(np.minimum(reads["length"], LONGEST_INSERT), minlength=LONGEST_INSERT + 1),
        np.bincount(cells, minlength=library_count * LONGEST_INSERT).reshape(library_count, -1),
        np.array([*gaps, np.maximum(reads["left_clip"], reads["right_clip"]).max(initial=0)]),
        int(np.count_nonzero(reads["flag"] & PAIRED)),
    )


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
        read_length = quantile(tally.read_lengths, 0.95) if seen else 150
        pooled = tally.insert_sizes.sum(axis=0)
        histograms = [own if own.sum() >= FEWEST_PAIRS else pooled for own in tally.insert_sizes]
        moments = [robust_moments(histogram) for histogram in histograms]
        insertion, deletion, clip = tally.longest.tolist()
        return cls(
            seen,
            read_length,
            round(tally.paired / max(1, seen), 4),
            insertion,
            deletion,
            clip if seen >= ENOUGH_FOR_CLIPS else max(clip, read_length - USUAL_ANCHOR),
            libraries,
            [mean for mean, _ in moments],
            [deviation for _, deviation in moments],
            [np.trim_zeros(histogram.reshape(-1, INSERT_BIN).sum(axis=1), "b").tolist() for histogram in histograms],
        )

    @property
    def has_pairs(self) -> bool:
        return self.insert_mean[0] > 0

    @cached_property
    def modelled_length(self) -> int:
        """Longer reads are cut to this many bases around the variant."""
        return min(self.read_length + 10, LONGEST_MODELLED_READ)

    @cached_property
    def longest_fragment(self) -> int:
        sizes = (mean + 5 * deviation for mean, deviation in zip(self.insert_mean, self.insert_sd, strict=True))
        return int(min(LONGEST_INSERT, max(self.modelled_length, *sizes)))

    @cached_property
    def insert_density(self) -> Array:
        """[library, size]: the smoothed histogram, shrunk toward a normal density, with heavy tails (f)."""
        sizes = np.arange(LONGEST_INSERT)
        density = np.full((len(self.libraries), LONGEST_INSERT), STRAY_DENSITY)
        for library, counts in enumerate(self.insert_histogram if self.has_pairs else []):
            mean, deviation, pairs = self.insert_mean[library], self.insert_sd[library], sum(counts)
            # The far pairs may be those of one deletion, so only their number is learned, not their sizes.
            counts = counts[: self.longest_fragment // INSERT_BIN + 1]
            density[library] += (pairs - sum(counts)) / pairs / LONGEST_INSERT
            centres = (np.arange(len(counts)) + 0.5) * INSERT_BIN - 0.5
            bandwidth = max(0.6 * INSERT_BIN, deviation * pairs**-0.2)
            smoothed = (normal_density(sizes[:, None], centres, bandwidth) * counts).sum(axis=1)
            prior = PAIRS_PER_NORMAL_PRIOR * normal_density(sizes, mean, deviation)
            density[library] += (1 - WIDE_SHARE) * (smoothed + prior) / (pairs + PAIRS_PER_NORMAL_PRIOR)
            density[library] += WIDE_SHARE * normal_density(sizes, mean, WIDE_FACTOR * deviation)
        return density


def quantile(histogram: Array, share: float) -> int:
    return int(np.searchsorted(np.cumsum(histogram), share * histogram.sum()))


def robust_moments(histogram: Array) -> tuple[float, float]:
    """Mean and standard deviation, without the pairs that lie far beyond the quartiles."""
    if histogram.sum() < FEWEST_PAIRS:
        return 0.0, 0.0
    low, high = quantile(histogram, 0.25), quantile(histogram, 0.75)
    sizes = np.arange(len(histogram))
    weights = histogram * ((sizes >= low - 3 * (high - low)) & (sizes <= high + 3 * (high - low)))
    mean = np.average(sizes, weights=weights)
    deviation = np.sqrt(np.average((sizes - mean) ** 2, weights=weights))
    return round(float(mean), 1), round(max(float(deviation), INSERT_BIN / 2), 1)


def normal_density(values: Array, mean: Any, deviation: float) -> Array:
    return np.exp(-0.5 * np.minimum(((values - mean) / deviation) ** 2, 200)) / (deviation * np.sqrt(2 * np.pi))
