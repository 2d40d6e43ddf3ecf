"""Evaluate a run or a caller's file, given as paths."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

from thetascope.model.candidates.call_files import CallOptions, read_calls
from thetascope.model.candidates.call_list import CallList, rearranged
from thetascope.model.candidates.records import LAST_POSITION
from thetascope.model.errors import UsageError
from thetascope.model.evaluation.categories import Reads, reads_of
from thetascope.model.evaluation.matching import SHORTEST_LOOSE_MATCH, Tolerance
from thetascope.model.evaluation.measures import measure
from thetascope.model.evaluation.run_calls import calls_of_run
from thetascope.model.evaluation.truth import Labels, reference_of, regions_of, with_contigs_of
from thetascope.model.evaluation.truth_file import read_truth
from thetascope.model.fdr import Scope, check_fdr, warn_if_default_is_empty
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.regions import Region, read_regions
from thetascope.model.scenario.built_in import TUMOR_AND_NORMAL, built_in_scenario
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.store.stored_run import StoredRun

FORMAT_VERSION = 1

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class EvaluationRequest:
    calls: str
    truth: str
    fdr: float = 0.05
    events: Sequence[str] | None = None
    types: Sequence[str] | None = None
    regions: str | None = None
    tolerance: Tolerance = field(default_factory=Tolerance)
    truth_frequency: str | None = None
    reference: str | None = None
    alignments: Mapping[str, str] = field(default_factory=dict)
    score_field: str | None = None
    keep_filtered: bool = False
    purity: float | None = None
    min_probability: float | None = None

    def __post_init__(self) -> None:
        check_fdr(self.fdr)
        if self.purity is not None and not 0 < self.purity <= 1:
            raise UsageError(f"purity {self.purity!r} is not valid. Give a fraction above 0 and up to 1.")
        if self.is_run and (self.score_field or self.keep_filtered or self.purity):
            raise UsageError(
                f"{self.calls} is a run, so --score, --keep-filtered and --purity do not apply. Drop them."
            )
        if self.alignments and not self.reference:
            raise UsageError("--tumor and --normal need the FASTA that the reads are aligned to. Add --reference.")

    @property
    def is_run(self) -> bool:
        return Path(self.calls).is_dir()

    @cached_property
    def run(self) -> StoredRun | None:
        return StoredRun.open(self.calls) if self.is_run else None

    @property
    def scenario(self) -> Scenario:
        """A caller's file is taken to be of a tumor and a normal."""
        return self.run.scenario if self.run else TUMOR_AND_NORMAL


def evaluate(request: EvaluationRequest) -> dict[str, Any]:
    run = request.run
    scope = Scope.of(request.scenario, request.events, request.types, min_probability=request.min_probability)
    if run and not request.events:
        warn_if_default_is_empty(run.scenario)
    with open_reference(request, run) or nullcontext() as reference:
        truth = read_truth(request.truth, reference, request.truth_frequency)
        if run:
            calls = calls_of_run(run, scope)
        else:
            options = CallOptions(
                request.score_field,
                request.keep_filtered,
                scope.events,
                request.purity,
                scope.witnesses,
                scope.barring_events,
            )
            calls = read_calls(request.calls, reference, options)
        if not rearranged(truth.alleles).any():
            calls = without_rearrangements(calls)
        if run or not reference:
            truth = with_contigs_of(truth, list(run.manifest.contigs if run else calls.alleles["contig"].unique()))
        regions = choose_regions(request, run, reference, [calls, truth])
        labels = Labels(calls, truth, scope, regions, request.tolerance, reference)
    return {
        "format_version": FORMAT_VERSION,
        "source": request.calls,
        "truth": request.truth,
        "matching": {
            "left_aligned": reference is not None,
            "long_indel_min_length": SHORTEST_LOOSE_MATCH,
            "position_tolerance": request.tolerance.position,
            "length_tolerance": request.tolerance.length,
        },
        "left_out": {
            name: {reason: alleles.left_out.get(reason, 0) for reason in ("filtered", "unscored")}
            for name, alleles in (("source", calls), ("truth", truth))
        },
        "nominal_fdr": None if labels.ranking is None else request.fdr,
        **measure(labels, labels.outcome_at(request.fdr), choose_reads(request, run)),
    }


def without_rearrangements(calls: CallList) -> CallList:
    """A truth set that lists none was not made to judge them."""
    is_rearranged = rearranged(calls.alleles)
    unscored = calls.left_out.get("unscored", 0) + int(is_rearranged.sum())
    return replace(calls.keeping(~is_rearranged), left_out={**calls.left_out, "unscored": unscored})


def open_reference(request: EvaluationRequest, run: StoredRun | None) -> Reference | None:
    if request.reference:
        return Reference(request.reference)
    if run:
        return reference_of(run)
    logger.warning(
        "Without --reference, alleles are trimmed but not left-aligned: "
        "a short indel that the two files place differently in a repeat counts as false and as missed, "
        "as does a replacement that one of them writes in pieces."
    )
    return None


def choose_regions(
    request: EvaluationRequest, run: StoredRun | None, reference: Reference | None, lists: list[CallList]
) -> list[Region] | None:
    if request.regions is None:
        return regions_of(run, reference) if run else None
    contigs = {contig: LAST_POSITION for each in lists for contig in each.alleles["contig"].unique()}
    named_contigs = SimpleNamespace(path=f"{request.calls} or {request.truth}", lengths=contigs)
    if not (reference or contigs):
        return None
    return read_regions(request.regions, reference or cast(Reference, named_contigs))


def choose_reads(request: EvaluationRequest, run: StoredRun | None) -> Reads | None:
    if request.reference and request.alignments:
        return Reads(built_in_scenario(request.alignments), request.reference, request.alignments)
    if run and (gone := run.missing_inputs()):
        logger.warning("There are no depths or error categories without %s.", " and ".join(gone.values()))
    return reads_of(run) if run else None
