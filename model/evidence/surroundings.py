"""The reference around an allele, against which a read is judged as a whole."""

from typing import Any, NamedTuple

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import LONGEST_SPELLED_OUT, Fetch, fetch_padded
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.evidence.selection import SLACK
from thetascope.model.jit import step
from thetascope.model.reads.batch import (
    MATE_REVERSE,
    MATE_UNMAPPED,
    PAIRED,
    REVERSE,
    SOFT_CLIP,
    UNKNOWN_BASE,
    encode,
)
from thetascope.model.reads.folding import FARTHEST_FOLD


class Surroundings(NamedTuple):
    """Positions are those of the contig. Of a very long allele, only the start is surrounded."""

    codes: Array
    """[site], with N beyond the contig's ends."""
    start: int
    """The position of site 0."""
    allele_start: int
    allele_end: int
    """An indel could be written anywhere up to here."""
    changes_length: bool
    """Or it is an inversion, whose reads are clipped just the same."""
    inserted_length: int


def surroundings_of(context: AlleleContext, fetch: Fetch) -> Surroundings:
    allele = context.allele
    start = allele.start - FARTHEST_FOLD
    end = min(context.zone_end, allele.start + LONGEST_SPELLED_OUT) + FARTHEST_FOLD
    codes = encode(fetch_padded(fetch, allele.contig, start, end))
    changes_length = allele.growth != 0 or allele.inverted
    return Surroundings(codes, start, allele.start, context.zone_end, changes_length, len(allele.inserted))


@step
def laid_out_start(read: Any, part: Any) -> int:
    """Where a part of the read's CIGAR begins. Clipped bases continue the alignment without gaps."""
    is_left_clip = part.operation == SOFT_CLIP and part.position == read.start
    return part.position - part.length if is_left_clip else part.position


@step
def contradicts(base: int, code: int) -> bool:
    """Whether a read's base differs from the reference's. An N contradicts nothing."""
    return base != code and base != UNKNOWN_BASE and code != UNKNOWN_BASE


@step
def mate_goes_on(read: Any) -> bool:
    """Whether a facing mate lies beyond the read's last sequenced base, which is then not the fragment's end."""
    has_placed_mate = read.flag & PAIRED and not read.flag & MATE_UNMAPPED and read.mate_start >= 0
    is_reverse = bool(read.flag & REVERSE)
    if not has_placed_mate or is_reverse == bool(read.flag & MATE_REVERSE):
        return False
    if is_reverse:
        return read.mate_start < read.start - SLACK
    return read.start + read.template_length > read.end + SLACK
