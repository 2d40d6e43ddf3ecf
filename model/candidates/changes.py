"""The change that one ALT of a record states, as far as it can be told without a reference."""

import re

from thetascope.model.candidates.allele import UNKNOWN_STRETCH, Allele, VcfSpelling, shared_suffix
from thetascope.model.candidates.breakends import spelled_junction, symbolic_junction
from thetascope.model.candidates.junction import Change, Junction
from thetascope.model.candidates.reasons import OVERLAPPED, PLACEHOLDER, REFERENCE_BLOCK, UNCHANGED
from thetascope.model.candidates.records import BASES, BREAKEND, LAST_POSITION, Record

LONGEST_INSERTED = 100_000
PLACEHOLDERS = frozenset((".", "<*>", "<NON_REF>", "<X>"))
INSERTED_SEQUENCE_KEYS = ("SVINSSEQ", "INSSEQ", "SEQ")
JUNCTION_SYMBOLS = ("BND", "TRA")
AMBIGUOUS_BASE = re.compile("[^ACGT]")
# In bases to either side, for an IMPRECISE record without CIPOS or CIEND. A choice: about half a fragment.
DEFAULT_UNCERTAINTY = 200
# What a table's cell may hold for a flag that is set.
SET_FLAGS = ("1", "TRUE", "YES", "IMPRECISE")


def stated_allele(record: Record, index: int, contig: str) -> Change | str:
    """The ALT of that index as an allele or junction on `contig`, trimmed but not yet shifted; or one of `reasons`."""
    ref = record.ref
    alt = record.alts[index]
    start = record.pos - 1
    if not alt.isalpha() and alt:
        if alt in PLACEHOLDERS:
            return REFERENCE_BLOCK if PLACEHOLDERS.issuperset(record.alts) else PLACEHOLDER
        if alt == "*":
            return OVERLAPPED
        return _junction(record, alt, contig) if states_junction(alt) else _symbolic_allele(record, index, contig)
    if ref == alt:
        return UNCHANGED
    if len(ref) > 1 or len(alt) > 1:
        tail = shared_suffix(ref, alt)
        ref = ref[: len(ref) - tail]
        alt = alt[: len(alt) - tail]
        head = shared_suffix(ref[::-1], alt[::-1])
        ref = ref[head:]
        alt = alt[head:]
        start = start + head
    return _replacement(contig, start, start + len(ref), alt)


def stated_spelling(record: Record, index: int) -> VcfSpelling:
    """The ALT as the file has it. N stands for the padding base that a table leaves out."""
    pos = record.pos
    ref = record.ref
    alt = record.alts[index]
    if not ref and not alt.isalpha():
        pos = max(pos - 1, 0)
        ref = "N"
    elif not (ref and alt):
        pos, ref, alt = (pos - 1, f"N{ref}", f"N{alt}") if pos > 1 else (pos, f"{ref}N", f"{alt}N")
    end = _symbolic_end(record, index) if alt.startswith("<") and not alt.startswith("<INS") else None
    return VcfSpelling(pos, end or min(pos + len(ref) - 1, LAST_POSITION), ref, alt)


def states_junction(alt: str) -> bool:
    if alt.startswith("<"):
        return alt[1:-1].upper().partition(":")[0] in JUNCTION_SYMBOLS
    return bool(BREAKEND.fullmatch(alt))


def stated_uncertainty(record: Record) -> int:
    """In bases to either side. Beside a precise record, CIPOS only tells of homology, which changes no haplotype."""
    flag = record.value("IMPRECISE")
    if flag is None or not (flag.upper() in SET_FLAGS if flag else isinstance(record.info, str)):
        return 0
    bounds = re.findall(r"\d{1,18}", f"{record.value('CIPOS')},{record.value('CIEND')}")
    widest = max(map(int, bounds), default=DEFAULT_UNCERTAINTY)
    return min(max(widest, 1), LAST_POSITION)


def _junction(record: Record, alt: str, contig: str) -> Junction | str:
    if alt.startswith("<"):
        return symbolic_junction(record, contig)
    junction = spelled_junction(contig, record.pos, record.ref, alt)
    if isinstance(junction, str):
        return junction
    if junction.second is None:
        junction = junction._replace(inserted=AMBIGUOUS_BASE.split(junction.inserted)[0])
    return _fault_of(junction.inserted) or junction


def _fault_of(inserted: str) -> str:
    if len(inserted) > LONGEST_INSERTED:
        return "TooLong"
    return "AmbiguousBases" if inserted.strip("ACGT") else ""


def _replacement(contig: str, start: int, end: int, inserted: str) -> Allele | str:
    return _fault_of(inserted) or Allele(contig, start, end, inserted)


def _symbolic_allele(record: Record, index: int, contig: str) -> Allele | str:
    """POS is the base before the change, and END its last base."""
    kind, _, subtype = record.alts[index][1:-1].upper().partition(":")
    if kind == "DUP" and (subtype not in ("", "TANDEM") or _ends_elsewhere(record)):
        return "NotTandem"
    claims = (record.value("SVCLAIM") or "").split(",")
    depth_only = claims[index : index + 1] == ["D"]
    is_known = kind in ("DEL", "DUP", "INS") or (kind == "INV" and not subtype)
    if not is_known or depth_only or not record.ref:
        return "Symbolic"
    if kind == "INS":
        return _insertion(record, contig)
    end = _symbolic_end(record, index)
    if end is None:
        return "NoLength"
    if kind == "DUP":
        return Allele(contig, record.pos, end, "", duplicated=True)
    if kind == "INV":
        return Allele(contig, record.pos, end, "", inverted=True)
    return _replacement(contig, record.pos, end, _bases_under(record, "SVINSSEQ"))


def _insertion(record: Record, contig: str) -> Allele | str:
    """It is open unless all of its bases are given."""
    inserted = _bases_under(record, *INSERTED_SEQUENCE_KEYS)
    # Some callers add an insertion's length to END, though it replaces nothing.
    replaced = max(_whole(record.number("END")) - record.pos, 0)
    if inserted and not AMBIGUOUS_BASE.search(inserted):
        replaced = replaced if replaced < len(inserted) - 1 else 0
        return _replacement(contig, record.pos, record.pos + replaced, inserted)
    left = AMBIGUOUS_BASE.split(inserted or _bases_under(record, "LEFT_SVINSSEQ"))[0]
    right = AMBIGUOUS_BASE.split(inserted or _bases_under(record, "RIGHT_SVINSSEQ"))[-1]
    replaced = replaced if replaced < min(len(left + right), len(UNKNOWN_STRETCH)) else 0
    return _fault_of(left + right) or Allele(contig, record.pos, record.pos + replaced, left + UNKNOWN_STRETCH + right)


def _bases_under(record: Record, *keys: str) -> str:
    sequences = ((record.value(key) or "").upper() for key in keys)
    return next(filter(BASES.fullmatch, sequences), "")


def _symbolic_end(record: Record, index: int) -> int | None:
    by_end = _whole(record.number("END", index))
    by_length = record.pos + abs(_whole(record.number("SVLEN", index)))
    # A record's END is that of its longest allele.
    ends = (by_length, by_end) if len(record.alts) > 1 else (by_end, by_length)
    return None if _ends_elsewhere(record) else next((end for end in ends if record.pos < end <= LAST_POSITION), None)


def _ends_elsewhere(record: Record) -> bool:
    return record.value("CHR2") not in (None, ".", record.contig)


def _whole(number: float | None) -> int:
    return int(number) if number and number.is_integer() else 0
