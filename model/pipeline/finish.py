"""From the likelihoods of a whole run to its folder: purity, prior, posteriors."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import tee
from pathlib import Path

import numpy as np
import pyarrow as pa

from thetascope.model.pipeline.rows import LIKELIHOOD_SCHEMA, is_scored, likelihoods_of, to_column
from thetascope.model.pipeline.workers import Workers
from thetascope.model.posterior.classes import MNV
from thetascope.model.posterior.decide import decide
from thetascope.model.posterior.fitting import fit_prior, fitting_rows, proposed_shares
from thetascope.model.posterior.prior import CallLikelihoods, Prior
from thetascope.model.posterior.purity import PurityEstimate, estimate_purity, undecided
from thetascope.model.reads.batch import Array
from thetascope.model.settings import Settings
from thetascope.model.store.columns import even_batches, numbers
from thetascope.model.store.manifest import Manifest
from thetascope.model.store.schema import SCHEMA
from thetascope.model.store.writer import write_run
from thetascope.model.vocabulary import ARTIFACT_CAUSES, EVENTS

Batches = Callable[[], Iterable[pa.RecordBatch]]

ROWS_PER_TASK = 4096
NAMED_CAUSE_PROBABILITY = 0.01
CLEARLY_SOMATIC = 0.9
MOST_PURITY_VARIANTS = 3000
CAUSE_NAMES = np.array(list(ARTIFACT_CAUSES))

logger = logging.getLogger(__name__)


def finish_run(folder: Path, manifest: Manifest, batches: Batches, workers: Workers) -> None:
    """`batches` gives the rows anew for each pass, so they need not fit in memory."""
    settings, learned = manifest.settings, dict(manifest.learned)
    task_count = -(-manifest.counts["alleles"] // ROWS_PER_TASK)

    def in_tasks() -> Iterator[pa.RecordBatch]:
        for batch in even_batches(batch.select(LIKELIHOOD_SCHEMA.names) for batch in batches()):
            yield from (batch.slice(start, ROWS_PER_TASK) for start in range(0, batch.num_rows, ROWS_PER_TASK))

    notices = list(manifest.notices)
    if settings.purity == "auto":
        estimate = find_purity(settings, in_tasks())
        purity, learned["purity"] = estimate.value, estimate.to_json()
        notices.append(estimate.notice())
        logger.info(notices[-1])
    else:
        purity = float(settings.purity)

    prior = Prior.default(settings)
    # Without a normal, somatic and germline rates could take each other's place.
    if not prior.uniform and settings.normal:
        task = partial(fitting_rows, default=prior, purity=purity)
        parts = workers.map(task, map(likelihoods_of, in_tasks()), task_count, "Fitting the prior")
        proposed = proposed_shares(purity * manifest.counts["mean_tumor_depth"]) if settings.discovers else None
        prior = fit_prior(parts, prior, manifest.counts["covered_bases"], proposed)
    learned["prior"] = prior.to_json()

    stored, sent = tee(in_tasks())
    deciding = partial(posterior_columns, prior=prior, purity=purity)
    decided = workers.map(
        deciding, ((likelihoods_of(batch), is_scored(batch)) for batch in sent), task_count, "Deciding"
    )
    rows = (with_columns(batch, columns) for columns, batch in zip(decided, stored, strict=False))
    write_run(folder, replace(manifest, purity=purity, learned=learned, notices=notices), rows)


def find_purity(settings: Settings, batches: Iterable[pa.RecordBatch]) -> PurityEstimate:
    if not (settings.tumor and settings.normal):
        return undecided("it takes both a tumor and a normal")
    prior, curves, depths = replace(Prior.default(settings), uniform=False), [], []
    for batch in batches:
        calls, scored = likelihoods_of(batch), is_scored(batch)
        tumor_depth, normal_alt, normal_depth = (
            numbers(batch[name])[scored] for name in ("tumor_depth", "normal_alt", "normal_depth")
        )
        possible = (calls.variant_class < MNV) & (normal_alt <= 0.1 * normal_depth)
        calls = CallLikelihoods(*(column[possible] for column in calls))
        clear = decide(calls, prior, 1.0).events[:, list(EVENTS).index("somatic_tumor")] > CLEARLY_SOMATIC
        curves += list(calls.tumor_curve[clear])
        depths += tumor_depth[possible][clear].tolist()
    stride = len(curves) // MOST_PURITY_VARIANTS + 1
    return estimate_purity(np.array(curves[::stride]), float(np.median(depths)) if depths else 0.0)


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
