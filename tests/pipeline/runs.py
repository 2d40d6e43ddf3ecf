import pyarrow as pa


def contents(run):
    """All of the table, bit for bit and with NaN equal to NaN."""
    return {name: repr(pa.concat_arrays(run.table[name].chunks).to_pylist()) for name in run.table.column_names}
