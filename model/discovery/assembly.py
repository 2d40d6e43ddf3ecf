"""The consensus of reads that leave the reference at one place, grown outward by the reads that overlap it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.reads.batch import LETTERS

# Bases that must match exactly to place a read. By chance, a read of 150 holds a given seed about once
# in 500,000 (4^13 / 138).
SEED = 13
# Seeds from the sequence's end, and the bases between their starts. Guesses: half a seed apart, some of
# them avoid a wrong base near that end.
SEEDS_TRIED = 4
SEED_SPACING = 7
# Of the bases in which a read overlaps the sequence. A guess: above the errors of a poor read, and below
# the differences of one that shares only the seed.
HIGHEST_MISMATCH_SHARE = 0.08
# Bases. A guess that bounds the time. Unmapped mates reach only a fragment's length into an insertion.
LONGEST_ASSEMBLY = 1200


class PlacedRead(NamedTuple):
    """A read, or a part of one, that begins at `offset` of the consensus."""

    offset: int
    bases: Array
    qualities: Array


def consensus(reads: Sequence[PlacedRead]) -> Array:
    """At each place, the base with the highest Σ (quality + 1). Some read must begin at 0."""
    if len(reads) == 1:
        return np.ascontiguousarray(reads[0].bases)
    places = np.concatenate([np.arange(read.offset, read.offset + len(read.bases)) for read in reads])
    bases = np.concatenate([read.bases for read in reads])
    # The 1 lets a base of quality 0 win over those that no read shows.
    weights = np.concatenate([read.qualities for read in reads]) + 1
    length = places.max() + 1
    cells = np.ravel_multi_index((places, bases), (length, len(LETTERS)))
    votes = np.bincount(cells, weights, length * len(LETTERS)).reshape(length, len(LETTERS))
    return votes.argmax(axis=1).astype(np.uint8)


def extensions(reads: list[PlacedRead], pool: list[PlacedRead], anchor: int) -> Iterator[Array]:
    """Ever longer consensus sequences, as the reads of the `pool` find their places beside `reads`.

    The first `anchor` bases are the reference's, and place no read.
    """
    sequence = consensus(reads)
    while pool and len(sequence) < LONGEST_ASSEMBLY:
        attempts = [place(read, sequence, anchor) for read in pool]
        pool = [read for read, placed in zip(pool, attempts, strict=True) if placed is None]
        reads = reads + [placed for placed in attempts if placed is not None]
        longer = consensus(reads)
        if len(longer) == len(sequence):
            return
        sequence = longer
        yield sequence


def place(read: PlacedRead, sequence: Array, anchor: int) -> PlacedRead | None:
    """Place the read by the last seed of the sequence that it holds, if the rest agrees too."""
    read_bytes = read.bases.tobytes()
    seed_starts = range(len(sequence) - SEED, anchor - 1, -SEED_SPACING)
    for seed_start in seed_starts[:SEEDS_TRIED]:
        seed = sequence[seed_start : seed_start + SEED]
        start_in_read = read_bytes.find(seed.tobytes())
        if start_in_read < 0:
            continue
        offset = seed_start - start_in_read
        overhang = max(0, -offset)
        placed = PlacedRead(offset + overhang, read.bases[overhang:], read.qualities[overhang:])
        return placed if agrees(placed, sequence) else None
    return None


def agrees(read: PlacedRead, sequence: Array) -> bool:
    under_read = sequence[read.offset : read.offset + len(read.bases)]
    overlap = len(under_read)
    mismatches = int(np.count_nonzero(read.bases[:overlap] != under_read))
    return mismatches <= HIGHEST_MISMATCH_SHARE * overlap
