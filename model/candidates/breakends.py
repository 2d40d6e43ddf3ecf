"""The junction that a breakend record states, as far as it can be told without a reference."""

import re

from thetascope.model.candidates.allele import reverse_complement
from thetascope.model.candidates.junction import LEFTWARD, RIGHTWARD, Breakend, Junction
from thetascope.model.candidates.records import Record

JOINED = re.compile(r"(?P<before>[^][]*)(?P<bracket>[][])(?P<contig>.+):(?P<pos>\d{1,18})[][](?P<after>[^][]*)")
# Delly's CT, such as 3to5, names for each breakend the end of the kept side that is joined.
CONNECTION = re.compile(r"([35])to([35])")
DIRECTION_OF_END = {"3": RIGHTWARD, "5": LEFTWARD}
UNREADABLE = "Breakend"


def spelled_junction(contig: str, pos: int, ref: str, alt: str) -> Junction | str:
    """Of an ALT such as A[chr2:100[ or .TTA, or one of `reasons`. The mate's contig keeps the record's name for it."""
    second = None
    if joined := JOINED.fullmatch(alt):
        before = joined["before"]
        after = joined["after"]
        direction = RIGHTWARD if joined["bracket"] == "]" else LEFTWARD
        second = Breakend.at(joined["contig"], int(joined["pos"]), direction)
    else:
        before, _, after = alt.partition(".")
    bases = (before + after).upper()
    if not (ref and bases.isalpha()) or (before and after):
        return UNREADABLE

    # Both strings are turned so that they run into the cut, which lies before REF until REF is found kept.
    first = Breakend(contig, pos - 1, RIGHTWARD)
    if after:
        first = Breakend(contig, pos - 1 + len(ref), LEFTWARD)
        ref = reverse_complement(ref)
        bases = reverse_complement(bases)
    kept = kept_bases(ref, bases)
    return Junction(first.advanced(kept), second, bases[kept:])


def kept_bases(ref: str, bases: str) -> int:
    """Some callers write N for the padding base, in REF, in ALT or in both."""
    count = 0
    for old, new in zip(ref, bases, strict=False):
        if old != new and "N" not in (old, new):
            break
        count += 1
    return count


def symbolic_junction(record: Record, contig: str) -> Junction | str:
    """Of a <TRA> or <BND>, whose mate is given in INFO."""
    connection = CONNECTION.fullmatch(record.value("CT") or "")
    mate_contig = record.value("CHR2")
    mate_pos = record.number("POS2" if record.value("POS2") else "END")
    if not (connection and record.ref and mate_pos and mate_pos.is_integer()) or mate_contig in (None, "", "."):
        return UNREADABLE
    first = Breakend.at(contig, record.pos, DIRECTION_OF_END[connection[1]])
    second = Breakend.at(str(mate_contig), int(mate_pos), DIRECTION_OF_END[connection[2]])
    return Junction(first, second)
