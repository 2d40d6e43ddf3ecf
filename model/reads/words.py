"""Stretches of bases long enough that two sequences seldom share one by chance."""

WORD = 12
"""In bases. Two sequences with 50 words each share one about once in 7,000 times (4^12 / 50^2)."""


def words_of(bases: str) -> set[str]:
    words = (bases[first : first + WORD] for first in range(len(bases) - WORD + 1))
    return {word for word in words if "N" not in word}
