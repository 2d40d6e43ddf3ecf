"""Builds haplotypes: splices alleles into a sequence, and cuts windows around their breakpoints.

The evidence and the pictures both come through here. Neither ever holds a whole haplotype, so an allele of any length
costs the same.
"""

from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, reverse_complement
from thetascope.model.inputs.spans import Span, merge_spans
from thetascope.model.reads.batch import encode

Letters = Callable[[int, int], str]
"""(start, end) -> the bases of a sequence there, as far as it reaches."""


class Windows(NamedTuple):
    """Stretches of a sequence: the i-th begins at `starts[i]` and holds `codes[offsets[i] : offsets[i + 1]]`."""

    starts: Array
    offsets: Array
    codes: Array


def leaves_at(allele: Allele) -> int:
    """The position up to which the allele's haplotype follows the sequence. A duplication runs on to its end."""
    return allele.end if allele.duplicated else allele.start


def resumes_at(allele: Allele) -> int:
    """The position from which the allele's haplotype follows the sequence again. A duplication jumps back."""
    return allele.start if allele.duplicated else allele.end


def splice(source: Letters, alleles: Iterable[Allele], start: int, end: int) -> str:
    """The bases [start, end) of the haplotype that the alleles make of `source`. They must not overlap."""
    pieces = []
    covered = 0  # The haplotype is dealt with up to here.
    growth = 0  # How far the alleles so far have moved the source.
    for allele in sorted(alleles, key=lambda allele: (allele.start, resumes_at(allele))):
        junction = leaves_at(allele) + growth
        pieces.append(moved_letters(source, max(start, covered), min(end, junction), growth))
        pieces.append(new_letters(source, allele, max(0, start - junction), max(0, end - junction)))
        covered = junction + new_length(allele)
        growth += allele.growth
    pieces.append(moved_letters(source, max(start, covered), end, growth))
    return "".join(pieces)


def new_length(allele: Allele) -> int:
    """Of what lies between `leaves_at` and `resumes_at` on the allele's haplotype."""
    return allele.length if allele.inverted else len(allele.inserted)


def new_letters(source: Letters, allele: Allele, start: int, end: int) -> str:
    """The part [start, end) of those bases."""
    if not allele.inverted:
        return allele.inserted[start:end]
    end = min(end, allele.length)
    return reverse_complement(source(allele.end - end, allele.end - start)) if start < end else ""


def moved_letters(source: Letters, start: int, end: int, shift: int) -> str:
    """The bases [start, end) of the source, once it has been moved `shift` places to the right."""
    return source(start - shift, end - shift) if start < end else ""


def spans_around(breakpoints: Iterable[Span], flank: int) -> list[Span]:
    """What lies within `flank` bases of a breakpoint. Each breakpoint is given as the span in which it may lie."""
    return merge_spans([(start - flank, end + flank) for start, end in breakpoints])


def cut_windows(source: Letters, spans: list[Span]) -> Windows:
    pieces = [source(start, end) for start, end in spans]
    starts = [start for start, _ in spans]
    offsets = list(accumulate(map(len, pieces), initial=0))
    return Windows(np.array(starts, np.int64), np.array(offsets, np.int64), encode("".join(pieces)))
