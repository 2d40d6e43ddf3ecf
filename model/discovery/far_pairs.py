"""Pairs that no deletion or duplication nearby explains: the mate lies on another contig or strand, or very far."""

from collections.abc import Iterator, Sequence

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.junction import LEFTWARD, RIGHTWARD, Breakend, Junction
from thetascope.model.discovery.strays import FEWEST_PAIRS, LONGEST_JUMP, LOWEST_MAPQ, split_at_steps
from thetascope.model.reads.batch import MATE_REVERSE, MATE_UNMAPPED, REVERSE
from thetascope.model.reads.walk import is_aligned

FAR_PAIR = np.dtype(
    [
        ("start", "i8"),  # the aligned span of one of its reads
        ("end", "i8"),
        ("direction", "i8"),  # that read's heading
        ("mate_contig", "i8"),  # an index into the reference's contigs
        ("mate_start", "i8"),
        ("mate_end", "i8"),  # if it is as long as the read
        ("mate_direction", "i8"),
        ("name_hash", "u8"),
    ]
)


def find_far_pairs(reads: Array, own_contig: int) -> Array:
    """One FAR_PAIR for each well-placed read with such a mate."""
    flags = reads["flag"]
    mate_starts = reads["mate_start"]
    shares_strand = (flags & REVERSE != 0) == (flags & MATE_REVERSE != 0)
    is_odd = shares_strand | (np.abs(mate_starts - reads["start"]) >= LONGEST_JUMP)
    is_far = (reads["far_mate_contig"] >= 0) | (is_odd & (mate_starts >= 0) & (flags & MATE_UNMAPPED == 0))
    far = reads[is_far]
    far = far[is_aligned(far) & (far["mapq"] >= LOWEST_MAPQ)]

    pairs = np.empty(len(far), FAR_PAIR)
    for field in ("start", "end", "name_hash"):
        pairs[field] = far[field]
    pairs["direction"] = np.where(far["flag"] & REVERSE, LEFTWARD, RIGHTWARD)
    pairs["mate_contig"] = np.where(far["far_mate_contig"] >= 0, far["far_mate_contig"], own_contig)
    pairs["mate_start"] = far["far_mate_start"]
    pairs["mate_end"] = far["far_mate_start"] + far["length"]
    pairs["mate_direction"] = np.where(far["flag"] & MATE_REVERSE, LEFTWARD, RIGHTWARD)
    return pairs


def agreeing_pairs(pairs: Array, reach: int) -> Iterator[Array]:
    """Groups whose reads, and whose mates, head the same way from within `reach`, a fragment's length."""
    ways = ("direction", "mate_direction", "mate_contig")
    groups = [pairs[np.lexsort([pairs[field] for field in ("start", *reversed(ways))])]]
    for field, largest_step in (*((way, 0) for way in ways), ("start", reach // 2)):
        groups = [part for group in groups for part in split_at_steps(group, field, largest_step, FEWEST_PAIRS)]
    for group in groups:
        by_mate = group[np.argsort(group["mate_start"], kind="stable")]
        for part in split_at_steps(by_mate, "mate_start", reach // 2, FEWEST_PAIRS):
            if max(np.ptp(part["start"]), np.ptp(part["mate_start"])) < reach:
                yield part


def estimate_junction(pairs: Array, contig: str, contigs: Sequence[str], mean_size: float) -> tuple[Junction, int]:
    """The junction that gives agreeing pairs the usual size on average, and the bases that lie beyond all their reads.

    Those are shared evenly between the two sides.
    """
    first, own_part = outermost(contig, pairs["start"], pairs["end"], int(pairs["direction"][0]))
    mate_contig = contigs[pairs["mate_contig"][0]]
    second, mate_part = outermost(mate_contig, pairs["mate_start"], pairs["mate_end"], int(pairs["mate_direction"][0]))
    uncovered = max(0, round(mean_size - own_part - mate_part))
    return Junction(first.advanced(uncovered // 2), second.advanced(uncovered // 2)), uncovered


def outermost(contig: str, starts: Array, ends: Array, direction: int) -> tuple[Breakend, float]:
    """The cut just beyond all these reads, and its mean distance from where their fragments begin."""
    if direction == RIGHTWARD:
        return Breakend(contig, int(ends.max()), direction), float(ends.max() - starts.mean())
    return Breakend(contig, int(starts.min()), direction), float(ends.mean() - starts.min())
