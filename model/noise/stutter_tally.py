"""Finds the reference's repeats, and counts the reads that span each and those that slipped in it."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.context import LONGEST_UNIT, SHORTEST_REPEAT
from thetascope.model.reads.batch import UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.pileup import Pileup, Window
from thetascope.model.reads.walk import is_aligned

UNIT_CLASSES = 3
"""Units of one base, of two, and of more."""
# Copies. Longer repeats share the rate of this length. A guess at where few short reads still span one.
MOST_COPIES = 30
# Bases that a read must have on each side of a repeat. Aligners clip or mismatch an indel that lies near
# a read's end, so such a read could not show its slip. The distance is a guess.
FLANK = 8
# Spanning reads that a repeat needs. A guess: in fewer, a variant cannot be told from a slip.
FEWEST_SPANNING_READS = 5
# Of a window, for each length. Nearly every base begins a short run, and so many tell a rate that matters.
MOST_SHORT_RUNS = 2000

REPEAT_SITE = np.dtype(
    [
        ("unit_class", "i1"),
        ("copies", "i1"),
        ("reads", "i4"),  # that span the repeat
        ("losses", "i4"),  # those of them that lack one unit
        ("gains", "i4"),  # and those that have one more
    ]
)


class Repeats(NamedTuple):
    """The perfect repeats of one unit length, as sorted, half-open spans."""

    unit_length: int
    starts: Array
    ends: Array


def unit_class_of(unit_length: int) -> int:
    return min(unit_length, UNIT_CLASSES) - 1


def find_repeats(codes: Array) -> list[Repeats]:
    """By unit length, as indexes into `codes`.

    n copies of a unit of u bases are a run of u × (n − 1) bases that each recur u bases later.
    """
    repeats = []
    is_taken = np.zeros(len(codes), bool)
    for unit_length in range(1, LONGEST_UNIT + 1):
        later = codes[unit_length:]
        recurs = (codes[:-unit_length] == later) & (later != UNKNOWN_BASE)
        starts, ends = long_runs(recurs, unit_length * (SHORTEST_REPEAT[unit_length] - 1))
        # A run of A is also one of AA, and counts only under its shortest unit.
        is_new = ~is_taken[starts]
        is_taken[starts] = True
        repeats.append(Repeats(unit_length, starts[is_new], ends[is_new] + unit_length))
    return repeats


def long_runs(mask: Array, shortest: int) -> tuple[Array, Array]:
    """The starts and ends of the runs of at least `shortest` true values."""
    # Short runs are far too many to list, so first mark where `shortest` true values begin.
    begins_enough = mask[: max(0, len(mask) - shortest + 1)].copy()
    for shift in range(1, shortest):
        begins_enough &= mask[shift:][: len(begins_enough)]
    edges = np.flatnonzero(np.diff(begins_enough, prepend=False, append=False))
    starts, ends_of_marks = edges.reshape(-1, 2).T
    return starts, ends_of_marks + shortest - 1


def find_short_runs(codes: Array, depth: Array) -> Repeats:
    """The covered runs of one base that are too short to be repeats; of each length, the first MOST_SHORT_RUNS."""
    edges = np.flatnonzero(np.diff(codes, prepend=-1, append=-1))
    starts = edges[:-1]
    is_covered = (depth[starts] >= FEWEST_SPANNING_READS) & (codes[starts] != UNKNOWN_BASE)
    lengths = np.diff(edges)
    of_lengths = [np.flatnonzero(is_covered & (lengths == length)) for length in range(1, SHORTEST_REPEAT[1])]
    chosen = np.sort(np.concatenate([runs[:MOST_SHORT_RUNS] for runs in of_lengths]))
    return Repeats(1, starts[chosen], edges[chosen + 1])


def tally_stutter(batch: ReadBatch, window: Window, pileup: Pileup) -> Array:
    """One REPEAT_SITE for each repeat and short run of the window that enough reads span."""
    reads = batch.reads
    is_counted = is_aligned(reads) & (reads["mapq"] > 0) & (reads["end"] > reads["start"])
    read_starts = reads["start"][is_counted]
    read_ends = np.sort(reads["end"][is_counted])
    parts = []
    for unit_length, starts, ends in (*find_repeats(window.codes), find_short_runs(window.codes, pileup.depth)):
        repeats = Repeats(unit_length, starts + window.start, ends + window.start)
        sites = np.zeros(len(starts), REPEAT_SITE)
        sites["unit_class"] = unit_class_of(unit_length)
        sites["copies"] = np.minimum((ends - starts) // unit_length, MOST_COPIES)
        sites["reads"] = count_spanning(repeats, read_starts, read_ends)
        sites["losses"] = count_slips(repeats, -unit_length, pileup.gaps, reads)
        sites["gains"] = count_slips(repeats, unit_length, pileup.gaps, reads)
        needed = np.maximum(FEWEST_SPANNING_READS, sites["losses"] + sites["gains"])
        parts.append(sites[sites["reads"] >= needed])
    return np.concatenate(parts)


def count_spanning(repeats: Repeats, read_starts: Array, read_ends: Array) -> Array:
    """[repeat]: the reads that start before its left flank, less those that end before its right one does.

    Both arrays are sorted. The count is too low by the reads that lie wholly inside the flanked repeat.
    """
    start_in_time = np.searchsorted(read_starts, repeats.starts - FLANK, "right")
    end_too_soon = np.searchsorted(read_ends, repeats.ends + FLANK)
    return start_in_time - end_too_soon


def count_slips(repeats: Repeats, growth: int, gaps: Array, reads: Array) -> Array:
    """[repeat]: the spanning reads with a gap of this growth. Gaps are left-aligned, so it lies at the start."""
    gaps = gaps[gaps["growth"] == growth]
    gaps = gaps[np.isin(gaps["position"], repeats.starts)]
    repeat_of_gap = np.searchsorted(repeats.starts, gaps["position"])
    read_of_gap = reads[gaps["row"]]
    has_left_flank = read_of_gap["start"] <= repeats.starts[repeat_of_gap] - FLANK
    has_right_flank = read_of_gap["end"] >= repeats.ends[repeat_of_gap] + FLANK
    return np.bincount(repeat_of_gap[has_left_flank & has_right_flank], minlength=len(repeats.starts))
