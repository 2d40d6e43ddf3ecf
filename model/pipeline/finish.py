"""From the likelihoods of a whole run to its folder: purity, prior, posteriors."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, tee
from pathlib import Path

import numpy as np
import pyarrow as pa

from thetascope.model.arrays import Array
from thetascope.model.columns import even_batches, numbers
from thetascope.model.pipeline.posterior_columns import posterior_columns, with_columns
from thetascope.model.pipeline.rows import is_scored, likelihoods_of
from thetascope.model.pipeline.workers import Workers
from thetascope.model.posterior.classes import SNV_CLASSES
from thetascope.model.posterior.decide import decide
from thetascope.model.posterior.fitting import fit_prior, fitting_rows, proposed_shares
from thetascope.model.posterior.prior import CallLikelihoods, Prior
from thetascope.model.posterior.purity import PurityEstimate, estimate_purity, undecided
from thetascope.model.scenario.parts import Sample
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.settings import Settings
from thetascope.model.store.manifest import Manifest
from thetascope.model.store.schema import likelihood_schema, table_schema
from thetascope.model.store.writer import write_run

Batches = Callable[[], Iterable[pa.RecordBatch]]

ROWS_PER_TASK = 4096
MOST_FITTED_TASKS = 128
# The variants that the purity is estimated from: how sure, how rare in a normal, and how many. All are guesses.
CLEARLY_SOMATIC = 0.9
HIGHEST_SHARE_IN_NORMAL = 0.1
MOST_PURITY_VARIANTS = 3000

logger = logging.getLogger(__name__)


def finish_run(folder: Path, manifest: Manifest, batches: Batches, workers: Workers) -> None:
    """`batches` gives the rows anew for each pass, so they need not fit in memory."""
    settings = manifest.settings
    scenario = manifest.scenario
    learned = dict(manifest.learned)
    notices = list(manifest.notices)
    needed = likelihood_schema(scenario).names

    def in_tasks() -> Iterator[pa.RecordBatch]:
        for batch in even_batches(batch.select(needed) for batch in batches()):
            yield from (batch.slice(start, ROWS_PER_TASK) for start in range(0, batch.num_rows, ROWS_PER_TASK))

    if settings.purity == "auto":
        estimate = find_purity(scenario, settings, in_tasks())
        scenario = scenario.with_purity(estimate.value)
        learned["purity"] = estimate.to_json()
        notices.append(estimate.notice())
        logger.info(estimate.notice())

    prior = Prior.default(scenario, settings)
    # Without a normal, somatic and germline rates could take each other's place.
    if not prior.uniform and scenario.normals:
        prior = learn_prior(manifest, prior, in_tasks(), workers)
    learned["prior"] = prior.to_json()

    stored, sent = tee(in_tasks())
    tasks = ((likelihoods_of(batch, scenario), is_scored(batch)) for batch in sent)
    task_count = math.ceil(manifest.counts["alleles"] / ROWS_PER_TASK)
    decided = workers.map(partial(posterior_columns, prior=prior), tasks, task_count, "Deciding")
    schema = table_schema(scenario)
    rows = (with_columns(batch, columns, schema) for columns, batch in zip(decided, stored, strict=False))
    write_run(folder, replace(manifest, scenario=scenario, learned=learned, notices=notices), rows)


def learn_prior(manifest: Manifest, default: Prior, batches: Iterable[pa.RecordBatch], workers: Workers) -> Prior:
    """The fit holds its rows in memory, so a large run gives it evenly spaced batches, and their share of the bases."""
    alleles = manifest.counts["alleles"]
    task_sizes = [min(ROWS_PER_TASK, alleles - first) for first in range(0, alleles, ROWS_PER_TASK)]
    stride = len(task_sizes) // MOST_FITTED_TASKS + 1
    fitted_sizes = task_sizes[::stride]
    share = sum(fitted_sizes) / alleles if alleles else 1.0

    tasks = (likelihoods_of(batch, default.scenario) for batch in islice(batches, 0, None, stride))
    parts = workers.map(partial(fitting_rows, default=default), tasks, len(fitted_sizes), "Fitting the prior")
    proposed = None
    if manifest.settings.discovers:
        proposed = proposed_shares(default.scenario, manifest.counts["mean_depths"])
    return fit_prior(parts, default, share * manifest.counts["covered_bases"], proposed)


def find_purity(scenario: Scenario, settings: Settings, batches: Iterable[pa.RecordBatch]) -> PurityEstimate:
    """Of the lead tumor, from the SNVs that are clearly somatic if it is taken to be pure."""
    if not (scenario.tumors and scenario.normals):
        return undecided("it takes both a tumor and a normal")
    prior = replace(Prior.default(scenario.with_purity(1.0), settings), uniform=False)
    lead = scenario.samples.index(scenario.lead)
    curves = []
    depths = []
    for batch in batches:
        calls = likelihoods_of(batch, scenario)
        possible = np.isin(calls.variant_class, SNV_CLASSES)
        for normal in scenario.normals:
            highest_alt = HIGHEST_SHARE_IN_NORMAL * scored_counts(batch, normal, "depth")
            possible &= scored_counts(batch, normal, "alt") <= highest_alt
        calls = CallLikelihoods(*(column[possible] for column in calls))
        events = decide(calls, prior).events
        somatic = sum((events[event] for event in scenario.somatic_events), np.zeros(len(calls.curves)))
        clear = somatic > CLEARLY_SOMATIC
        curves += list(calls.curves[clear, lead])
        depths += scored_counts(batch, scenario.lead, "depth")[possible][clear].tolist()
    stride = len(curves) // MOST_PURITY_VARIANTS + 1
    return estimate_purity(np.array(curves[::stride]), float(np.median(depths)) if depths else 0.0)


def scored_counts(batch: pa.RecordBatch, sample: Sample, count: str) -> Array:
    return numbers(batch[f"{sample.name}_{count}"])[is_scored(batch)]
