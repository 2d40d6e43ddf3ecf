"""The short names of a call."""

from collections.abc import Mapping
from typing import Any

from thetascope.viewers.text import shorten

KINDS = {"INS": "ins", "DEL": "del", "DUP": "dup"}


def locus_label(row: Mapping[str, Any]) -> str:
    return f"{row['contig']}:{row['pos']:,}"


def change_label(row: Mapping[str, Any]) -> str:
    if row["type"] in KINDS:
        return f"{row['length']:,} bp {KINDS[row['type']]}"
    if row["type"] == "COMPLEX" and len(row["ref"] + row["alt"]) > 8 and not row["alt"].startswith("<"):
        return f"{len(row['ref']):,}>{len(row['alt']):,} bp"
    return f"{shorten(row['ref'], 12)}>{shorten(row['alt'], 12)}"
