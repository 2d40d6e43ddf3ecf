"""Tells by the bases whether an insertion that is spelled out can be the cause of a junction at its site."""

from collections.abc import Mapping
from typing import Any

from thetascope.model.candidates.allele import Fetch, fetch_padded, reverse_complement
from thetascope.model.discovery.reconciling import SAME_PLACE, junction_of
from thetascope.model.pipeline.rows import Recipe
from thetascope.model.reads.words import words_of

# Bases of a junction's far side that are compared. About a read: a diverged copy still shares a word within them.
FAR_SIDE = 100


def new_bases(row: Mapping[str, Any]) -> str:
    """Empty unless the row is an insertion that is spelled out."""
    return row["alt"] if row["type"] == "INS" and row["alt"].isalpha() else ""


def ends_of(row: Mapping[str, Any], fetch: Fetch) -> set[int]:
    """A tandem duplication that is spelled as an insertion has its other end a length away."""
    ends = {row["pos"], row["end"]}
    if words := words_of(new_bases(row)):
        for far in (row["pos"] - row["length"], row["pos"] + row["length"]):
            if words & words_of(fetch_padded(fetch, row["contig"], far - SAME_PLACE, far + SAME_PLACE)):
                ends.add(far)
    return ends


def may_lead_into(inserted: str, row: Mapping[str, Any], position: int, fetch: Fetch) -> bool:
    """Whether what follows the row's end at `position` is found in the inserted bases, or too little is known."""
    if not inserted:
        return True
    recipe = Recipe.from_json(row["contig"], row["locus"])
    junction = recipe.junction or junction_of(recipe.allele)
    beyond = junction.inserted
    if junction.second:
        far = max(junction.breakends, key=lambda end: (end.contig != row["contig"], abs(end.position - position)))
        beyond += "N" + far.letters(fetch, -FAR_SIDE - row["uncertainty"], row["uncertainty"])
    words = words_of(beyond)
    return not words or not words.isdisjoint(words_of(f"{inserted}N{reverse_complement(inserted)}"))
