"""The short name of a call's change, for a narrow column."""

from collections.abc import Mapping
from typing import Any

from thetascope.model.inspection.changes import far_end_of, is_open_insertion, place_of
from thetascope.viewers.text import shorten

KINDS = {"INS": "ins", "DEL": "del", "DUP": "dup", "INV": "inv"}


def change_label(row: Mapping[str, Any]) -> str:
    if far_end := far_end_of(row):
        return f"to {place_of(far_end._asdict())}"
    if row["type"] == "BND":
        return "breakend"
    if is_open_insertion(row):
        return "long ins"
    if row["type"] in KINDS:
        return f"{row['length']:,} bp {KINDS[row['type']]}"
    if row["type"] == "COMPLEX" and len(row["ref"] + row["alt"]) > 8 and not row["alt"].startswith("<"):
        return f"{len(row['ref']):,}>{len(row['alt']):,} bp"
    return (" → " if row["type"] == "OTHER" else ">").join(shorten(row[allele], 12) for allele in ("ref", "alt"))
