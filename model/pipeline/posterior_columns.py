"""The columns of the table that depend on the prior and the purity."""

import numpy as np
import pyarrow as pa

from thetascope.model.arrays import Array
from thetascope.model.pipeline.rows import to_column
from thetascope.model.posterior.decide import decide
from thetascope.model.posterior.prior import CallLikelihoods, Prior
from thetascope.model.store.schema import SCHEMA
from thetascope.model.vocabulary import ARTIFACT_CAUSES, EVENTS

NAMED_CAUSE_PROBABILITY = 0.01
CAUSE_NAMES = np.array(list(ARTIFACT_CAUSES))


def posterior_columns(task: tuple[CallLikelihoods, Array], prior: Prior, purity: float) -> dict[str, pa.Array]:
    calls, scored = task
    decisions = decide(calls, prior, purity)
    untested, causes = np.isnan(decisions.causes), np.nan_to_num(decisions.causes)
    patterns, pattern_of = np.unique(untested @ (1 << np.arange(len(CAUSE_NAMES))), return_inverse=True)
    texts = [",".join(CAUSE_NAMES[pattern >> np.arange(len(CAUSE_NAMES)) & 1 == 1]) for pattern in patterns]
    values = {
        **{f"prob_{event}": decisions.events[:, number] for number, event in enumerate(EVENTS)},
        **{
            f"{name}{bound}": getattr(decisions, name)[:, number]
            for name in ("theta_c", "theta_h")
            for number, bound in enumerate(("", "_low", "_high"))
        },
        "loh": decisions.loh,
        "artifact_cause": np.where(
            causes.sum(axis=1) >= NAMED_CAUSE_PROBABILITY, CAUSE_NAMES[causes.argmax(axis=1)], ""
        ),
        "untested": np.array(texts, str)[pattern_of],
    }
    columns = {}
    for name, of_scored in values.items():
        of_all = np.full(len(scored), np.nan) if of_scored.dtype.kind == "f" else np.zeros(len(scored), of_scored.dtype)
        of_all[scored] = of_scored
        columns[name] = to_column(of_all.tolist() if of_all.dtype.kind == "U" else of_all, SCHEMA.field(name).type)
    return columns


def with_columns(batch: pa.RecordBatch, columns: dict[str, pa.Array]) -> pa.RecordBatch:
    return pa.RecordBatch.from_arrays(
        [columns[name] if name in columns else batch[name] for name in SCHEMA.names], schema=SCHEMA
    )
