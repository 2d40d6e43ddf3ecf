"""SNVSniffer's indels: two Fisher tests pick the sites, and a consensus of the gaps gives the allele."""

from collections.abc import Iterator

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch
from thetascope.model.reads.batch import DELETION, INSERTION
from thetascope.model.scans.consensus import common_sequences, consensus
from thetascope.model.scans.finding import Finding, SampleFinding
from thetascope.model.scans.pieces import Piece
from thetascope.model.scans.significance import excess_phred, quality_of

SIGNIFICANT_PHRED = -10 * np.log10(0.05)
# Fewer reads are never significant: three of three against none of three give p = 0.05.
FEWEST_GAPS = 4


def is_indel_candidate(gaps: int, mismatches: int, depth: int) -> bool:
    """Gaps follow the site more often than errors explain, and its own base is not variant."""
    return (
        excess_phred(gaps, max(0, depth - gaps)) > SIGNIFICANT_PHRED
        and excess_phred(mismatches, depth - mismatches) <= SIGNIFICANT_PHRED
    )


def find_indels(piece: Piece, fetch: Fetch) -> Iterator[Finding]:
    mismatches = {sample: pileup.mismatches(piece.reference) for sample, pileup in piece.pileups.items()}
    for operation in (INSERTION, DELETION):
        gaps = {sample: pileup.gaps(operation) for sample, pileup in piece.pileups.items()}
        counts = {sample: np.bincount(own["site"], minlength=len(piece.reference)) for sample, own in gaps.items()}
        for site in np.flatnonzero(np.max(list(counts.values()), axis=0) >= FEWEST_GAPS).tolist():
            samples = {}
            for sample, pileup in piece.pileups.items():
                count, depth = int(counts[sample][site]), int(pileup.depth[site])
                copies = int(is_indel_candidate(count, int(mismatches[sample][site]), depth))
                samples[sample] = SampleFinding(max(depth, count), max(0, depth - count), count, copies)
            if lead := next((sample for sample, found in samples.items() if found.copies), None):
                first = np.searchsorted(gaps[lead]["site"], site)
                allele = consensus_allele(piece, lead, gaps[lead][first:][: samples[lead].alt], fetch)
                yield Finding(allele, quality_of(samples), samples)


def consensus_allele(piece: Piece, sample: str, gaps: Array, fetch: Fetch) -> Allele:
    contig, start = piece.region.contig, piece.region.start + int(gaps["site"][0]) + 1
    if gaps["operation"][0] == INSERTION:
        inserted = [piece.pileups[sample].inserted(gap) for gap in gaps]
        return Allele(contig, start, start, consensus(common_sequences(inserted)))
    longest = fetch(contig, start, start + int(gaps["length"].max()))
    deleted = consensus(common_sequences([longest[:length] for length in gaps["length"]]))
    return Allele(contig, start, start + len(deleted), "")
