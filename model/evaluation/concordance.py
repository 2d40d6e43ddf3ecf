"""The concordance of replicates, as Köster et al. 2020 define it."""

from collections.abc import Sequence
from contextlib import nullcontext
from itertools import combinations, permutations, product
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from thetascope.model.candidates.allele import Fetch
from thetascope.model.errors import InputError, UsageError
from thetascope.model.evaluation.matching import Tolerance, possible_matches
from thetascope.model.evaluation.run_calls import calls_of_run
from thetascope.model.evaluation.spellings import respellings
from thetascope.model.evaluation.truth import with_contigs_of
from thetascope.model.fdr import Scope
from thetascope.model.inputs.contigs import ContigNames
from thetascope.model.inputs.reference import Reference
from thetascope.model.store.stored_run import StoredRun

MIN_FREQUENCIES = (0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.75)


def compare_runs(runs: Sequence[StoredRun], fdr: float, scope: Scope, tolerance: Tolerance) -> dict[str, Any]:
    if len({run.folder for run in runs}) < max(2, len(runs)):
        raise UsageError("replicates are two or more runs, each given once. Name the folders of different runs.")
    replicates = []
    for run in runs:
        check_same_build(runs[0], run)
        check_has_events(run, scope)
        calls = calls_of_run(run, scope, run.ranking(scope).accepted(fdr))
        replicates.append(with_contigs_of(calls, list(runs[0].manifest.contigs)).alleles)
    is_gone = "reference" in runs[0].missing_inputs()
    with nullcontext() if is_gone else Reference(runs[0].manifest.settings.reference) as reference:
        rows = concordance(replicates, tolerance, fetch=reference.fetch if reference else None)
    return {
        "format_version": 1,
        "nominal_fdr": fdr,
        "runs": [{"source": str(run.folder), "calls": len(own)} for run, own in zip(runs, replicates, strict=True)],
        "by_min_frequency": rows,
    }


def check_has_events(run: StoredRun, scope: Scope) -> None:
    for event in scope.events:
        if event not in run.scenario.labels:
            raise UsageError(f"{run.folder} has no event {event!r}. Name one that all runs have with --event.")


def check_same_build(first: StoredRun, other: StoredRun) -> None:
    lengths = first.manifest.contigs
    names = ContigNames(lengths)
    same = [lengths[match] == length for name, length in other.manifest.contigs.items() if (match := names[name])]
    if not (same and all(same)):
        raise InputError(f"{first.folder} and {other.folder} were called on different genomes. Call both on one.")


def concordance(
    replicates: Sequence[pd.DataFrame],
    tolerance: Tolerance,
    min_frequencies: Sequence[float] = MIN_FREQUENCIES,
    fetch: Fetch | None = None,
) -> list[dict[str, Any]]:
    """Matching calls of different replicates are joined. A component of more than one call is concordant.

    A component's frequency is the mean of its calls', so that a threshold never parts two calls of one variant.
    With `fetch`, a call is also joined to the pieces in which another replicate has it.
    """
    offsets = np.cumsum([0, *map(len, replicates)])
    edges = [
        (offsets[one] + call, offsets[other] + target)
        for one, other in permutations(range(len(replicates)), 2)
        for call, target in possible_matches(replicates[one], replicates[other], tolerance)
    ]
    for one, other in combinations(range(len(replicates)), 2):
        for calls, targets in respellings(replicates[one], replicates[other], fetch) if fetch else []:
            edges += [(offsets[one] + call, offsets[other] + target) for call, target in product(calls, targets)]
    graph = coo_array((np.ones(len(edges)), np.array(edges, int).reshape(-1, 2).T), shape=(offsets[-1], offsets[-1]))
    _, components = connected_components(graph, directed=False)
    sizes = np.bincount(components)
    frequencies = np.concatenate([calls["frequency"].fillna(0) for calls in replicates])
    means = (np.bincount(components, frequencies) / sizes).round(6)
    rows = []
    for least in min_frequencies:
        chosen_sizes = sizes[means >= least]
        variants = len(chosen_sizes)
        concordant = int((chosen_sizes > 1).sum())
        share = concordant / variants if variants else None
        rows.append({"min_frequency": least, "variants": variants, "concordant": concordant, "concordance": share})
    return rows
