"""The consensus of reads that leave the reference at one place, grown outward by the reads that overlap it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.reads.batch import UNKNOWN_BASE

SEED = 13
SEEDS_TRIED = 4
HIGHEST_MISMATCH_SHARE = 0.08
LONGEST_ASSEMBLY = 1200


class Piece(NamedTuple):
    """Part of a read, placed on the consensus."""

    offset: int
    bases: Array
    qualities: Array


def consensus(pieces: Sequence[Piece]) -> Array:
    """The base with the most quality at each place. Some piece must start at 0."""
    if len(pieces) == 1:
        return np.ascontiguousarray(pieces[0].bases)
    places = np.concatenate([np.arange(piece.offset, piece.offset + len(piece.bases)) for piece in pieces])
    cells = places * (UNKNOWN_BASE + 1) + np.concatenate([piece.bases for piece in pieces])
    qualities = np.concatenate([piece.qualities for piece in pieces])
    votes = np.bincount(cells, qualities + 1, (places.max() + 1) * (UNKNOWN_BASE + 1))
    return votes.reshape(-1, UNKNOWN_BASE + 1).argmax(axis=1).astype(np.uint8)


def extensions(pieces: list[Piece], pool: list[Piece], anchor: int) -> Iterator[Array]:
    """Ever longer sequences. A read joins by a seed from the sequence's end, beyond its first `anchor` bases."""
    sequence = consensus(pieces)
    while pool and len(sequence) < LONGEST_ASSEMBLY:
        placed = [place(read, sequence, anchor) for read in pool]
        pool = [read for read, piece in zip(pool, placed, strict=True) if piece is None]
        pieces = pieces + [piece for piece in placed if piece]
        longer = consensus(pieces)
        if len(longer) == len(sequence):
            return
        sequence = longer
        yield sequence


def place(read: Piece, sequence: Array, anchor: int) -> Piece | None:
    text = read.bases.tobytes()
    for seed_start in range(len(sequence) - SEED, anchor - 1, -SEED // 2)[:SEEDS_TRIED]:
        found = text.find(sequence[seed_start : seed_start + SEED].tobytes())
        if found < 0:
            continue
        skipped = max(0, found - seed_start)
        piece = Piece(seed_start - found + skipped, read.bases[skipped:], read.qualities[skipped:])
        overlap = min(len(piece.bases), len(sequence) - piece.offset)
        mismatches = np.count_nonzero(piece.bases[:overlap] != sequence[piece.offset :][:overlap])
        return piece if mismatches <= HIGHEST_MISMATCH_SHARE * overlap else None
    return None
