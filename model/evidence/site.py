"""The haplotypes that reads are compared with at one allele.

Only windows around the breakpoints are kept, joined end to end. A *local* position counts along these joined windows
of the reference.
"""

from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch, fetch_padded
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.evidence.splicing import cut_windows, new_length, resumes_at, spans_around, splice
from thetascope.model.inputs.spans import Span
from thetascope.model.jit import step
from thetascope.model.reads.batch import decode, encode

NO_RIVAL = 0
"""The first background: the reference. Each rival is another."""
STATES = 2
WITHOUT, WITH = range(STATES)
"""The two haplotypes of a background: without the allele, and with it."""
REFERENCE_ALONE, ALLELE_ALONE = range(2)
"""The numbers of the haplotypes of NO_RIVAL."""

SHIFTS = 5
"""The ways in which a read may have moved, as `describe_haplotypes` lists them."""
HAPLOTYPE = np.dtype(
    [
        ("has_allele", "?"),
        ("same_as", "i8"),  # its own number, or that of an earlier haplotype with the same sequence
        ("counting_point", "i8"),  # where the allele starts on it, or would; or else where it ends
        ("rival_end", "i8"),  # local positions from here on have moved by `rival_growth`
        ("rival_growth", "i8"),
        ("allele_end", "i8"),  # and from here on by `allele_growth`
        ("allele_growth", "i8"),
        ("shifts", "i8", SHIFTS),  # from where the aligner put a read to where it may lie on this haplotype
    ],
    align=True,
)
WINDOW = np.dtype([("end", "i8"), ("shift", "i8")])
"""Where a window ends on the reference, and what to add to a position in it to get the local one."""

NO_CHANGE = Allele("", 0, 0, "")


class Site(NamedTuple):
    """The haplotypes are numbered background by background, each WITHOUT and then WITH the allele.

    A rival that excludes the allele has a copy of ALLELE_ALONE for its second haplotype. All positions are local.
    """

    sequences: Array
    """[haplotype, position], padded with N."""
    haplotypes: Array
    """[haplotype] of HAPLOTYPE"""
    windows: Array
    """[window] of WINDOW"""
    start: int
    end: int
    """Of the allele."""
    latest_start: int
    """Its start, if it were written as far to the right as its repeat allows."""
    realign_start: int
    realign_end: int
    """Reads that lie outside these two fit every haplotype alike."""
    substituted: int
    """How many bases the allele changes in their place. A fragment may start among them and count."""


def by_background(values: Array) -> Array:
    """View [..., haplotype] as [..., background, WITHOUT or WITH]."""
    *others, haplotype_count = values.shape
    return values.reshape(*others, haplotype_count // STATES, STATES)


@step
def local_shift(windows: Array, read: Any) -> int:
    """What turns the read's reference positions into local ones."""
    for index in range(len(windows)):
        if read.start < windows[index].end:
            return windows[index].shift
    return windows[-1].shift


def breakpoints_of(context: AlleleContext) -> list[Span]:
    """The allele's start, and the stretch along which its end can slide."""
    allele = context.allele
    return [(allele.start, allele.start), (allele.end, context.zone_end)]


def neighbourhood(context: AlleleContext, margin: int) -> list[Span]:
    return spans_around(breakpoints_of(context), margin)


def can_share_haplotype(first: AlleleContext, second: AlleleContext) -> bool:
    """Two indels of one repeat, or edits that overlap, exclude each other."""
    one = first.allele
    other = second.allele
    if one.growth and other.growth:
        return first.zone_end < other.start or second.zone_end < one.start
    return resumes_at(one) <= other.start or resumes_at(other) <= one.start


def build_site(
    target: AlleleContext, rivals: Sequence[AlleleContext], margin: int, fetch: Fetch, counts_at_end: bool = False
) -> Site:
    """`margin` is the number of bases kept on either side of each breakpoint."""
    contexts = (target, *rivals)
    spans = spans_around([point for context in contexts for point in breakpoints_of(context)], margin)
    cut = cut_windows(partial(fetch_padded, fetch, target.allele.contig), spans)
    reference = decode(cut.codes)
    starts = cut.starts.tolist()
    shifts = [offset - start for start, offset in zip(starts, cut.offsets.tolist(), strict=False)]

    def local(position: int) -> int:
        return position + shifts[bisect_right(starts, position) - 1]

    def local_allele(context: AlleleContext) -> Allele:
        return context.allele._replace(start=local(context.allele.start), end=local(context.allele.end))

    allele = local_allele(target)
    contents = [(NO_CHANGE, NO_CHANGE), (NO_CHANGE, allele)]
    for context in rivals:
        rival = local_allele(context)
        contents.append((rival, NO_CHANGE))
        contents.append((rival if can_share_haplotype(target, context) else NO_CHANGE, allele))

    substituted = 0 if allele.is_open else min(resumes_at(allele) - allele.start, new_length(allele))
    counting_point = local(target.zone_end) - substituted if counts_at_end else allele.start
    return Site(
        sequences=spell_haplotypes(reference, contents),
        haplotypes=describe_haplotypes(allele, contents, counting_point),
        windows=np.array([(end, shift) for (_, end), shift in zip(spans, shifts, strict=True)], WINDOW),
        start=allele.start,
        end=allele.end,
        latest_start=allele.start + target.zone_end - target.allele.end,
        realign_start=local(min(context.allele.start for context in contexts)),
        realign_end=local(max(context.zone_end for context in contexts)),
        substituted=substituted,
    )


def spell_haplotypes(reference: str, contents: Sequence[tuple[Allele, Allele]]) -> Array:
    """[haplotype, position]. `contents` holds each haplotype's rival and allele, either of which may be NO_CHANGE."""
    width = len(reference) + max(rival.growth + own.growth for rival, own in contents)
    sequences = []
    for content in contents:
        changes = [change for change in content if change is not NO_CHANGE]
        sequence = splice(lambda start, end: reference[start:end], changes, 0, width)
        sequences.append(sequence.ljust(width, "N"))
    return encode("".join(sequences)).reshape(len(contents), width)


def describe_haplotypes(allele: Allele, contents: Sequence[tuple[Allele, Allele]], counting_point: int) -> Array:
    """[haplotype] of HAPLOTYPE. `contents` is as for `spell_haplotypes`."""
    growth = allele.growth
    rows = []
    for number, (rival, own) in enumerate(contents):
        has_allele = own is allele
        same_as = ALLELE_ALONE if has_allele and rival is NO_CHANGE else number
        point = moved_by(rival, counting_point)
        # A read has moved by nothing, by the allele, by the rival or by both. Or it is aligned by its bases on one
        # side of the allele, and those on the other side fit better: that is `growth` one way, and `-growth` the other.
        moved = rival.growth
        shifts = (0, growth, moved, moved + growth, -growth)
        rival_end_and_growth = (resumes_at(rival), rival.growth)
        allele_end_and_growth = (resumes_at(own), own.growth)
        rows.append((has_allele, same_as, point, *rival_end_and_growth, *allele_end_and_growth, shifts))
    return np.array(rows, HAPLOTYPE)


def moved_by(rival: Allele, position: int) -> int:
    """Where the position lies on the rival's haplotype. If the rival removes that base: the rival's start."""
    if position <= rival.start:
        return position
    if position >= resumes_at(rival):
        return position + rival.growth
    return rival.start
