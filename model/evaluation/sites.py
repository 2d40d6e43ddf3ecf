"""What the aligned reads show at an allele, without any realignment."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele
from thetascope.model.evaluation.matching import SHORTEST_LOOSE_MATCH, Tolerance
from thetascope.model.inputs.spans import merge_spans
from thetascope.model.reads.alignments import INDEX_RESOLUTION, AlignmentFile
from thetascope.model.reads.batch import encode
from thetascope.model.reads.pileup import NO_FLOORS, Pileup, pile_up, read_window

GOOD_MAPQ = 31
NEIGHBOURHOOD = 10
# A neighbour counts as a variant from this many reads, and this share of them.
FEWEST_READS = 3
LEAST_SHARE = 0.1
# Guesses that bound the memory and change no result: the bases and the reads of one load.
GROUP_LENGTH = 32_768
MOST_READS = 200_000


class SiteCounts(NamedTuple):
    depth: int
    well_mapped_depth: int
    support: int
    best_mapq: int
    """Of the supporting reads."""
    nearby_snvs: int
    nearby_indels: int


def inspect_sites(file: AlignmentFile, alleles: Sequence[Allele]) -> list[SiteCounts]:
    groups: dict[tuple[str, int], list[Allele]] = defaultdict(list)
    for allele in alleles:
        groups[allele.contig, allele.start // GROUP_LENGTH].append(allele)
    sites: dict[Allele, SiteCounts] = {}
    for _, group in sorted(groups.items()):
        sites |= inspect_group(file, group)
    return [sites[allele] for allele in alleles]


def inspect_group(file: AlignmentFile, alleles: list[Allele]) -> dict[Allele, SiteCounts]:
    """Sites report true counts, so a group with too many reads is halved, and never thinned."""
    contig = alleles[0].contig
    margin = NEIGHBOURHOOD + 1
    edges = [edge for allele in alleles for edge in (allele.start, allele.end)]
    spans = merge_spans([(edge - margin, edge + margin) for edge in edges], INDEX_RESOLUTION)
    most_reads = MOST_READS if len(alleles) > 1 else None
    batch = file.load(contig, spans, max_reads=most_reads)
    if len(batch.reads) == most_reads:
        half = len(alleles) // 2
        return inspect_group(file, alleles[:half]) | inspect_group(file, alleles[half:])

    starts = [allele.start for allele in alleles]
    window = read_window(file.reference.fetch, contig, min(starts) - margin, max(starts) + margin)
    around = Neighbourhood(pile_up(batch, window, NO_FLOORS))
    return {allele: around.site(allele) for allele in alleles}


class Neighbourhood:
    def __init__(self, pileup: Pileup) -> None:
        self.pileup = pileup
        self.reads = pileup.batch.reads[pileup.rows]
        self.indels = pileup.anchored_indels
        self.enough = np.maximum(FEWEST_READS, LEAST_SHARE * pileup.base_depth)
        """By site, the reads that make it variant."""
        self.has_snv = pileup.mismatch_counts >= self.enough

    def site(self, allele: Allele) -> SiteCounts:
        site = allele.start - self.pileup.window.start
        near = slice(max(0, site - NEIGHBOURHOOD), site + NEIGHBOURHOOD + 1)
        is_own = self.is_own_indel(allele)
        other_indels = np.bincount(self.pileup.sites_before(self.indels[~is_own]), minlength=self.pileup.size)
        nearby_snvs = self.has_snv[near].sum()
        if allele.growth or allele.inverted:
            # An indel lies between two bases, so a read that ends there still reaches it.
            reaches_allele = self.reads["end"] >= allele.start
            supporting = np.union1d(self.indels["row"][is_own], self.clipped_at(allele))
        else:
            reaches_allele = self.reads["end"] > allele.start
            bases = self.pileup.bases_at(np.array([site]))
            supporting = bases["row"][bases["base"] == encode(allele.inserted)[0]]
            nearby_snvs -= self.has_snv[site]
        covering = (self.reads["start"] <= allele.start) & reaches_allele
        return SiteCounts(
            depth=int(covering.sum()),
            well_mapped_depth=int((self.reads["mapq"][covering] >= GOOD_MAPQ).sum()),
            support=len(supporting),
            best_mapq=int(self.pileup.batch.reads["mapq"][supporting].max(initial=0)),
            nearby_snvs=int(nearby_snvs),
            nearby_indels=int((other_indels[near] >= self.enough[near]).sum()),
        )

    def is_own_indel(self, allele: Allele) -> Array:
        length = abs(allele.growth)
        slack = Tolerance().length * length if length >= SHORTEST_LOOSE_MATCH else 0
        is_alike = np.abs(self.indels["growth"] - allele.growth) <= slack
        if allele.is_open:
            is_alike = self.indels["growth"] >= SHORTEST_LOOSE_MATCH
        is_near = np.abs(self.indels["position"] - allele.start) <= NEIGHBOURHOOD
        return is_alike & is_near

    def clipped_at(self, allele: Allele) -> Array:
        """The rows clipped at a breakpoint of an allele too long to be written as a gap every time."""
        if allele.length < NEIGHBOURHOOD:
            return np.empty(0, np.int64)
        # Left-aligned, a tandem duplication has its other breakpoint one copy further on.
        breakpoints = np.array([allele.start, allele.end if allele.is_open else allele.start + allele.length])

        def at_breakpoint(positions: Array) -> Array:
            return np.abs(positions[:, None] - breakpoints).min(axis=1) <= NEIGHBOURHOOD

        on_left = at_breakpoint(self.reads["start"]) & (self.reads["left_clip"] > 0)
        on_right = at_breakpoint(self.reads["end"]) & (self.reads["right_clip"] > 0)
        return self.pileup.rows[on_left | on_right]
