"""Any caller's file as a CallList."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from thetascope.model.candidates.call_list import (
    ALLELE_COLUMNS,
    RECORD_COLUMNS,
    CallList,
    RecordPosteriors,
    allele_table,
    kind_of,
    split_allele,
)
from thetascope.model.candidates.junction import Change
from thetascope.model.candidates.placement import Placement
from thetascope.model.candidates.reader import open_variants
from thetascope.model.candidates.reasons import UNSCORED_REASONS
from thetascope.model.candidates.records import Record, VariantListHeader
from thetascope.model.candidates.scores import MUSE_TIERS, Scorer, choose_scorer
from thetascope.model.candidates.statements import Statement, statements_of
from thetascope.model.errors import UsageError
from thetascope.model.inputs.reference import Reference

PASSING = frozenset((".", *MUSE_TIERS))

logger = logging.getLogger(__name__)


class Description(NamedTuple):
    score: float | None
    frequency: float | None
    depth: float | None


Describe = Callable[[Record, int], Description]
"""Takes a record, and the index of an ALT."""


@dataclass(frozen=True)
class CallOptions:
    score_field: str | None = None
    keep_filtered: bool = False
    events: Sequence[str] = ()
    """If given, a file with posteriors is scored by theirs. Its FILTER is ignored, so that an FDR can choose."""
    purity: float | None = None
    witnesses: Sequence[str] = ()
    barring_events: Sequence[str] = ()
    """Both as in `Scope`. A file that lacks their fields is taken at its posteriors."""


def read_calls(path: str, reference: Reference | None, options: CallOptions) -> CallList:
    with open_variants(path) as (header, rest):
        first = next(rest, None)
        records = chain([first], rest) if first else rest
        has_posteriors = "INFO/PROB_SOMATIC_TUMOR" in header.fields
        controlled = has_posteriors and bool(options.events) and options.score_field is None
        if controlled:
            scorer = posterior_scorer(header, options.events, path)
        else:
            scorer = choose_scorer(header, first or Record(0, "", 0, ".", "", ()), path, options.score_field)
        purity = options.purity or stated_purity(header)
        # Callers that give posteriors report θc. The others report the share of reads.
        scale = 1 if has_posteriors else 1 / purity
        tumor = tumor_column(header)
        witnesses = [column for column, name in enumerate(header.samples) if name.lower() in options.witnesses]
        germline: list[float] = []
        support: list[float] = []

        def describe(record: Record, index: int) -> Description:
            if controlled:
                germline.append(stated_probability(record, index, options.barring_events))
                support.append(stated_support(record, index, witnesses))
            frequency, depth = tumor_values(record, index, tumor)
            if frequency is not None:
                frequency = min(1, frequency * scale)
            return Description(scorer(record, index), frequency, depth)

        keep_filtered = controlled or options.keep_filtered
        calls, passes = read_list(path, header, records, reference, describe, keep_filtered)
    calls = replace(calls, purity=purity)
    return with_posteriors(calls, germline, support) if controlled else with_filtered_last(calls, passes)


def read_list(
    path: str,
    header: VariantListHeader,
    records: Iterator[Record],
    reference: Reference | None,
    describe: Describe,
    keep_filtered: bool,
) -> tuple[CallList, np.ndarray]:
    """The list, and by record whether it passes its caller's filters."""
    placement = Placement(header, reference, path) if reference else None
    parts: list[tuple[int, str, int, int, str]] = []
    described: list[tuple[object, ...]] = []
    passing: list[bool] = []
    left_out: Counter[str] = Counter()
    for record, index, change, uncertainty, _ in one_for_each_call(statements_of(records, placement)):
        passes = passes_filters(record)
        if isinstance(change, str):
            if change in UNSCORED_REASONS:
                left_out["unscored"] += 1
        elif passes or keep_filtered:
            parts += split_allele(len(described), change, record)
            described.append((*kind_of(change), uncertainty, *describe(record, index)))
            passing.append(passes)
        else:
            left_out["filtered"] += 1
    if placement:
        placement.conclude()
    if left_out["unscored"]:
        logger.warning(f"{path}: alleles left out as symbols or misfits: {left_out['unscored']:,}.")
    if left_out["filtered"]:
        logger.info(f"{path}: alleles left out because they fail the file's own filters: {left_out['filtered']:,}.")
    alleles = allele_table(
        pd.DataFrame(parts, columns=list(ALLELE_COLUMNS)),
        pd.DataFrame(described, columns=list(RECORD_COLUMNS)),
    )
    return CallList(path, alleles, left_out=left_out), np.array(passing, bool)


