"""Calls held against a truth set: which are true, and which true alleles they find."""

import logging
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.call_list import CallList
from thetascope.model.evaluation.curves import PrecisionRecall, precision_recall
from thetascope.model.evaluation.matching import NO_MATCH, Tolerance, match_once
from thetascope.model.evaluation.run_calls import calls_of_run
from thetascope.model.evaluation.truth_file import read_truth
from thetascope.model.fdr import Ranking, Scope, barred_calls
from thetascope.model.inputs.contigs import ContigNames
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.regions import Region, read_regions
from thetascope.model.store.stored_run import StoredRun

logger = logging.getLogger(__name__)


class Outcome(NamedTuple):
    """Of one accepted set. `true` and `false` are rows of the calls; `found` and `missed` are rows of the truth."""

    true: Array
    false: Array
    found: Array
    missed: Array

    @property
    def call_count(self) -> int:
        return len(self.true) + len(self.false)

    @property
    def fdr(self) -> float | None:
        return len(self.false) / self.call_count if self.call_count else None

    @property
    def recall(self) -> float | None:
        total = len(self.found) + len(self.missed)
        return len(self.found) / total if total else None


class Labels:
    """Only the calls within the scope and regions are kept. One that finds a true allele just outside is still true.

    `matches` is by call: the row of the truth that it found, or NO_MATCH. `counted` marks the truth's rows within.
    A call that spells several true alleles stands once for each.
    """

    def __init__(
        self,
        calls: CallList,
        truth: CallList,
        scope: Scope,
        regions: Sequence[Region] | None = None,
        tolerance: Tolerance = Tolerance(),  # noqa: B008 (frozen)
        reference: Reference | None = None,
    ) -> None:
        within = calls.keeping(is_within(calls, scope, regions))
        fetch = reference.fetch if reference else None
        rows, self.matches, self._finds = match_once(within.alleles, truth.alleles, tolerance, fetch)
        self.calls = replace(within, alleles=within.alleles.iloc[rows].reset_index(drop=True))
        self.truth = truth
        self.scope = scope
        self.counted = is_within(truth, scope, regions)

    @cached_property
    def ranking(self) -> Ranking | None:
        """FDR control over the records that are kept, if their caller gives posteriors."""
        if self.calls.posteriors is None:
            return None
        errors, germline, support = self.calls.posteriors
        eligible = np.zeros(len(errors), bool)
        eligible[self.calls.alleles["record"]] = True
        return Ranking(errors, eligible, barred_calls(errors, germline, support), self.scope.min_probability)

    @cached_property
    def is_true(self) -> Array:
        """By record, which for a run is by index label: whether it is a true call. An MNV must be true in full."""
        records = self.calls.alleles["record"].to_numpy()
        errors = self.calls.errors
        record_count = records.max(initial=-1) + 1 if errors is None else len(errors)
        is_true = np.zeros(record_count, bool)
        is_true[records] = True
        is_true[records[self.matches == NO_MATCH]] = False
        return is_true

    @cached_property
    def curve(self) -> PrecisionRecall:
        is_true = self.matches != NO_MATCH
        finders = np.flatnonzero(self._finds & np.isin(self.matches, np.flatnonzero(self.counted)))
        _, firsts = np.unique(self.matches[finders], return_index=True)
        finds = np.zeros(len(is_true), bool)
        finds[finders[firsts]] = True
        return precision_recall(self.calls.alleles["score"].to_numpy(), is_true, finds, int(self.counted.sum()))

    def outcome(self, accepted: Array | None = None) -> Outcome:
        """Of these records, which for a run are index labels; or of all, so that the missed have no call at all."""
        chosen = np.arange(len(self.matches)) if accepted is None else np.flatnonzero(self.calls.of_records(accepted))
        is_true = self.matches[chosen] != NO_MATCH
        found = np.zeros(len(self.counted), bool)
        found[self.matches[chosen[self._finds[chosen]]]] = True
        return Outcome(
            true=chosen[is_true],
            false=chosen[~is_true],
            found=np.flatnonzero(found & self.counted),
            missed=np.flatnonzero(~found & self.counted),
        )

    def outcome_at(self, fdr: float, local: bool = False) -> Outcome:
        """Without posteriors there is no FDR to control, and every call is accepted."""
        return self.outcome(None if self.ranking is None else self.ranking.accepted(fdr, local))


def is_within(calls: CallList, scope: Scope, regions: Sequence[Region] | None) -> Array:
    inside = scope.admits_lengths(calls.alleles["length"].to_numpy())
    if scope.types:
        inside &= calls.alleles["type"].isin(scope.types).to_numpy()
    if regions is not None:
        inside &= calls.in_regions(regions)
    return inside


def label_run(run: StoredRun, truth_path: str | Path, scope: Scope | None = None) -> Labels:
    """`label_run(...).outcome(accepted index labels).fdr` is the realised FDR."""
    scope = scope or Scope.of(run.scenario)
    with reference_of(run) or nullcontext() as reference:
        truth = with_contigs_of(read_truth(str(truth_path), reference), list(run.manifest.contigs))
        return Labels(calls_of_run(run, scope), truth, scope, regions_of(run, reference), reference=reference)


def reference_of(run: StoredRun) -> Reference | None:
    if gone := run.missing_inputs().get("reference"):
        logger.warning("The run's reference %s is gone, so the truth set is trimmed but not left-aligned.", gone)
        return None
    return Reference(run.manifest.settings.reference)


def regions_of(run: StoredRun, reference: Reference | None) -> list[Region] | None:
    """True alleles outside the regions that a run was given are not its misses."""
    regions = run.manifest.settings.regions
    if regions is None:
        return None
    if reference is None or (Path(regions).is_absolute() and not Path(regions).is_file()):
        logger.warning("The run's regions %s cannot be read, so true alleles outside them count as missed.", regions)
        return None
    return read_regions(regions, reference)


def with_contigs_of(calls: CallList, known: Sequence[str]) -> CallList:
    """Rename contigs (chr1 and 1) where no reference has done so."""
    names = ContigNames(known)
    contigs = calls.alleles["contig"]
    renamed = {name: names[name] or name for name in contigs.unique()}
    if known and names and not any(names.values()):
        logger.warning("%s has no contig in common with the calls, so nothing matches.", calls.source)
    return replace(calls, alleles=calls.alleles.assign(contig=contigs.map(renamed).astype("str"))).distinct()
