"""From a listed allele to the row that took its reads: a larger allele that it is `part_of`, or a similar one."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thetascope.model.candidates.allele import VcfSpelling
from thetascope.model.candidates.names import allele_name, named_allele
from thetascope.model.columns import from_texts, numbers, take_rows
from thetascope.model.scenario.scenario import ADDED_EVENTS
from thetascope.model.store.measures import genome_places, probability_of, ranks_of

INDEL_TYPES = ("INS", "DEL", "DUP", "COMPLEX")
# In bases, by which one event's spellings may lie further apart than they are long: a guess.
SLACK = 5


def larger_rows(table: pa.Table, rows: np.ndarray) -> dict[int, int]:
    """For those of the rows whose larger allele has a row, that row."""
    names = take_rows(table.select(["part_of"]), rows)["part_of"].to_pylist()
    wanted = {row: name for row, name in zip(rows.tolist(), names, strict=True) if name}
    if not wanted:
        return {}
    positions = [named_allele(name).pos for name in wanted.values()]
    near = np.flatnonzero(np.isin(numbers(table["pos"]), positions))
    alleles = take_rows(table.select(["contig", "unscored", *VcfSpelling._fields]), near).to_pylist()
    row_by_name = {}
    for row, allele in zip(near.tolist(), alleles, strict=True):
        # Symbolic alleles that begin at one base have one name, and the part may be one of them.
        if not allele["unscored"] and row not in wanted:
            spelling = VcfSpelling(*(allele[field] for field in VcfSpelling._fields))
            row_by_name[allele_name(allele["contig"], spelling)] = row
    return {row: row_by_name[name] for row, name in wanted.items() if name in row_by_name}


def similar_rows(table: pa.Table, contigs: Iterable[str], rows: np.ndarray) -> dict[int, int]:
    """For those of the rows that are indels, the likeliest real one nearby of half to twice the length.

    It may be the same event with another breakpoint, or with an SNP inside, and then takes all its reads.
    """
    lengths = numbers(table["length"])
    is_indel = numbers(pc.is_in(table["type"], value_set=from_texts(INDEL_TYPES))) & (lengths > 0)
    real = 1 - probability_of(table, ADDED_EVENTS)
    others = np.flatnonzero(is_indel & (real > 0.5))
    places = genome_places(table, ranks_of(contigs))
    others = others[np.argsort(places[others], kind="stable")]
    ascending = places[others]
    similar = {}
    for row in rows[is_indel[rows]].tolist():
        reach = 2 * lengths[row] + SLACK
        first, last = np.searchsorted(ascending, [places[row] - reach, places[row] + reach + 1])
        near = others[first:last]
        near = near[(near != row) & (lengths[near] <= 2 * lengths[row]) & (lengths[row] <= 2 * lengths[near])]
        if len(near):
            similar[row] = int(near[real[near].argmax()])
    return similar
