"""SNVSniffer's consensus of inserted or deleted sequences, by multiple ungapped alignment."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from thetascope.model.arrays import Array
from thetascope.model.reads.batch import decode, encode

# The search is cubic in the spread of the lengths and quadratic in the distinct sequences.
WIDEST_SPREAD = 30
MOST_SEQUENCES = 20


def common_sequences(sequences: Sequence[str]) -> dict[str, int]:
    """The distinct sequences and their reads, without those of a stray length.

    The likelihood score favours the shortest sequence, so one read with a shorter gap would outvote all others.
    """
    lengths = Counter(map(len, sequences))
    usual, most = lengths.most_common(1)[0]
    kept = {length for length, count in lengths.items() if 2 * count > most and abs(length - usual) <= WIDEST_SPREAD}
    return dict(Counter(sequence for sequence in sequences if len(sequence) in kept).most_common(MOST_SEQUENCES))


def consensus(sequences: Mapping[str, int]) -> str:
    """Algorithm 1 of the paper, on distinct sequences with their counts. Among equal scores the longer wins."""
    if len(sequences) == 1:
        return next(iter(sequences))
    best = ""
    best_rank = (-np.inf, 0)
    for length in range(min(map(len, sequences)), max(map(len, sequences)) + 1):
        windows = [
            (sliding_window_view(encode(sequence), length), count)
            for sequence, count in sequences.items()
            if len(sequence) >= length
        ]
        for seed in (seed for substrings, _ in windows for seed in substrings):
            frequencies = align_to_seed(seed, windows) / sum(sequences.values())
            rank = (round(mean_weight(frequencies), 9), length)
            if rank > best_rank:
                best = decode(frequencies.argmax(axis=1).astype(np.uint8))
                best_rank = rank
    return best


def align_to_seed(seed: Array, windows: list[tuple[Array, int]]) -> Array:
    """Counts by column and base, of each sequence's substring that is most like the seed."""
    counts = np.zeros((len(seed), 5))
    for substrings, count in windows:
        counts[np.arange(len(seed)), substrings[(substrings == seed).sum(axis=1).argmax()]] += count
    return counts


def mean_weight(frequencies: Array) -> float:
    """The mean over columns of the consensus base's weight (equation 12). Equation 13 is its logarithm."""
    return float(np.log2(4 * frequencies.max(axis=1)).mean())