def passes_filters(record: Record) -> bool:
    return not PASSING.isdisjoint(record.filter.split(";"))


def one_for_each_call(statements: Iterable[Statement]) -> Iterator[Statement]:
    """A call passes if either of its two records does."""
    calls: dict[Change | str, Statement] = {}
    for statement in statements:
        if not statement.may_be_half:
            yield statement
        elif statement.change not in calls or not passes_filters(calls[statement.change].record):
            calls[statement.change] = statement
    yield from calls.values()


def posterior_scorer(header: VariantListHeader, events: Sequence[str], path: str) -> Scorer:
    """The natural logarithm of the probability of any of the events."""
    keys = [f"PROB_{event.upper()}" for event in events]
    for key in keys:
        if f"INFO/{key}" not in header.fields:
            raise UsageError(f"{path} has no INFO/{key}. Choose an event that the file gives a posterior for.")

    def score(record: Record, index: int) -> float | None:
        logs = [-phred * math.log(10) / 10 for key in keys if (phred := record.number(key, index)) is not None]
        return min(0.0, float(np.logaddexp.reduce(logs))) if logs else None

    return score


def stated_probability(record: Record, index: int, events: Sequence[str]) -> float:
    phreds = (record.number(f"PROB_{event.upper()}", index) for event in events)
    return sum(10 ** (-abs(phred) / 10) for phred in phreds if phred is not None)


def stated_support(record: Record, index: int, columns: Sequence[int]) -> float:
    """The ALT's AD over these samples, or NaN if none of them has one."""
    counts = [count for column in columns if (count := sample_number(record, "AD", index, column)) is not None]
    return sum(counts) if counts else math.nan


def with_posteriors(calls: CallList, germline: list[float], support: list[float]) -> CallList:
    errors = np.full(len(germline), np.nan)
    errors[calls.alleles["record"]] = -np.expm1(calls.alleles["score"])
    left_out = Counter(calls.left_out) + Counter(unscored=int(np.isnan(errors).sum()))
    posteriors = RecordPosteriors(errors, np.array(germline), np.array(support))
    return replace(calls.keeping(calls.alleles["score"].notna()), posteriors=posteriors, left_out=left_out)


def with_filtered_last(calls: CallList, passes: np.ndarray) -> CallList:
    """Scores become places in the order: passing calls first, and within each group those without a score last."""
    alleles = calls.alleles
    ranks = alleles["score"].rank(method="dense", na_option="top")
    places = ranks + np.where(passes[alleles["record"]], len(alleles), 0)
    ordered = alleles.assign(score=places).sort_values("score", ascending=False, kind="stable", ignore_index=True)
    return replace(calls, alleles=ordered)


def header_value(header: VariantListHeader, key: str) -> str | None:
    return next((line.partition("=")[2] for line in header.lines if line.startswith(f"##{key}=")), None)


def stated_purity(header: VariantListHeader) -> float:
    try:
        purity = float(header_value(header, "thetascope_purity") or 1)
    except ValueError:
        return 1.0
    return purity if 0 < purity <= 1 else 1.0


def tumor_column(header: VariantListHeader) -> int | None:
    named = header_value(header, "tumor_sample")
    matches = (column for column, name in enumerate(header.samples) if name == named or name.lower() == "tumor")
    return next(matches, 0 if len(header.samples) == 1 else None)


def sample_number(record: Record, key: str, index: int, column: int) -> float | None:
    texts = record.sample_values(key)
    return record.allele_number(texts[column], index) if column < len(texts) else None


def tumor_values(record: Record, index: int, column: int | None) -> tuple[float | None, float | None]:
    """The frequency, from AF or else from AD, and the depth."""
    if column is None:
        return None, None
    frequency = sample_number(record, "AF", index, column)
    depth = sample_number(record, "DP", index, column)
    if frequency is None and depth and (alt := sample_number(record, "AD", index, column)) is not None:
        frequency = alt / depth
    return frequency, depth
