"""Between Arrow and numpy without pandas, which `pa.array`, `pa.scalar` and `to_numpy` all import."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

BATCH_ROWS = 16_384


def numbers(column: pa.Array | pa.ChunkedArray) -> np.ndarray:
    """A column of numbers or booleans without nulls. The result may be a read-only view."""
    if isinstance(column, pa.ChunkedArray):
        column = pa.concat_arrays(column.chunks or [pa.nulls(0, column.type)])
    if pa.types.is_boolean(column.type):
        return numbers(column.cast(pa.uint8())).view(bool)
    return np.from_dlpack(column)


def from_numbers(values: np.ndarray) -> pa.Array:
    if values.dtype == bool:
        return from_numbers(values.view(np.uint8)).cast(pa.bool_())
    buffer = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, buffer])


def from_bytes(data: bytes | np.ndarray, lengths: np.ndarray) -> pa.Array:
    """A binary array of `data` cut into consecutive pieces."""
    offsets = np.zeros(len(lengths) + 1, np.int32)
    np.cumsum(lengths, out=offsets[1:])
    return pa.Array.from_buffers(pa.binary(), len(lengths), [None, pa.py_buffer(offsets), pa.py_buffer(data)])


def from_texts(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode(errors="replace") for text in texts]
    return from_bytes(b"".join(encoded), np.fromiter(map(len, encoded), np.int32, len(encoded))).view(pa.string())


def distinct(column: pa.Array) -> tuple[list[str], np.ndarray]:
    """The distinct texts of a column, and for each row the index of its own."""
    encoded = column.dictionary_encode()
    return encoded.dictionary.to_pylist(), numbers(encoded.indices)


def rewrite_matching(column: pa.Array, pattern: str, rewrite: Callable[[str], str]) -> pa.Array:
    """Rewrite the texts that match a regular expression, at no cost in Python for those that do not."""
    encoded = column.dictionary_encode()
    matching = pc.match_substring_regex(encoded.dictionary, pattern)
    if not matching.true_count:
        return column
    rewritten = from_texts([rewrite(text) for text in encoded.dictionary.filter(matching).to_pylist()])
    return pc.replace_with_mask(encoded.dictionary, matching, rewritten).take(encoded.indices)


def even_batches(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """The same rows in batches of BATCH_ROWS, so that neither overhead nor memory depends on how they came."""
    waiting: list[pa.RecordBatch] = []
    count = 0
    for batch in batches:
        while batch.num_rows:
            waiting.append(batch.slice(0, BATCH_ROWS - count))
            count += waiting[-1].num_rows
            batch = batch.slice(waiting[-1].num_rows)
            if count == BATCH_ROWS:
                yield pa.concat_batches(waiting)
                waiting = []
                count = 0
    if waiting:
        yield pa.concat_batches(waiting)


def with_added_columns(batches: Iterable[pa.RecordBatch], added: Mapping[str, pa.Array]) -> Iterator[pa.RecordBatch]:
    """Each added column is as long as all batches together."""
    start = 0
    for batch in batches:
        for name, column in added.items():
            batch = batch.append_column(name, column.slice(start, batch.num_rows))
        start += batch.num_rows
        yield batch


def take_rows(table: pa.Table, rows: np.ndarray) -> pa.Table:
    """`table.take`, which would first copy all batches of a mapped table into one."""
    order = np.argsort(rows, kind="stable")
    ascending = np.asarray(rows, np.int64)[order]
    pieces = []
    start = 0
    for batch in table.to_batches():
        first, last = np.searchsorted(ascending, [start, start + batch.num_rows])
        if last > first:
            pieces.append(batch.take(from_numbers(ascending[first:last] - start)))
        start += batch.num_rows
    taken = pa.Table.from_batches(pieces, table.schema)
    return taken if np.array_equal(ascending, rows) else taken.take(from_numbers(np.argsort(order)))
