"""SNVSniffer's indels: two Fisher tests pick the sites, and a consensus of the gaps gives the allele."""

from collections.abc import Iterator

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch
from thetascope.model.reads.pileup import Pileup
from thetascope.model.scans.consensus import common_sequences, consensus
from thetascope.model.scans.finding import Finding, SampleFinding
from thetascope.model.scans.pieces import PiledRegion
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


def find_indels(piece: PiledRegion, fetch: Fetch) -> Iterator[Finding]:
    """The insertions, then the deletions."""
    indels = {sample: pileup.anchored_indels for sample, pileup in piece.pileups.items()}
    insertions = {sample: own[own["growth"] > 0] for sample, own in indels.items()}
    deletions = {sample: own[own["growth"] < 0] for sample, own in indels.items()}
    yield from find_among(insertions, piece, fetch)
    yield from find_among(deletions, piece, fetch)


def find_among(gaps: dict[str, Array], piece: PiledRegion, fetch: Fetch) -> Iterator[Finding]:
    """`gaps` holds each sample's indels of one kind, by position."""
    sites = {sample: piece.pileups[sample].sites_before(own) for sample, own in gaps.items()}
    counts = {sample: np.bincount(own, minlength=len(piece.reference)) for sample, own in sites.items()}
    most_gaps = np.max(list(counts.values()), axis=0)
    for site in np.flatnonzero(most_gaps >= FEWEST_GAPS).tolist():
        samples = {
            sample: describe(pileup, site, int(counts[sample][site])) for sample, pileup in piece.pileups.items()
        }
        lead = next((sample for sample, found in samples.items() if found.copies), None)
        if lead:
            first = np.searchsorted(sites[lead], site)
            at_site = gaps[lead][first:][: samples[lead].alt]
            yield Finding(consensus_allele(piece.pileups[lead], at_site, fetch), quality_of(samples), samples)


def describe(pileup: Pileup, site: int, gap_count: int) -> SampleFinding:
    depth = int(pileup.base_depth[site])
    is_called = is_indel_candidate(gap_count, int(pileup.mismatch_counts[site]), depth)
    return SampleFinding(max(depth, gap_count), max(0, depth - gap_count), gap_count, copies=int(is_called))


def consensus_allele(pileup: Pileup, gaps: Array, fetch: Fetch) -> Allele:
    """Of indels of one kind at one position."""
    contig = pileup.window.contig
    start = int(gaps["position"][0])
    if gaps["growth"][0] > 0:
        inserted = [pileup.inserted(gap) for gap in gaps]
        return Allele(contig, start, start, consensus(common_sequences(inserted)))
    lengths = np.abs(gaps["growth"])
    longest = fetch(contig, start, start + int(lengths.max()))
    deleted = consensus(common_sequences([longest[:length] for length in lengths]))
    return Allele(contig, start, start + len(deleted), "")
