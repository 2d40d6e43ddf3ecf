"""The false and the missed calls of a run, one by one."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.call_list import alleles_in
from thetascope.model.evaluation.categories import Reads
from thetascope.model.evaluation.matching import NO_MATCH
from thetascope.model.evaluation.truth import Labels


class Mistake(NamedTuple):
    allele: Allele
    record: int | None
    """None for a true allele that was no candidate."""
    probability: float | None
    frequency: float
    """Estimated for a false call, true for a missed one."""
    categories: list[str]
    type: str
    """Of its record. `allele` only marks the first breakend of a BND."""


def false_calls(labels: Labels, rows: Array, reads: Reads | None) -> list[Mistake]:
    calls = labels.calls.alleles.iloc[rows]
    return describe(labels, calls, calls["record"].to_numpy(), reads, missed=False)


def missed_calls(labels: Labels, rows: Array, reads: Reads | None) -> list[Mistake]:
    records = np.full(len(labels.counted), NO_MATCH)
    matched = labels.matches != NO_MATCH
    records[labels.matches[matched]] = labels.calls.alleles["record"][matched]
    return describe(labels, labels.truth.alleles.iloc[rows], records[rows], reads, missed=True)


def most_frequent_first(labels: Labels, rows: Array) -> Array:
    """A miss at a high frequency is the one that needs explaining."""
    return rows[np.argsort(-labels.truth.alleles["frequency"].to_numpy()[rows], kind="stable")]


def describe(labels: Labels, table: pd.DataFrame, records: Array, reads: Reads | None, missed: bool) -> list[Mistake]:
    alleles = alleles_in(table)
    errors = labels.calls.errors
    categories = reads.categories(alleles, missed) if reads else [[] for _ in alleles]
    mistakes = []
    columns = (alleles, records.tolist(), table["frequency"], categories, table["type"])
    for allele, record, frequency, own, kind in zip(*columns, strict=True):
        probability = None if record == NO_MATCH or errors is None else 1 - errors[record]
        mistakes.append(Mistake(allele, None if record == NO_MATCH else record, probability, frequency, own, kind))
    return mistakes
