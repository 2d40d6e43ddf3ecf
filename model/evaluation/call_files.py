"""Any caller's file, or a truth set, as a CallList."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd

from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.changes import stated_allele
from thetascope.model.candidates.placement import Placement
from thetascope.model.candidates.reader import open_variants
from thetascope.model.candidates.reasons import UNSCORED_REASONS
from thetascope.model.candidates.records import Header, Record
from thetascope.model.candidates.scores import MUSE_TIERS, Scorer, choose_scorer
from thetascope.model.errors import UsageError
from thetascope.model.evaluation.call_list import ALLELE_COLUMNS, RECORD_COLUMNS, CallList, allele_table, split_allele
from thetascope.model.inputs.reference import Reference
from thetascope.model.scenario.built_in import TUMOR_AND_NORMAL

FREQUENCY_KEYS = ("THETA", "AF", "VAF")
PASSING = frozenset((".", *MUSE_TIERS))

Describe = Callable[[Record, int], tuple[float | None, float | None, float | None]]
"""(record, index of the ALT) -> score, frequency and depth"""

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class CallOptions:
    score_field: str | None = None
    keep_filtered: bool = False
    events: Sequence[str] = TUMOR_AND_NORMAL.default_events
    purity: float | None = None
    control_fdr: bool = True
    """Keep all records of a file with posteriors, whatever its FILTER says, so that an FDR can choose among them."""


def read_calls(path: str, reference: Reference | None, options: CallOptions) -> CallList:
    with open_variants(path) as (header, rest):
        first = next(rest, None)
        records = chain([first], rest) if first else rest
        has_posteriors = "INFO/PROB_SOMATIC_TUMOR" in header.fields
        controlled = has_posteriors and options.control_fdr and options.score_field is None
        if controlled:
            scorer = posterior_scorer(header, options.events, path)
        else:
            scorer = choose_scorer(header, first or Record(0, "", 0, ".", "", ()), path, options.score_field)
        purity = options.purity or stated_purity(header)
        # Callers that give posteriors report θc. The others report the share of reads.
        scale = 1 if has_posteriors else 1 / purity
        tumor = tumor_column(header)

        def describe(record: Record, index: int) -> tuple[float | None, float | None, float | None]:
            frequency, depth = tumor_values(record, index, tumor)
            return scorer(record, index), frequency and min(1, frequency * scale), depth

        calls, passes = read_list(path, header, records, reference, describe, controlled or options.keep_filtered)
    calls = replace(calls, purity=purity)
    return with_posteriors(calls, len(passes)) if controlled else with_filtered_last(calls, passes)


def read_truth(path: str, reference: Reference | None, frequency_field: str | None = None) -> CallList:
    with open_variants(path) as (header, records):
        keys = [frequency_field.removeprefix("INFO/")] if frequency_field else FREQUENCY_KEYS

        def describe(record: Record, index: int) -> tuple[float | None, float | None, float | None]:
            values = (record.number(key, index) for key in keys)
            frequency = next((value for value in values if value is not None and 0 <= value <= 1), None)
            return 0, frequency, record.number("DP", index)

        truth = read_list(path, header, records, reference, describe, keep_filtered=False)[0].distinct()
    if frequency_field and len(truth.alleles) and truth.alleles["frequency"].isna().all():
        raise UsageError(f"{path} has no frequencies in {frequency_field!r}. Name an INFO key with values from 0 to 1.")
    return truth


def read_list(
    path: str,
    header: Header,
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
    for record in records:
        passes = not PASSING.isdisjoint(record.filter.split(";"))
        stated = (stated_allele(record, index, record.contig) for index in range(len(record.alts)))
        for index, allele in enumerate(placement.alleles(record) if placement else stated):
            if not isinstance(allele, Allele):
                left_out["unscored"] += allele in UNSCORED_REASONS
            elif passes or keep_filtered:
                parts += split_allele(len(described), allele, record)
                described.append((allele.type, allele.length, *describe(record, index)))
                passing.append(passes)
            else:
                left_out["filtered"] += 1
    if placement:
        placement.conclude()
    if left_out["unscored"]:
        logger.warning(f"{path}: alleles left out as breakends, symbols or misfits: {left_out['unscored']:,}.")
    if left_out["filtered"]:
        logger.info(f"{path}: alleles left out because they fail the file's own filters: {left_out['filtered']:,}.")
    tables = pd.DataFrame(parts, columns=list(ALLELE_COLUMNS)), pd.DataFrame(described, columns=list(RECORD_COLUMNS))
    return CallList(path, allele_table(*tables), left_out=+left_out), np.array(passing, bool)


def posterior_scorer(header: Header, events: Sequence[str], path: str) -> Scorer:
    """The natural logarithm of the probability of any of the events."""
    keys = [f"PROB_{event.upper()}" for event in events]
    for key in keys:
        if f"INFO/{key}" not in header.fields:
            raise UsageError(f"{path} has no INFO/{key}. Choose an event that the file gives a posterior for.")

    def score(record: Record, index: int) -> float | None:
        logs = [-phred * math.log(10) / 10 for key in keys if (phred := record.number(key, index)) is not None]
        return min(0.0, float(np.logaddexp.reduce(logs))) if logs else None

    return score


def with_posteriors(calls: CallList, record_count: int) -> CallList:
    errors = np.full(record_count, np.nan)
    errors[calls.alleles["record"]] = -np.expm1(calls.alleles["score"])
    left_out = Counter(calls.left_out) + Counter(unscored=int(np.isnan(errors).sum()))
    return replace(calls.keeping(calls.alleles["score"].notna()), errors=errors, left_out=left_out)


def with_filtered_last(calls: CallList, passes: np.ndarray) -> CallList:
    """Scores become places in the order: passing calls first, and within each group those without a score last."""
    alleles = calls.alleles
    places = alleles["score"].rank(method="dense", na_option="top") + passes[alleles["record"]] * len(alleles)
    ordered = alleles.assign(score=places).sort_values("score", ascending=False, kind="stable", ignore_index=True)
    return replace(calls, alleles=ordered)


def header_value(header: Header, key: str) -> str | None:
    return next((line.partition("=")[2] for line in header.lines if line.startswith(f"##{key}=")), None)


def stated_purity(header: Header) -> float:
    try:
        purity = float(header_value(header, "thetascope_purity") or 1)
    except ValueError:
        return 1.0
    return purity if 0 < purity <= 1 else 1.0


def tumor_column(header: Header) -> int | None:
    named = header_value(header, "tumor_sample")
    matches = (column for column, name in enumerate(header.samples) if name == named or name.lower() == "tumor")
    return next(matches, 0 if len(header.samples) == 1 else None)


def tumor_values(record: Record, index: int, column: int | None) -> tuple[float | None, float | None]:
    """The frequency, from AF or else from AD, and the depth."""

    def number(key: str) -> float | None:
        texts = record.sample_values(key)
        return record.allele_number(texts[column], index) if column is not None and column < len(texts) else None

    if column is None:
        return None, None
    frequency, depth = number("AF"), number("DP")
    if frequency is None and depth and (alt := number("AD")) is not None:
        frequency = alt / depth
    return frequency, depth
