"""What became of each hotspot. A laboratory reports its negatives from this, so "excluded" is what is left last."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from thetascope.model.candidates.reasons import CANNOT_BE_PLACED, NOT_COVERED
from thetascope.model.columns import numbers, take_rows
from thetascope.model.fdr import Scope, finding_scope
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.store.no_evidence import HIGHEST_BOUND
from thetascope.model.store.parts import larger_rows, similar_rows
from thetascope.model.store.queries import with_text
from thetascope.model.store.stored_run import StoredRun
from thetascope.model.store.verdicts import Verdict

CONFIDENCE = 0.95
# The reads show an allele if it makes them this much more likely than errors alone do, whatever its prior. By chance
# about one site in a thousand reaches that. They also do if it has a fragment, and is absent with less than this
# probability. Both are choices.
SHOWING_RATIO = 100.0
SURELY_ABSENT = 0.9
FEWEST_FRAGMENTS = 2


class Outcome(IntEnum):
    """In the order in which they need a reviewer. A name in lower case is what the TSV holds."""

    FOUND = 0
    NOT_ACCEPTED = 1
    PART_OF_ANOTHER = 2
    SIMILAR_ALLELE = 3
    NOT_PLACEABLE = 4
    NOT_COVERED = 5
    TOO_SHALLOW = 6
    NOT_SCORED = 7
    EXCLUDED = 8


class HotspotTable:
    """What no FDR and no verdict changes. The arrays are by hotspot, in the order of the genome."""

    def __init__(self, run: StoredRun) -> None:
        self.run = run
        self.rows = np.flatnonzero(numbers(run.table["hotspot"]) & ~numbers(run.table["is_second_mate"]))
        self.columns = take_rows(run.table, self.rows)
        self.larger = {row: run.call_of(larger) for row, larger in larger_rows(run.table, self.rows).items()}
        """By the row of a hotspot, that of the allele which it is part of, or which the reads show in its place."""
        self.bounds = bounds_of(self.columns, run.scenario)
        """The share of the reads above which the allele is ruled out."""
        self._unless_found = self._by_the_reads()
        is_unseen = np.isin(self._unless_found, [Outcome.EXCLUDED, Outcome.TOO_SHALLOW])
        similar = similar_rows(run.table, run.manifest.contigs, self.rows[is_unseen])
        self._unless_found[np.isin(self.rows, list(similar))] = Outcome.SIMILAR_ALLELE
        self.larger |= similar

    def outcomes(self, fdr: float, local: bool, scope: Scope, verdicts: dict[int, Verdict]) -> "Outcomes":
        """A hotspot is found if the export of this choice holds it."""
        scope = finding_scope(self.run.scenario, scope)
        ranking = self.run.ranking(scope)
        codes = self._unless_found.copy()
        # Whoever gave a verdict saw something there.
        is_judged = np.isin(self.rows, [row for row, review in verdicts.items() if review.verdict])
        codes[is_judged & np.isin(codes, [Outcome.EXCLUDED, Outcome.TOO_SHALLOW])] = Outcome.NOT_ACCEPTED
        codes[ranking.exports(self.rows, fdr, local, verdicts)] = Outcome.FOUND
        larger = np.fromiter(self.larger.values(), np.int64)
        found_larger = set(larger[ranking.exports(larger, fdr, local, verdicts)].tolist())
        return Outcomes(self, codes, verdicts, ranking.eligible[self.rows], found_larger)

    def _by_the_reads(self) -> np.ndarray:
        columns = self.columns
        scenario = self.run.scenario
        no_evidence = np.array(columns["no_evidence"].to_pylist(), str)
        # A heterozygous variant of all cancer cells is on this share of the reads.
        clonal = min(sample.purity for sample in scenario.subjects) / 2
        first_that_applies = {
            Outcome.PART_OF_ANOTHER: with_text(columns, "part_of"),
            Outcome.NOT_SCORED: with_text(columns, "unscored"),
            Outcome.NOT_PLACEABLE: no_evidence == CANNOT_BE_PLACED,
            Outcome.NOT_COVERED: no_evidence == NOT_COVERED,
            Outcome.NOT_ACCEPTED: is_shown(columns, scenario),
            Outcome.TOO_SHALLOW: self.bounds > min(clonal, HIGHEST_BOUND),
        }
        return np.select(list(first_that_applies.values()), list(first_that_applies), Outcome.EXCLUDED)


class Outcomes(NamedTuple):
    table: HotspotTable
    codes: np.ndarray
    """By hotspot, its Outcome."""
    verdicts: dict[int, Verdict]
    is_in_scope: np.ndarray
    """By hotspot: it has a type and a length that were chosen."""
    found_larger: set[int]
    """The rows of those larger alleles that are exported."""

    @property
    def tally(self) -> dict[Outcome, int]:
        counts = np.bincount(self.codes, minlength=len(Outcome))
        return dict(zip(Outcome, counts.tolist(), strict=True))


def curves_of(columns: pa.Table, sample: str) -> np.ndarray:
    """[hotspot, point]"""
    curves = columns[f"{sample}_curve"].combine_chunks()
    return numbers(curves.flatten()).reshape(-1, curves.type.list_size).copy()


def bounds_of(columns: pa.Table, scenario: Scenario) -> np.ndarray:
    """Of several tumors the weakest, so that it holds in each."""
    # Imported late, since filtering needs no numba.
    from thetascope.model.likelihood.bounds import highest_frequencies

    bounds = [highest_frequencies(curves_of(columns, sample.name), CONFIDENCE) for sample in scenario.subjects]
    return rounded_up(np.max(bounds, axis=0))


def rounded_up(shares: np.ndarray) -> np.ndarray:
    """To two significant digits, so that no page states a lower bound than the reads give."""
    scale = 10.0 ** (1 - np.floor(np.log10(shares)))
    return np.ceil(shares * scale) / scale


def is_shown(columns: pa.Table, scenario: Scenario) -> np.ndarray:
    """By hotspot: some sample's reads speak for it, be it somatic, germline or an artifact."""
    from thetascope.model.likelihood.curve import PEAK

    is_in_doubt = numbers(columns["prob_absent"]) < SURELY_ABSENT
    shown = np.zeros(columns.num_rows, bool)
    for sample in scenario.sequenced:
        fragments = numbers(columns[f"{sample.name}_alt"])
        beats_errors = curves_of(columns, sample.name)[:, PEAK] >= np.log(SHOWING_RATIO)
        # A long duplication can show by its undecided fragments alone.
        shown |= is_in_doubt & (beats_errors | (fragments > 0))
        shown |= beats_errors & (fragments >= FEWEST_FRAGMENTS)
    return shown
