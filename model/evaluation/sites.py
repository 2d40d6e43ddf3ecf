"""What the aligned reads show at an allele, without any realignment."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele
from thetascope.model.evaluation.matching import LONG_INDEL, Tolerance
from thetascope.model.reads.alignments import AlignmentFile, merge_spans
from thetascope.model.reads.batch import DELETION, INSERTION, UNMAPPED, USABLE, ReadBatch, encode
from thetascope.model.scans.pileup import Floors, Pileup

GOOD_MAPQ = 31
NEIGHBOURHOOD = 10
# A neighbour counts as a variant from this many reads, and this share of them.
FEWEST_READS, LEAST_SHARE = 3, 0.1
GROUP_LENGTH = 32_768
# An index leads only to the start of a 16 kb bin, so reading on is cheaper than seeking again.
READ_THROUGH = 16_000
MOST_READS = 200_000


class Site(NamedTuple):
    depth: int
    well_mapped_depth: int
    support: int
    best_mapq: int
    """Of the supporting reads."""
    nearby_snvs: int
    nearby_indels: int


def inspect_sites(file: AlignmentFile, alleles: Sequence[Allele]) -> list[Site]:
    groups: dict[tuple[str, int], list[Allele]] = defaultdict(list)
    for allele in alleles:
        groups[allele.contig, allele.start // GROUP_LENGTH].append(allele)
    sites: dict[Allele, Site] = {}
    for _, group in sorted(groups.items()):
        sites |= inspect_group(file, group)
    return [sites[allele] for allele in alleles]


def inspect_group(file: AlignmentFile, alleles: list[Allele]) -> dict[Allele, Site]:
    contig, margin = alleles[0].contig, NEIGHBOURHOOD + 1
    spans = [(edge - margin, edge + margin) for allele in alleles for edge in (allele.start, allele.end)]
    start = max(0, min(allele.start for allele in alleles) - margin)
    reference = encode(file.reference.fetch(contig, start, max(allele.start for allele in alleles) + margin))
    batch = file.load(contig, merge_spans(spans, READ_THROUGH), max_reads=MOST_READS if len(alleles) > 1 else None)
    if len(batch.reads) == MOST_READS and len(alleles) > 1:
        return inspect_group(file, alleles[: len(alleles) // 2]) | inspect_group(file, alleles[len(alleles) // 2 :])
    around = Neighbourhood(Pileup(batch, start, len(reference), Floors(0, 0)), reference)
    return {allele: around.site(allele) for allele in alleles}


class Neighbourhood:
    def __init__(self, pileup: Pileup, reference: Array) -> None:
        self.pileup, self.reads = pileup, pileup.batch.reads
        self.used = (self.reads["excluded"] == USABLE) & (self.reads["flag"] & UNMAPPED == 0)
        self.gaps = np.concatenate([pileup.gaps(INSERTION), pileup.gaps(DELETION)])
        self.growth = np.where(self.gaps["operation"] == INSERTION, self.gaps["length"], -self.gaps["length"])
        self.enough = np.maximum(FEWEST_READS, LEAST_SHARE * pileup.depth)
        self.variable = pileup.mismatches(reference) >= self.enough

    def site(self, allele: Allele) -> Site:
        site, reads = allele.start - self.pileup.start, self.reads
        covering = self.used & (reads["start"] <= allele.start) & (reads["end"] > allele.start - (allele.growth != 0))
        own_gaps = self.own_gaps(allele)
        if allele.growth:
            supporting = np.union1d(self.gaps["read"][own_gaps], clipped_at(self.pileup.batch, self.used, allele))
        else:
            bases = self.pileup.bases_at(np.array([site]))
            supporting = bases["read"][bases["base"] == encode(allele.inserted)[0]]
        near = slice(max(0, site - NEIGHBOURHOOD), site + NEIGHBOURHOOD + 1)
        other_gaps = np.bincount(self.gaps["site"][~own_gaps], minlength=len(self.enough))
        return Site(
            depth=int(covering.sum()),
            well_mapped_depth=int((reads["mapq"][covering] >= GOOD_MAPQ).sum()),
            support=len(supporting),
            best_mapq=int(reads["mapq"][supporting].max(initial=0)),
            nearby_snvs=int(self.variable[near].sum() - self.variable[site : site + (allele.growth == 0)].sum()),
            nearby_indels=int((other_gaps[near] >= self.enough[near]).sum()),
        )

    def own_gaps(self, allele: Allele) -> Array:
        slack = Tolerance().length * abs(allele.growth) if abs(allele.growth) >= LONG_INDEL else 0
        distance = np.abs(self.gaps["site"] + 1 + self.pileup.start - allele.start)
        return (np.abs(self.growth - allele.growth) <= slack) & (distance <= NEIGHBOURHOOD)


def clipped_at(batch: ReadBatch, used: Array, allele: Allele) -> Array:
    """The reads that are clipped at a breakpoint of an indel too long for aligners to write as a gap every time."""
    if abs(allele.growth) < NEIGHBOURHOOD:
        return np.empty(0, np.int64)
    reads = batch.reads
    # Left-aligned, a tandem duplication has its other breakpoint one copy further on.
    edges = np.array([allele.start, allele.start + abs(allele.growth)])
    left, right = (np.abs(reads[end][:, None] - edges).min(axis=1) <= NEIGHBOURHOOD for end in ("start", "end"))
    return np.flatnonzero(used & ((left & (reads["left_clip"] > 0)) | (right & (reads["right_clip"] > 0))))
