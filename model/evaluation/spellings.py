"""Finds the alleles of two lists that spell the same haplotype in different pieces."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import LONGEST_SPELLED_OUT, Allele, Fetch
from thetascope.model.candidates.call_list import KEY, alleles_in
from thetascope.model.candidates.context import context_of

REACH = 50
"""In bases: how far from an indel or a replacement the other pieces are sought. A guess at what left-alignment does."""
MOST_STEPS = 20_000
"""Of the search around one allele. A guess that bounds the time in repeats."""

Placements = Mapping[int, list[tuple[int, Allele]]]
"""By start, the rows that can be written there, each as it then reads."""


class Respelling(NamedTuple):
    """Sorted rows of the two lists."""

    calls: tuple[int, ...]
    targets: tuple[int, ...]


class Path(NamedTuple):
    """A haplotype as far as the reference position `end`, and the rows that it has used."""

    end: int
    bases: str = ""
    rows: tuple[int, ...] = ()


class SortedAlleles:
    """Those of a table that are spelled out, by place."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        lengths = table["inserted"].str.len().to_numpy()
        growths = table["growth"].to_numpy()
        self.starts = table["start"].to_numpy()
        self.ends = self.starts + lengths - growths
        self.is_spelled_out = ((lengths > 0) | (growths < 0)) & (self.ends - self.starts <= LONGEST_SPELLED_OUT)
        self._rows: dict[Hashable, tuple[Array, Array]] = {}
        for contig, own in table.groupby("contig").indices.items():
            rows = np.asarray(own)
            usable = rows[self.is_spelled_out[rows]]
            usable = usable[np.argsort(self.starts[usable], kind="stable")]
            self._rows[contig] = (usable, self.starts[usable])

    def unequalled(self, others: pd.DataFrame) -> Array:
        """The rows that change the length, and that the others lack."""
        rows = np.flatnonzero(self.is_spelled_out & (self.table["growth"] != 0).to_numpy())
        keys = pd.MultiIndex.from_frame(self.table[KEY].iloc[rows])
        return rows[~keys.isin(pd.MultiIndex.from_frame(others.loc[others["growth"] != 0, KEY]))]

    def between(self, contig: str, low: int, high: int) -> Array:
        rows, starts = self._rows.get(contig, (np.empty(0, int), np.empty(0, int)))
        return rows[np.searchsorted(starts, low) : np.searchsorted(starts, high)]

    def placements(self, rows: Array, fetch: Fetch) -> Placements:
        """Left-alignment knows nothing of the other pieces, so an indel may belong anywhere along its repeat."""
        placements = defaultdict(list)
        for row, allele in zip(rows.tolist(), alleles_in(self.table.iloc[rows]), strict=True):
            for slide in range(min(context_of(allele, fetch).zone_end - allele.end, REACH) + 1):
                passed = fetch(allele.contig, allele.end, allele.end + slide)
                slid = Allele(
                    allele.contig, allele.start + slide, allele.end + slide, (allele.inserted + passed)[slide:]
                )
                placements[slid.start].append((row, slid))
        return placements


def respellings(calls: pd.DataFrame, targets: pd.DataFrame, fetch: Fetch) -> set[Respelling]:
    """Substitutions stand as their SNVs already, so each holds an allele that changes the length and has no equal."""
    sides = (SortedAlleles(calls), SortedAlleles(targets))
    found = set()
    for side, (own, other) in enumerate((sides, sides[::-1])):
        rows = own.unequalled(other.table)
        for row, contig in zip(rows.tolist(), own.table["contig"].iloc[rows], strict=True):
            low = own.starts[row] - REACH
            high = own.ends[row] + REACH
            near = [each.between(contig, low, high) for each in sides]
            if len(near[1 - side]) and len(near[0]) + len(near[1]) > 2:
                placements = [each.placements(its, fetch) for each, its in zip(sides, near, strict=True)]
                found |= {each for each in search(contig, placements, high + REACH, fetch) if row in each[side]}
    return found


def search(contig: str, placements: list[Placements], limit: int, fetch: Fetch) -> Iterator[Respelling]:
    """Grows a haplotype for each list, always the one that is behind, until the two differ or meet again."""
    waiting = []
    for side, own in enumerate(placements):
        for start, choices in own.items():
            for row, allele in choices:
                paths = [Path(start), Path(start)]
                paths[side] = Path(allele.end, allele.inserted, (row,))
                waiting.append(paths)
    for _ in range(MOST_STEPS):
        if not waiting:
            return
        calls, targets = paths = waiting.pop()
        shared = min(len(calls.bases), len(targets.bases))
        if calls.bases[:shared] != targets.bases[:shared] or min(calls.end, targets.end) > limit:
            continue
        if (calls.end, calls.bases) == (targets.end, targets.bases):
            if calls.rows and targets.rows:
                yield Respelling(tuple(sorted(calls.rows)), tuple(sorted(targets.rows)))
            continue
        behind = int((len(targets.bases), targets.end) < (len(calls.bases), calls.end))
        for longer in extensions(paths[behind], contig, placements[behind], fetch):
            waiting.append([calls, longer] if behind else [longer, targets])


def extensions(path: Path, contig: str, placements: Placements, fetch: Fetch) -> Iterator[Path]:
    """By a base of the reference, or by an allele that begins there."""
    yield Path(path.end + 1, path.bases + fetch(contig, path.end, path.end + 1), path.rows)
    for row, allele in placements.get(path.end, ()):
        if row not in path.rows:
            yield Path(allele.end, path.bases + allele.inserted, (*path.rows, row))
