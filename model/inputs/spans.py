"""Half-open stretches of one contig."""

from collections.abc import Iterable

Span = tuple[int, int]

CONTIG_SPAN = 1 << 40
"""A *place* in the genome is a contig's number times this, plus the position. No two contigs' places are near."""


def merge_spans(spans: Iterable[Span], gap: int = 0) -> list[Span]:
    """Sort the spans, drop the empty ones, and join those that are at most `gap` apart."""
    merged: list[Span] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if merged and start <= merged[-1][1] + gap:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def clip_spans(spans: Iterable[Span], low: int, high: int) -> list[Span]:
    return [(max(start, low), min(end, high)) for start, end in spans if max(start, low) < min(end, high)]
