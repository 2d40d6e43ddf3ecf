"""A call's place and change in plain words, from its stored row alone."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from thetascope.model.candidates.names import named_allele

LONGEST_SPELLED = 8
KINDS = {"INS": "insertion", "DEL": "deletion", "DUP": "duplication", "INV": "inversion"}
MATE = re.compile(r"([][])(.+):(\d+)\1")


class FarEnd(NamedTuple):
    contig: str
    pos: int
    keeps_left: bool


def place_of(row: Mapping[str, Any]) -> str:
    return f"{row['contig']}:{row['pos']:,}"


def far_end_of(row: Mapping[str, Any]) -> FarEnd | None:
    """The other breakend of a junction that has two."""
    mate = MATE.search(row["alt"]) if row["type"] == "BND" else None
    return FarEnd(mate[2], int(mate[3]), keeps_left=mate[1] == "]") if mate else None


def is_open_insertion(row: Mapping[str, Any]) -> bool:
    return bool(row["type"] == "INS" and row["length"] == 0)


def change_of(row: Mapping[str, Any]) -> str:
    """Such as "C>T", "2 bp deletion of AG", "2,300 bp inversion" or "translocation to chr2:1,234"."""
    ref = row["ref"]
    alt = row["alt"]
    length = row["length"]
    if far_end := far_end_of(row):
        kind = "inverted join" if far_end.contig == row["contig"] else "translocation"
        return f"{kind} to {place_of(far_end._asdict())}"
    if row["type"] == "BND":
        return "single breakend"
    if is_open_insertion(row):
        return "insertion of unknown length"
    if row["type"] in KINDS:
        kind = KINDS[row["type"]]
        if length > LONGEST_SPELLED or alt.startswith("<"):
            return f"{length:,} bp {kind}"
        shorter, longer = sorted((ref, alt), key=len)
        return f"{length} bp {kind} of {longer[-length:] if longer.startswith(shorter) else longer[:length]}"
    if row["type"] != "OTHER" and max(len(ref), len(alt)) > LONGEST_SPELLED:
        return f"{len(ref):,} bp replaced by {len(alt):,} bp"
    return (" → " if row["type"] == "OTHER" else ">").join(
        text if len(text) <= 30 else f"{text[:29]}…" for text in (ref, alt)
    )


def larger_event(name: str) -> str:
    """What `part_of` names, such as "AC>GT at chr1:1,200" or "the 15 bp deletion at chr1:1,200"."""
    larger = named_allele(name)
    place = place_of(larger._asdict())
    ref, _, alt = larger.change.partition(">")
    if alt.startswith("<"):
        return f"the {KINDS.get(alt.strip('<>'), 'event')} at {place}"
    if max(len(ref), len(alt)) <= LONGEST_SPELLED:
        return f"{larger.change} at {place}"
    if ref.startswith(alt) or alt.startswith(ref):
        return f"the {abs(len(alt) - len(ref)):,} bp {KINDS['INS' if len(alt) > len(ref) else 'DEL']} at {place}"
    return f"the replacement of {len(ref):,} bp by {len(alt):,} bp at {place}"


def shape_of(row: Mapping[str, Any]) -> str:
    """A sentence on how a rearrangement is built. Empty for any other call."""
    if row["type"] == "INV":
        return f"The bases {row['pos'] + 1:,} to {row['end']:,} are turned round."
    if is_open_insertion(row):
        return "Reads reach only into its ends: the middle is unknown."
    if row["type"] != "BND":
        return ""
    keeps_left = row["alt"][0] not in "[]."
    own = kept_side(row["contig"], row["pos"], keeps_left)
    # All but the record's own base.
    inserted = len(MATE.sub("", row["alt"]).strip(".")) - 1
    far_end = far_end_of(row)
    if far_end is None:
        known = f" Its first {inserted:,} bp are known." if inserted else ""
        return f"It joins {own} to sequence that cannot be placed.{known}"
    strands = "on opposite strands" if far_end.keeps_left == keeps_left else "on the same strand"
    between = f", with {inserted:,} bp between them" if inserted else ""
    return f"It joins {own} to {kept_side(*far_end)}, {strands}{between}."


def kept_side(contig: str, pos: int, keeps_left: bool) -> str:
    return f"{contig} {'up to' if keeps_left else 'from'} {pos:,}"
