"""The two rows of a junction. The first stands for the call, and the second is a copy at the other breakend."""

import numpy as np
import pyarrow as pa

from thetascope.model.columns import take_rows
from thetascope.model.store.queries import with_text


def mate_rows(table: pa.Table) -> dict[int, int]:
    """For each row that has a mate, the row of that mate."""
    rows = np.flatnonzero(with_text(table, "mate_id"))
    names = take_rows(table.select(["id", "mate_id"]), rows)
    first_ids = (ids.partition(";")[0] for ids in names["id"].to_pylist())
    mate_ids = names["mate_id"].to_pylist()
    row_by_names = dict(zip(zip(first_ids, mate_ids, strict=True), rows.tolist(), strict=True))
    return {row: row_by_names[mate, own] for (own, mate), row in row_by_names.items() if (mate, own) in row_by_names}
