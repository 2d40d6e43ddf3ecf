"""Rearrangements laid out along the genome. Places are shares of the map's width, from 0 to 1."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import LONGEST_SPELLED_OUT
from thetascope.model.columns import from_texts, numbers, take_rows
from thetascope.model.inspection.changes import change_of, far_end_of, place_of

if TYPE_CHECKING:
    from thetascope.model.store.stored_run import StoredRun

COLUMNS = ["contig", "pos", "end", "ref", "alt", "type", "length"]
TRANSLOCATIONS = "Translocations"
INVERTED_JOINS = "Inverted joins"
JOINS = (TRANSLOCATIONS, INVERTED_JOINS)
LANES = {"INV": "Inversions", "DEL": "Deletions", "DUP": "Duplications", "INS": "Insertions", "BND": "Single breakends"}
MOST_DRAWN = 2000
"""More would hide each other, and slow the slider."""
LEAST_SHARE = 0.01
"""Of the genome. A shorter contig is left out unless a call lies on it, and is then drawn this long."""


class Stretch(NamedTuple):
    name: str
    left: float
    right: float


class Link(NamedTuple):
    """A call, from its left to its right end."""

    call: int
    title: str
    left: float
    right: float

    @property
    def width(self) -> float:
        return self.right - self.left


class GenomeMap(NamedTuple):
    contigs: list[Stretch]
    lanes: dict[str, list[Link]]
    """JOINS and the values of LANES, as far as they have a call."""
    total: int
    """Of the rearrangements, drawn or not."""


def rearrangements_among(run: "StoredRun", rows: Array) -> Array:
    """Inversions and breakends, and the other calls that are too long to be spelled out or of unknown length."""
    lengths = numbers(run.table["length"])[rows]
    is_inversion = numbers(pc.equal(run.table["type"], "INV"))[rows]
    has_lane = numbers(pc.is_in(run.table["type"], value_set=from_texts(list(LANES))))[rows]
    return rows[has_lane & (is_inversion | (lengths == 0) | (lengths > LONGEST_SPELLED_OUT))]


def lay_out_contigs(lengths: dict[str, int], needed: set[str]) -> dict[str, Stretch]:
    least = LEAST_SHARE * sum(lengths.values())
    widths = {name: max(length, least) for name, length in lengths.items() if length >= least or name in needed}
    edges = (np.cumsum([0, *widths.values()]) / (sum(widths.values()) or 1)).tolist()
    return {name: Stretch(name, *edges[number : number + 2]) for number, name in enumerate(widths)}


def ends_of(call: dict[str, Any]) -> list[tuple[str, int]]:
    far_end = far_end_of(call)
    return [(call["contig"], call["pos"]), (far_end.contig, far_end.pos) if far_end else (call["contig"], call["end"])]


def lane_of(call: dict[str, Any]) -> str:
    if far_end := far_end_of(call):
        return INVERTED_JOINS if far_end.contig == call["contig"] else TRANSLOCATIONS
    return LANES[call["type"]]


def genome_map(run: "StoredRun", rows: Array) -> GenomeMap:
    """Of the rearrangements among `rows`, the first MOST_DRAWN."""
    found = rearrangements_among(run, rows)
    drawn = found[:MOST_DRAWN]
    calls = take_rows(run.table.select(COLUMNS), drawn).to_pylist()
    lengths = run.manifest.contigs
    contigs = lay_out_contigs(lengths, {contig for call in calls for contig, _ in ends_of(call)})

    def on_map(contig: str, pos: int) -> float:
        _, left, right = contigs[contig]
        return left + (right - left) * pos / lengths[contig]

    lanes: dict[str, list[Link]] = {lane: [] for lane in (*JOINS, *LANES.values())}
    for index, call in zip(drawn.tolist(), calls, strict=True):
        left, right = sorted(on_map(*end) for end in ends_of(call))
        lanes[lane_of(call)].append(Link(index, f"{place_of(call)} · {change_of(call)}", left, right))
    return GenomeMap(list(contigs.values()), {lane: links for lane, links in lanes.items() if links}, len(found))
