"""From a row that is `part_of` a larger allele to the row of that allele."""

import numpy as np
import pyarrow as pa

from thetascope.model.candidates.allele import VcfSpelling
from thetascope.model.candidates.names import allele_name, named_allele
from thetascope.model.columns import numbers, take_rows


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
