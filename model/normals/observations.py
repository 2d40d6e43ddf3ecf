"""What one normal says of each allele that its run has a row for.

A run has a row only where it looked, and where some sample had enough fragments. So a missing row is no observation:
it never counts as a rate of 0.
"""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thetascope.model.arrays import Array
from thetascope.model.candidates.panel import HIGHEST_ARTIFACT_RATE
from thetascope.model.columns import from_numbers, numbers
from thetascope.model.likelihood.curve import PEAK, WIDTH, log_likelihood
from thetascope.model.normals.donors import Normal
from thetascope.model.store.measures import alt_shares, counts_of, probability_of, ranks_of
from thetascope.model.store.queries import with_text
from thetascope.model.store.schema import estimate_columns

# All runs are read side by side, so each may hold only this many rows in memory.
ROWS_AT_ONCE = 1024
# As for a row of the table.
FEWEST_FRAGMENTS = 2
# Nats against "errors of the allele's kind alone", and against "heterozygous". Chance alone passes either at 1 in 200.
TELLING_EVIDENCE = 3.3
HETEROZYGOUS = np.array(0.5)
# An allele is the patient's own if the run finds that likelier than not. A run may have missed that its normal holds
# tumor cells, so it also is if a tumor shows this many times the normal's share: a guess at how libraries differ.
SOMATIC_PROBABILITY = 0.5
HIGHEST_TUMOR_EXCESS = 3.0


class Kind(IntEnum):
    """Where two runs of one normal disagree, the higher holds."""

    NOTHING = 0
    ARTIFACT = 1
    SOMATIC = 2
    PERHAPS_INHERITED = 3


class Observation(NamedTuple):
    contig: int
    """Its number in the reference."""
    pos: int
    ref: str
    alt: str
    kind: int
    depth: int
    rate: float
    against_heterozygous: float
    """In nats."""
    normal: Normal


def observations_of(normal: Normal) -> Iterator[Observation]:
    """In the order of the genome."""
    contig_numbers = ranks_of(normal.run.manifest.contigs)
    for batch in normal.run.table.to_batches(ROWS_AT_ONCE):
        curves = numbers(batch[f"{normal.sample.name}_curve"].flatten()).reshape(-1, WIDTH)
        fragments = counts_of(batch, normal.sample, "alt")
        is_shown = is_collected(batch) & (fragments >= FEWEST_FRAGMENTS) & (curves[:, PEAK] >= TELLING_EVIDENCE)
        # The estimate is the share that errors of the allele's kind do not explain.
        estimate_column, *_ = estimate_columns(normal.sample)
        excess = numbers(batch[estimate_column])
        against_heterozygous = np.zeros(len(curves))
        for row in np.flatnonzero(is_shown & (excess < HIGHEST_ARTIFACT_RATE)):
            against_heterozygous[row] = curves[row, PEAK] - log_likelihood(curves[row], HETEROZYGOUS)
        kinds = np.select(
            [~is_shown, against_heterozygous < TELLING_EVIDENCE, is_somatic(batch, normal)],
            [Kind.NOTHING, Kind.PERHAPS_INHERITED, Kind.SOMATIC],
            Kind.ARTIFACT,
        )
        errors = numbers(batch["error_rate"])
        rates = errors + excess * (1 - errors)

        rows = np.flatnonzero(kinds)
        alleles = batch.select(["contig", "pos", "ref", "alt"]).take(from_numbers(rows)).to_pydict().values()
        measures = (kinds, counts_of(batch, normal.sample, "depth"), rates, against_heterozygous)
        for contig, *fields in zip(*alleles, *(measure[rows].tolist() for measure in measures), strict=True):
            yield Observation._make([contig_numbers[contig], *fields, normal])


def is_collected(batch: pa.RecordBatch) -> Array:
    """[row]: its allele is spelled out, and its evidence is its own and not that of a larger allele."""
    is_spelled_out = numbers(pc.match_substring_regex(batch["alt"], "^[ACGT]+$"))
    return is_spelled_out & ~with_text(batch, "part_of")


def is_somatic(batch: pa.RecordBatch, normal: Normal) -> Array:
    """[row]: the allele may be in the normal because it is in the patient's tumor."""
    scenario = normal.run.scenario
    found = probability_of(batch, scenario.somatic_events) >= SOMATIC_PROBABILITY
    for tumor in scenario.tumors:
        found |= alt_shares(batch, tumor) > HIGHEST_TUMOR_EXCESS * alt_shares(batch, normal.sample)
    return found
