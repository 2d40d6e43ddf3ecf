"""The figures of an evaluation, as plain JSON. The keys are public: add to them, but never change one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.call_list import alleles_in, rearranged
from thetascope.model.evaluation.categories import CATEGORIES, Reads
from thetascope.model.evaluation.truth import Labels, Outcome

NOMINAL_FDRS = (0.01, 0.02, 0.05, 0.1, 0.2)
LEAST_PRECISIONS = (0.9, 0.95)
# Each bin runs from its edge to below the next, and the last has no end.
FREQUENCY_EDGES = (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5)
DEPTH_EDGES = (0, 15, 25, 35, 50, 100, 200, 1000)
LENGTH_EDGES = (0, 1, 31, 251)

Rows = list[dict[str, Any]]


def measure(
    labels: Labels, outcome: Outcome, reads: Reads | None, nominal_fdrs: Sequence[float] = NOMINAL_FDRS
) -> dict[str, Any]:
    """What the inputs cannot tell is None."""
    return {
        **counts(outcome),
        "at_precision": at_precision(labels),
        "at_nominal_fdr": at_nominal_fdr(labels, nominal_fdrs),
        "recall_by_frequency": recall_by_frequency(labels, outcome),
        "recall_by_depth": recall_by_depth(labels, outcome, reads),
        "recall_by_indel_length": recall_by_indel_length(labels, outcome),
        "frequency_error_by_depth": frequency_error_by_depth(labels, outcome),
        "error_categories": error_categories(labels, outcome, reads) if reads else None,
    }


def counts(outcome: Outcome) -> dict[str, Any]:
    return {
        "true_variants": len(outcome.found) + len(outcome.missed),
        "calls": outcome.call_count,
        "true_calls": len(outcome.true),
        "false_calls": len(outcome.false),
        "missed": len(outcome.missed),
        "recall": outcome.recall,
        "precision": None if outcome.fdr is None else len(outcome.true) / outcome.call_count,
        "fdr": outcome.fdr,
    }


def at_precision(labels: Labels) -> Rows:
    return [
        {"min_precision": least, "recall": labels.curve.recall_at(least), "area": labels.curve.area_at(least)}
        for least in LEAST_PRECISIONS
    ]


def at_nominal_fdr(labels: Labels, nominal_fdrs: Sequence[float], local: bool = False) -> Rows | None:
    if labels.ranking is None:
        return None
    return [{"nominal_fdr": fdr, **counts(labels.outcome_at(fdr, local))} for fdr in nominal_fdrs]


def bins(values: Array, edges: Sequence[float]) -> Iterator[tuple[dict[str, Any], Array]]:
    """The limits and members of each bin that has any."""
    for low, high in zip(edges, [*edges[1:], None], strict=True):
        members = (values >= low) & (high is None or values < high)
        if members.any():
            yield {"min": low, "below": high}, members


def recall_by(values: Array, edges: Sequence[float], outcome: Outcome) -> Rows | None:
    """`values` is by row of the truth."""
    rows = []
    for limits, members in bins(values, edges):
        found = int(members[outcome.found].sum())
        missed = int(members[outcome.missed].sum())
        if total := found + missed:
            rows.append({**limits, "true_variants": total, "found": found, "recall": found / total})
    return rows or None


def recall_by_frequency(labels: Labels, outcome: Outcome) -> Rows | None:
    # A BCF holds 0.35 as 0.3499999.
    return recall_by(labels.truth.alleles["frequency"].to_numpy().round(6), FREQUENCY_EDGES, outcome)


def recall_by_indel_length(labels: Labels, outcome: Outcome) -> Rows | None:
    truth = labels.truth.alleles
    return recall_by(np.where(rearranged(truth), np.nan, truth["growth"].abs()), LENGTH_EDGES, outcome)


def recall_by_depth(labels: Labels, outcome: Outcome, reads: Reads | None) -> Rows | None:
    depths = labels.truth.alleles["depth"].to_numpy(copy=True)
    if reads:
        depths[labels.counted] = reads.depths(alleles_in(labels.truth.alleles[labels.counted]))
    return recall_by(depths, DEPTH_EDGES, outcome)


def binomial_variance(frequency: Array, depth: Array, purity: float) -> Array:
    """Of an unbiased estimate of the frequency θ from `depth` fragments, each variant with probability purity·θ."""
    share = purity * frequency
    return share * (1 - share) / depth / purity**2


def frequency_error_by_depth(labels: Labels, outcome: Outcome) -> Rows | None:
    calls = labels.calls.alleles.iloc[outcome.true]
    true = labels.truth.alleles["frequency"].to_numpy()[labels.matches[outcome.true]]
    errors = calls["frequency"].to_numpy() - true
    depths = calls["depth"].to_numpy()
    rows = []
    for limits, members in bins(np.where(np.isnan(errors) | (depths < 1), np.nan, depths), DEPTH_EDGES):
        variances = binomial_variance(true[members], depths[members], labels.calls.purity)
        figures = {
            "calls": int(members.sum()),
            "mean_error": float(errors[members].mean()),
            "rms_error": float(np.sqrt(np.mean(errors[members] ** 2))),
            "binomial_limit": float(np.sqrt(variances.mean())),
        }
        rows.append(limits | figures)
    return rows or None


def error_categories(labels: Labels, outcome: Outcome, reads: Reads) -> dict[str, dict[str, int]]:
    lists = {
        "false_calls": reads.categories(alleles_in(labels.calls.alleles.iloc[outcome.false]), missed=False),
        "missed": reads.categories(alleles_in(labels.truth.alleles.iloc[outcome.missed]), missed=True),
    }
    tallies = {kind: Counter(category for own in each for category in own) for kind, each in lists.items()}
    return {kind: {category: tally[category] for category in CATEGORIES} for kind, tally in tallies.items()}
