"""Make a run of a million calls for the benchmarks, by repeating the rows of a real run.

    python benchmarks/large_run.py RUN LARGE_RUN [--calls 1000000] [--confident 0.5]

Each copy keeps its allele, counts and curves, so selecting it finds its reads. Its ID and posteriors are made up, so
that the ranking has no ties and the slider matters. A verdict applies to all copies of its allele.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa

from thetascope.model.columns import BATCH_ROWS, from_numbers, from_texts, numbers
from thetascope.model.run import Run, open_run
from thetascope.model.store.folder import claim_folder
from thetascope.model.store.writer import write_run


def made_up_posteriors(event_count: int, count: int, confident: float, random: np.random.Generator) -> np.ndarray:
    """(event, call), with the somatic event first."""
    errors = np.where(random.random(count) < confident, 10 ** random.uniform(-12, -1, count), random.random(count))
    return np.vstack([1 - errors, errors * random.dirichlet(np.full(event_count - 1, 0.3), count).T])


def repeated_batches(source: Run, calls: int, confident: float) -> Iterator[pa.RecordBatch]:
    random = np.random.default_rng(1)
    original = pa.concat_batches(source.table.to_batches())
    scored = np.flatnonzero(~np.isnan(numbers(original["prob_absent"])))
    for start in range(0, calls, BATCH_ROWS):
        rows = np.arange(start, min(start + BATCH_ROWS, calls))
        batch = original.take(from_numbers(scored[rows * len(scored) // calls]))
        columns = dict(zip(batch.schema.names, batch.columns, strict=True))
        columns["id"] = from_texts([f"call{row}" for row in rows.tolist()])
        posteriors = made_up_posteriors(len(source.scenario.labels), len(rows), confident, random)
        for event, values in zip(source.scenario.labels, posteriors, strict=True):
            columns[f"prob_{event}"] = from_numbers(values)
        yield pa.RecordBatch.from_arrays(list(columns.values()), schema=batch.schema)


def make_large_run(source: str | Path, out: str | Path, calls: int = 1_000_000, confident: float = 0.5) -> Run:
    """`confident` is the share of calls that are somatic with a probability above 0.9."""
    real = open_run(source)
    if Path(out).resolve() == real.folder:
        raise SystemExit(f"{out} is the real run. Choose another folder for the large one.")
    folder = claim_folder(out, real.manifest.settings)
    write_run(folder, real.manifest, repeated_batches(real, calls, confident))
    return open_run(folder)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("run", help="a real run")
    parser.add_argument("out", help="the folder to write")
    parser.add_argument("--calls", type=int, default=1_000_000)
    parser.add_argument("--confident", type=float, default=0.5, help="the share of calls with P(somatic) above 0.9")
    arguments = parser.parse_args()
    print(make_large_run(arguments.run, arguments.out, arguments.calls, arguments.confident))
