"""The haplotypes that reads are compared with at one allele, in local coordinates.

Only the neighbourhoods of the breakpoints are kept, joined end to end, so a deletion of any length costs the same.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Fetch, fetch_padded
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.inputs.spans import Span, merge_spans
from thetascope.model.reads.batch import encode

NO_RIVAL = 0
"""The first background: the reference."""
WITHOUT, WITH = range(2)
"""The two haplotypes of a background: without the allele, and with it."""

SHIFTS = 5
HAPLOTYPE = np.dtype(
    [("junction", "i8"), ("edit_ends", "i8", 2), ("edit_growths", "i8", 2), ("shifts", "i8", SHIFTS), ("same_as", "i8")]
)
"""`junction` is where the allele would start. `shifts` are the ways a read's reference position may have moved."""

Edit = tuple[int, int, str]
NO_EDIT: Edit = (0, 0, "")


class Site(NamedTuple):
    """Haplotype 2k is background k (the reference, then each rival), and 2k + 1 is that background with the allele.

    A rival that cannot share a haplotype with the allele has the allele alone as its second: `same_as` is then 1.
    """

    sequences: Array
    haplotypes: Array
    segments: Array
    """[segment, (reference start, reference end, local start)]"""
    start: int
    zone_end: int
    realign_start: int
    realign_end: int
    """Reads that lie outside these two fit every haplotype alike."""
    entry: int
    """A fragment counts if it starts less than this far into the allele, and ends past the allele's start."""


def neighbourhood(context: AlleleContext, margin: int) -> list[Span]:
    allele = context.allele
    if allele.end - allele.start <= 2 * margin:
        return [(allele.start - margin, context.zone_end + margin)]
    return [(allele.start - margin, allele.start + margin), (allele.end - margin, context.zone_end + margin)]


def can_share_haplotype(first: AlleleContext, second: AlleleContext) -> bool:
    """Two indels of one repeat, or edits that overlap, exclude each other."""
    one, other = first.allele, second.allele
    if one.growth and other.growth:
        return first.zone_end < other.start or second.zone_end < one.start
    one_end, other_end = (allele.start if allele.duplicated else allele.end for allele in (one, other))
    return one_end <= other.start or other_end <= one.start


def build_site(target: AlleleContext, rivals: Sequence[AlleleContext], margin: int, fetch: Fetch) -> Site:
    contig = target.allele.contig
    spans = [span for context in (target, *rivals) for span in neighbourhood(context, margin)]
    segments, reference = [], ""
    for start, end in merge_spans(spans):
        segments.append((start, end, len(reference)))
        reference += fetch_padded(fetch, contig, start, end)

    def local(position: int) -> int:
        return next(offset + position - start for start, end, offset in segments if start <= position <= end)

    def edit_of(context: AlleleContext) -> Edit:
        start, end = local(context.allele.start), local(context.allele.end)
        return (
            (start, start, reference[start:end]) if context.allele.duplicated else (start, end, context.allele.inserted)
        )

    edit = start, end, inserted = edit_of(target)
    growth = growth_of(edit)
    sequences: list[str] = []
    haplotypes: list[tuple[object, ...]] = []
    for rival in (None, *rivals):
        background = edit_of(rival) if rival else NO_EDIT
        shared = rival is None or can_share_haplotype(target, rival)
        for edits in ((background, NO_EDIT), (background if shared else NO_EDIT, edit)):
            (rival_start, rival_end, _), moved = edits[0], growth_of(edits[0])
            junction = start if rival_start >= start else start + moved if rival_end <= start else rival_start
            same_as = 1 if edits[1] is edit and not shared else len(haplotypes)
            shifts = (0, growth, moved, moved + growth, -growth)
            haplotypes.append((junction, (rival_end, edits[1][1]), (moved, growth_of(edits[1])), shifts, same_as))
            sequences.append(apply_edits(reference, edits))
    width = max(map(len, sequences))
    return Site(
        encode("".join(sequence.ljust(width, "N") for sequence in sequences)).reshape(-1, width),
        np.array(haplotypes, HAPLOTYPE),
        np.array(segments),
        start,
        local(target.zone_end),
        min(local(context.allele.start) for context in (target, *rivals)),
        max(local(context.zone_end) for context in (target, *rivals)),
        min(end - start, len(inserted)),
    )


def growth_of(edit: Edit) -> int:
    return len(edit[2]) - (edit[1] - edit[0])


def apply_edits(sequence: str, edits: Sequence[Edit]) -> str:
    for start, end, inserted in sorted(edits, reverse=True):
        sequence = sequence[:start] + inserted + sequence[end:]
    return sequence
