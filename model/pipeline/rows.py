"""Scored candidates as rows of the table, before any prior has seen them."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.candidate import DISCOVERY, Candidate
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.columns import from_numbers, from_texts, numbers
from thetascope.model.likelihood.summary import NO_CURVE, LocusSummary
from thetascope.model.posterior.prior import CallLikelihoods
from thetascope.model.settings import SAMPLES
from thetascope.model.store.schema import ALLELE_FIELDS, COUNT_FIELDS, COUNTS, INTERNAL_FIELDS
from thetascope.model.vocabulary import ARTIFACT_CAUSES

LIKELIHOOD_SCHEMA = pa.schema(ALLELE_FIELDS + COUNT_FIELDS + INTERNAL_FIELDS)
NO_SUMMARY = LocusSummary(
    [NO_CURVE] * len(SAMPLES), np.full(len(ARTIFACT_CAUSES), np.nan, np.float32), [(0,) * len(COUNTS)] * len(SAMPLES)
)


class Recipe(NamedTuple):
    """All that it takes to collect a call's evidence again."""

    allele: Allele
    rivals: tuple[Allele, ...]
    shares: list[float]

    def to_json(self) -> str:
        return json.dumps([[allele[1:] for allele in (self.allele, *self.rivals)], self.shares], separators=(",", ":"))

    @classmethod
    def from_json(cls, contig: str, text: str) -> "Recipe":
        stored, shares = json.loads(text)
        allele, *rivals = (Allele(contig, *fields) for fields in stored)
        return cls(allele, tuple(rivals), shares)


class Row(NamedTuple):
    candidate: Candidate
    discovered: bool = False
    context: AlleleContext | None = None
    recipe: Recipe | None = None
    summary: LocusSummary = NO_SUMMARY
    variant_class: int = 0
    class_share: float = 0.0


def to_batch(rows: Sequence[Row], population_af: Array) -> pa.RecordBatch:
    candidates = [row.candidate for row in rows]
    counts = np.array([row.summary.counts for row in rows]).reshape(len(rows), len(COUNT_FIELDS))
    columns: dict[str, Any] = {
        "contig": [candidate.contig for candidate in candidates],
        **{
            name: [getattr(candidate.spelling, name) for candidate in candidates]
            for name in ("pos", "end", "ref", "alt")
        },
        "id": [";".join(candidate.ids) for candidate in candidates],
        "type": [candidate.allele.type if candidate.allele else "OTHER" for candidate in candidates],
        "length": [candidate.allele.length if candidate.allele else 0 for candidate in candidates],
        "gene": [",".join(candidate.genes) for candidate in candidates],
        "sources": [
            ",".join([opinion.source for opinion in row.candidate.opinions] + [DISCOVERY] * row.discovered)
            for row in rows
        ],
        "unscored": [candidate.unscored for candidate in candidates],
        "repeat_unit": [row.context.repeat_unit if row.context else "" for row in rows],
        "repeat_copies": [row.context.repeat_copies if row.context else 0 for row in rows],
        "population_af": population_af,
        **{name: counts[:, number] for number, (name, _) in enumerate(COUNT_FIELDS)},
        "opinions": [json.dumps(candidate.opinions) if candidate.opinions else "[]" for candidate in candidates],
        "locus": [row.recipe.to_json() if row.recipe else "" for row in rows],
        "variant_class": [row.variant_class for row in rows],
        "class_share": [row.class_share for row in rows],
        **{f"{sample}_curve": [row.summary.curves[number] for row in rows] for number, sample in enumerate(SAMPLES)},
        "artifact_evidence": [row.summary.artifact_evidence for row in rows],
    }
    arrays = [to_column(columns[field.name], field.type) for field in LIKELIHOOD_SCHEMA]
    return pa.RecordBatch.from_arrays(arrays, schema=LIKELIHOOD_SCHEMA)


def to_column(values: Any, kind: pa.DataType) -> pa.Array:
    if pa.types.is_string(kind):
        return from_texts(values)
    if pa.types.is_fixed_size_list(kind):
        return pa.FixedSizeListArray.from_arrays(from_numbers(np.array(values, np.float32).ravel()), type=kind)
    is_number = pa.types.is_integer(kind) or pa.types.is_floating(kind)
    dtype = f"{'i' if pa.types.is_integer(kind) else 'f'}{kind.byte_width}" if is_number else bool
    return from_numbers(np.asarray(values, dtype))


def is_scored(batch: pa.RecordBatch) -> Array:
    return numbers(batch["class_share"]) > 0


def likelihoods_of(batch: pa.RecordBatch) -> CallLikelihoods:
    """Of the scored rows."""
    scored, columns = is_scored(batch), []
    for name in CallLikelihoods._fields:
        column = batch[name]
        if pa.types.is_fixed_size_list(column.type):
            columns.append(numbers(column.flatten()).reshape(-1, column.type.list_size)[scored])
        else:
            columns.append(numbers(column)[scored])
    return CallLikelihoods(*columns)
