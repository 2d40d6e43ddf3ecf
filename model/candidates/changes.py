"""The change that one ALT of a record states, as far as it can be told without a reference."""

from thetascope.model.candidates.allele import Allele, VcfSpelling, shared_suffix
from thetascope.model.candidates.reasons import OVERLAPPED, PLACEHOLDER, REFERENCE_BLOCK, UNCHANGED
from thetascope.model.candidates.records import BASES, BREAKEND, LAST_POSITION, Record

LONGEST_INSERTED = 100_000
PLACEHOLDERS = frozenset((".", "<*>", "<NON_REF>", "<X>"))
INSERTED_SEQUENCE_KEYS = ("SVINSSEQ", "INSSEQ", "SEQ")


def stated_allele(record: Record, index: int, contig: str) -> Allele | str:
    """The ALT of that index as an allele on `contig`, trimmed but not yet shifted left; or one of `reasons`."""
    ref = record.ref
    alt = record.alts[index]
    start = record.pos - 1
    if not alt.isalpha() and alt:
        if alt in PLACEHOLDERS:
            return REFERENCE_BLOCK if PLACEHOLDERS.issuperset(record.alts) else PLACEHOLDER
        if alt == "*":
            return OVERLAPPED
        return "Breakend" if BREAKEND.fullmatch(alt) else _symbolic_allele(record, index, contig)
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


def _replacement(contig: str, start: int, end: int, inserted: str) -> Allele | str:
    if len(inserted) > LONGEST_INSERTED:
        return "TooLong"
    return "AmbiguousBases" if inserted.strip("ACGT") else Allele(contig, start, end, inserted)


def _symbolic_allele(record: Record, index: int, contig: str) -> Allele | str:
    """POS is the base before the change, and END its last base."""
    kind, _, subtype = record.alts[index][1:-1].upper().partition(":")
    if kind in ("BND", "TRA"):
        return "Breakend"
    if kind == "DUP" and (subtype not in ("", "TANDEM") or _ends_elsewhere(record)):
        return "NotTandem"
    claims = (record.value("SVCLAIM") or "").split(",")
    depth_only = claims[index : index + 1] == ["D"]
    if kind not in ("DEL", "DUP", "INS") or depth_only or not record.ref:
        return "Symbolic"
    sequences = ((record.value(key) or "").upper() for key in INSERTED_SEQUENCE_KEYS[: 3 if kind == "INS" else 1])
    inserted = next(filter(BASES.fullmatch, sequences), "")
    if kind == "INS":
        # Some callers add an insertion's length to END, though it replaces nothing.
        replaced = max(_whole(record.number("END")) - record.pos, 0)
        replaced = replaced if replaced < len(inserted) - 1 else 0
        return _replacement(contig, record.pos, record.pos + replaced, inserted) if inserted else "Symbolic"
    end = _symbolic_end(record, index)
    if end is None:
        return "NoLength"
    if kind == "DUP":
        return Allele(contig, record.pos, end, "", duplicated=True)
    return _replacement(contig, record.pos, end, inserted)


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
