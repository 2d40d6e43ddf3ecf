"""From the likelihoods of a whole run to its folder: purity, prior, posteriors."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, tee
from pathlib import Path

import numpy as np
import pyarrow as pa

from thetascope.model.columns import even_batches, numbers
from thetascope.model.pipeline.posterior_columns import posterior_columns, with_columns
from thetascope.model.pipeline.rows import LIKELIHOOD_SCHEMA, is_scored, likelihoods_of
from thetascope.model.pipeline.workers import Workers
from thetascope.model.posterior.classes import MNV
from thetascope.model.posterior.decide import decide
from thetascope.model.posterior.fitting import fit_prior, fitting_rows, proposed_shares
from thetascope.model.posterior.prior import CallLikelihoods, Prior
from thetascope.model.posterior.purity import PurityEstimate, estimate_purity, undecided
from thetascope.model.settings import Settings
from thetascope.model.store.manifest import Manifest
from thetascope.model.store.writer import write_run
from thetascope.model.vocabulary import EVENTS

Batches = Callable[[], Iterable[pa.RecordBatch]]

ROWS_PER_TASK = 4096
MOST_FITTED_TASKS = 128
CLEARLY_SOMATIC = 0.9
MOST_PURITY_VARIANTS = 3000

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
        prior = learn_prior(manifest, prior, purity, in_tasks(), workers)
    learned["prior"] = prior.to_json()

    stored, sent = tee(in_tasks())
    deciding = partial(posterior_columns, prior=prior, purity=purity)
    decided = workers.map(
        deciding, ((likelihoods_of(batch), is_scored(batch)) for batch in sent), task_count, "Deciding"
    )
    rows = (with_columns(batch, columns) for columns, batch in zip(decided, stored, strict=False))
    write_run(folder, replace(manifest, purity=purity, learned=learned, notices=notices), rows)


def learn_prior(
    manifest: Manifest, default: Prior, purity: float, batches: Iterable[pa.RecordBatch], workers: Workers
) -> Prior:
    """The fit holds its rows in memory, so a large run gives it evenly spaced batches, and their share of the bases."""
    counts = manifest.counts
    firsts = range(0, counts["alleles"], ROWS_PER_TASK)
    stride = len(firsts) // MOST_FITTED_TASKS + 1
    share = sum(min(ROWS_PER_TASK, counts["alleles"] - first) for first in firsts[::stride]) / max(1, counts["alleles"])
    task, chosen = partial(fitting_rows, default=default, purity=purity), islice(batches, 0, None, stride)
    parts = workers.map(task, map(likelihoods_of, chosen), len(firsts[::stride]), "Fitting the prior")
    proposed = proposed_shares(purity * counts["mean_tumor_depth"]) if manifest.settings.discovers else None
    return fit_prior(parts, default, (share or 1) * counts["covered_bases"], proposed)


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
