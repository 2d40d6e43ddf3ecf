"""Finds the fragments whose clipped primer lies over an allele.

A primer overwrites what it binds to, or fails to bind. Either way its amplicon shows only the reference there, whatever
the molecule had. So the whole fragment is left out, since the mate may read the same primer without a clip.
"""

from typing import Any

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import NO_READ
from thetascope.model.evidence.site import REFERENCE_ALONE, Site, local_shift
from thetascope.model.jit import step
from thetascope.model.reads.batch import HARD_CLIP, MATCH, REVERSE, UNMAPPED, ReadBatch
from thetascope.model.reads.cigar import cigar_of, reference_end

SHORTEST_PRIMER = 15
"""In bases. A guess: under the 18 or more of a usual primer, and over what is trimmed for tags or end repair."""
MISMATCH_COST = 4
"""In matching bases, as for BWA-MEM. So an aligner's own clip never begins with a stretch that scores above 0."""


@step
def length_on_reference(bases: Array, reference: Array) -> int:
    """The length of the first stretch of `bases` that scores highest against the `reference` under them."""
    score = 0
    best_score = 0
    best_length = 0
    for index in range(min(len(bases), len(reference))):
        score += 1 if bases[index] == reference[index] else -MISMATCH_COST
        if score > best_score:
            best_score = score
            best_length = index + 1
    return best_length


@step
def clip_length(cigars: Array, read: Any, is_left: bool) -> int:
    """Of the soft clip at this end, or if there is none, of the hard one."""
    soft = read.left_clip if is_left else read.right_clip
    outermost = cigars[read.cigar_offset if is_left else read.cigar_offset + read.cigar_length - 1]
    if soft == 0 and outermost.operation == HARD_CLIP:
        return outermost.length
    return soft


@step
def primer_span(batch: ReadBatch, read: Any, is_left: bool, site: Site) -> tuple[int, int]:
    """The local positions under the primer that was clipped from this end of the read. Without one, they are equal.

    A primer is what no aligner would have clipped: the bases of a soft clip that follow the reference, or a hard clip.
    """
    length = clip_length(batch.cigars, read, is_left)
    soft = read.left_clip if is_left else read.right_clip
    edge = (read.start if is_left else read.end) + local_shift(site.windows, read)

    if soft >= SHORTEST_PRIMER:
        bases = batch.bases[read.base_offset : read.base_offset + read.length]
        reference = site.sequences[REFERENCE_ALONE]
        if is_left:
            length = length_on_reference(bases[:soft][::-1], reference[: max(0, edge)][::-1])
        else:
            length = length_on_reference(bases[-soft:], reference[max(0, edge) :])
    if length < SHORTEST_PRIMER:
        return edge, edge
    return (edge - length, edge) if is_left else (edge, edge + length)


@step
def primer_covers_allele(batch: ReadBatch, read: Any, is_left: bool, site: Site) -> bool:
    """Whether it does so wherever in its repeat the allele is written.

    Only an allele's first bases count. A long deletion that removes a primer is seen in the product of the two outer
    ones, and the amplicons that it destroys are all that can show the reference.
    """
    low, high = primer_span(batch, read, is_left, site)
    earliest_end = min(site.end, site.start + SHORTEST_PRIMER)
    return low < high and low < earliest_end and high > site.latest_start


@step
def has_mapped_mate(reads: Array, read: Any) -> bool:
    return read.mate != NO_READ and not reads[read.mate].flag & UNMAPPED


@step
def is_primed_over_allele(fragment: Any, batch: ReadBatch, site: Site) -> bool:
    """Primers lie at a fragment's two ends. A clip between the mates only spares their overlap from counting twice."""
    lead = batch.reads[fragment.first]
    if not has_mapped_mate(batch.reads, lead):
        return primer_covers_allele(batch, lead, True, site) or primer_covers_allele(batch, lead, False, site)
    for row in (fragment.first, lead.mate):
        read = batch.reads[row]
        begins_at_left = not read.flag & REVERSE
        if primer_covers_allele(batch, read, begins_at_left, site):
            return True
    return False


@step
def runs_into_primer(cigars: Array, read: Any, mate: Any, start: int, end: int) -> bool:
    """Whether the read shows [start, end) of the reference only as part of the primer that was clipped from its mate.

    This needs no reference: the read is aligned straight on where the mate's clip begins, so no aligner made that clip.
    """
    begins_at_left = not mate.flag & REVERSE
    edge = mate.start if begins_at_left else mate.end
    length = clip_length(cigars, mate, begins_at_left)
    low = edge - length if begins_at_left else edge
    if length < SHORTEST_PRIMER or start < low or end > low + length:
        return False
    for part in cigar_of(cigars, read):
        if part.operation == MATCH and part.position < edge < reference_end(part):
            return part.position <= start < end <= reference_end(part)
    return False


@step
def shows_only_primer(batch: ReadBatch, read: Any, start: int, end: int) -> bool:
    """Whether either read of the pair `runs_into_primer` of the other. An SNV that is not realigned needs no more."""
    if not has_mapped_mate(batch.reads, read):
        return False
    mate = batch.reads[read.mate]
    cigars = batch.cigars
    return runs_into_primer(cigars, read, mate, start, end) or runs_into_primer(cigars, mate, read, start, end)
