"""A table as tab-separated text, in which no cell is a formula to a spreadsheet."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thetascope.model.columns import from_texts, numbers, rewrite_matching
from thetascope.model.vcf.bcf import contents

BREAKS = "[\\x00-\\x1f\\x7f\x85\u2028\u2029]"
FORMULA = r"^ *[=+@-]"
# Spreadsheets that also split at commas or semicolons would find a cell that starts there, unless it is quoted.
NEEDS_QUOTES = r'["#]|[,;] *[=+@-]'
TAB, EMPTY = from_texts(["\t", ""])


def tsv_chunks(
    batches: Iterable[pa.RecordBatch], names: Sequence[str], notes: Mapping[str, object]
) -> Iterator[bytes | pa.Buffer]:
    """The notes stand in further columns of every row: lines above the header would trip most readers."""
    yield ("\t".join([*names, *(f"filter_{key}" for key in notes)]) + "\n").encode()
    (ending,) = from_texts(["\t".join(map(str, notes.values())) + "\n"])
    for batch in batches:
        yield contents(pc.binary_join_element_wise(*(cells(batch[name]) for name in names), ending, TAB))


def cells(column: pa.Array) -> pa.Array:
    if pa.types.is_string(column.type):
        return rewrite_matching(column, f"{BREAKS}|{FORMULA}|{NEEDS_QUOTES}", plain_text)
    texts = column.cast(pa.string())
    if pa.types.is_floating(column.type) and np.isnan(numbers(column)).any():
        return pc.if_else(pc.is_nan(column), EMPTY, texts)
    return texts


def plain_text(text: str) -> str:
    text = re.sub(BREAKS, " ", text)
    if re.search(FORMULA, text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search(NEEDS_QUOTES, text) else text
