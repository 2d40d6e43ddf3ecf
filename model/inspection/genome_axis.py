"""An axis along the genome on which long stretches without sites are shortened, so that a panel fills it too."""

from collections.abc import Mapping
from itertools import groupby

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.inputs.spans import CONTIG_SPAN
from thetascope.model.inspection.genome_map import Stretch

# In median gaps. Of evenly scattered sites, as a genome's SNPs are, one gap in 250 is longer.
LONGEST_GAP = 8
NARROWEST_NAMED = 0.006
"""Of the axis. Neighbouring contigs that are narrower share a label."""
NARROWEST_WITH_RANGE = 0.3
"""A contig this wide has room to say where its sites lie."""


class GenomeAxis:
    """It holds the contigs that have a site. A place is as CONTIG_SPAN defines it."""

    def __init__(self, lengths: Mapping[str, int], sites: Array, other_places: Array) -> None:
        """The gaps between the `sites` set the scale, and the `other_places` only get room."""
        self._names = list(lengths)
        self._numbers = np.unique(np.concatenate([sites, other_places]) // CONTIG_SPAN)
        self._starts = self._numbers * CONTIG_SPAN
        self._ends = self._starts + np.array(list(lengths.values()), np.int64)[self._numbers] + 1
        self._anchors = np.unique(np.concatenate([sites, other_places, self._starts, self._ends]))

        between_sites = np.diff(np.unique(sites))
        between_sites = between_sites[between_sites < CONTIG_SPAN / 2]
        longest = LONGEST_GAP * np.median(between_sites) if len(between_sites) else 1.0
        gaps = np.minimum(np.diff(self._anchors), longest)
        gaps[np.isin(self._anchors[:-1], self._ends)] = 0
        self._shares = np.append(0, gaps.cumsum()) / gaps.sum()

    def holds(self, places: Array) -> Array:
        return np.isin(places // CONTIG_SPAN, self._numbers)

    def shares_of(self, places: Array) -> Array:
        """From 0 at the left to 1 at the right."""
        # Not np.interp, whose floats cannot tell the bases of a late contig apart.
        before = np.clip(np.searchsorted(self._anchors, places, "right") - 1, 0, len(self._anchors) - 2)
        part = (places - self._anchors[before]) / np.diff(self._anchors)[before]
        return self._shares[before] + part * np.diff(self._shares)[before]

    def labels(self) -> list[Stretch]:
        names = [self._names[number] for number in self._numbers.tolist()]
        contigs = map(Stretch, names, self.shares_of(self._starts).tolist(), self.shares_of(self._ends).tolist())
        contigs = map(self._with_range, contigs, self._starts.tolist(), self._ends.tolist())
        labels = []
        for is_narrow, grouped in groupby(contigs, lambda contig: contig.right - contig.left < NARROWEST_NAMED):
            group = list(grouped)
            if is_narrow and len(group) > 1:
                labels.append(Stretch(f"{len(group):,} contigs", group[0].left, group[-1].right))
            else:
                labels += group
        return labels

    def _with_range(self, contig: Stretch, start: int, end: int) -> Stretch:
        if contig.right - contig.left < NARROWEST_WITH_RANGE:
            return contig
        positions = self._anchors[(self._anchors > start) & (self._anchors < end)] - start
        if positions[0] == positions[-1]:
            return contig._replace(name=f"{contig.name}, a SNP at {positions[0]:,}")
        return contig._replace(name=f"{contig.name}, SNPs from {positions[0]:,} to {positions[-1]:,}")
