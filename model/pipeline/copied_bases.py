"""Tells by the bases whether an event can be the cause of a junction or breakend at its site."""

from collections.abc import Mapping
from typing import Any

from thetascope.model.candidates.allele import Fetch, fetch_padded, reverse_complement
from thetascope.model.candidates.junction import Junction
from thetascope.model.discovery.reconciling import SAME_PLACE, junction_of
from thetascope.model.pipeline.rows import Recipe
from thetascope.model.reads.words import words_of

# Bases from a breakend that are compared. About a read: a diverged copy still shares a word within them.
FLANK = 100


def bases_of(event: Mapping[str, Any], fetch: Fetch) -> str:
    """What reads show beyond its ends. Empty for an insertion that is not spelled out."""
    if event["type"] == "INS":
        return event["alt"] if event["alt"].isalpha() else ""
    junction = junction_in(event)
    reach = FLANK + event["uncertainty"]
    return "N".join([junction.inserted, *(end.letters(fetch, -reach, reach) for end in junction.breakends)])


def ends_of(event: Mapping[str, Any], fetch: Fetch) -> set[int]:
    """A tandem duplication that is spelled as an insertion has its other end a length away."""
    ends = {event["pos"], event["end"]}
    if event["type"] == "INS":
        words = words_of(bases_of(event, fetch))
        for far in (event["pos"] - event["length"], event["pos"] + event["length"]):
            if words & words_of(fetch_padded(fetch, event["contig"], far - SAME_PLACE, far + SAME_PLACE)):
                ends.add(far)
    return ends


def may_lead_into(bases: str, row: Mapping[str, Any], position: int, fetch: Fetch) -> bool:
    """Whether what follows the row's end at `position` is found in an event's bases, or too little is known."""
    junction = junction_in(row)
    beyond = junction.inserted
    if junction.second:
        far = max(junction.breakends, key=lambda end: (end.contig != row["contig"], abs(end.position - position)))
        beyond += "N" + far.letters(fetch, -FLANK - row["uncertainty"], row["uncertainty"])
    words = words_of(beyond)
    if not (bases and words):
        return True
    return not words.isdisjoint(words_of(f"{bases}N{reverse_complement(bases)}"))


def junction_in(row: Mapping[str, Any]) -> Junction:
    recipe = Recipe.from_json(row["contig"], row["locus"])
    return recipe.junction or junction_of(recipe.allele)._replace(inserted=recipe.allele.inserted)
