"""The SNVSniffer scan: genotypes at the sites with a mismatch, and indels at those with a gap."""

from collections.abc import Iterator

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele
from thetascope.model.reads.batch import LETTERS
from thetascope.model.reads.pileup import Floors, Pileup
from thetascope.model.scans import genotypes as model
from thetascope.model.scans.finding import Finding, SampleFinding
from thetascope.model.scans.indels import find_indels
from thetascope.model.scans.pieces import Pieces, PiledRegion
from thetascope.model.scans.significance import quality_of

# Equation 5 trusts a base as far as the better of its two qualities, so only a floor keeps bad bases out.
FLOORS = Floors(base_quality=13, mapping_quality=1)
FEWEST_MISMATCHES = 2
CONFIDENCE_NAMES = {model.LOW_CONFIDENCE: "low", model.HIGH_CONFIDENCE: "high"}


def scan(pieces: Pieces) -> Iterator[Finding]:
    for region in pieces.with_progress():
        for piece in pieces.load(region, FLOORS):
            findings = [*find_snvs(piece), *find_indels(piece, pieces.reference.fetch)]
            # An indel starts after the base that VCF gives as its position.
            yield from sorted(findings, key=lambda finding: (finding.allele.start, finding.allele.growth == 0))


def find_snvs(piece: PiledRegion) -> Iterator[Finding]:
    mismatches = np.max([pileup.mismatch_counts for pileup in piece.pileups.values()], axis=0)
    sites = np.flatnonzero(mismatches >= FEWEST_MISMATCHES)
    reference = piece.reference[sites].astype(np.int64)
    counts = {sample: pileup.base_counts[sites] for sample, pileup in piece.pileups.items()}
    likelihoods = {sample: likelihoods_at(pileup, sites) for sample, pileup in piece.pileups.items()}
    if len(counts) == 2:
        calls = model.call_pair(likelihoods, counts, reference)
    else:
        calls = {sample: model.call_sample(likelihoods[sample], counts[sample], reference) for sample in counts}
    scores = {sample: model.confidence_scores(counts[sample], calls[sample][0], reference) for sample in counts}
    # By site and base, the best class of a genotype that holds the base.
    classes = np.max([(model.COPIES[genotypes] > 0) * own[:, None] for genotypes, own in calls.values()], axis=0)
    classes[np.arange(len(sites)), reference] = model.FALSE_POSITIVE
    for column, base in np.argwhere(classes).tolist():
        samples = {
            sample: describe(counts[sample][column], calls[sample][0][column], reference[column], base, own[column])
            for sample, own in scores.items()
        }
        start = piece.region.start + int(sites[column])
        allele = Allele(piece.region.contig, start, start + 1, LETTERS[base])
        yield Finding(allele, quality_of(samples), samples, CONFIDENCE_NAMES[classes[column, base]])


def likelihoods_at(pileup: Pileup, sites: Array) -> Array:
    bases = pileup.bases_at(sites)
    errors = model.error_weights(bases["quality"], pileup.batch.reads["mapq"][bases["row"]])
    return model.log_likelihoods(bases["column"], bases["base"], errors, len(sites))


def describe(counts: Array, genotype: int, reference: int, base: int, score: float) -> SampleFinding:
    depth = int(counts.sum())
    if not depth:
        return SampleFinding(0, 0, 0, 0)
    spelled = "/".join(sorted({reference: "0", base: "1"}.get(allele, ".") for allele in model.GENOTYPES[genotype]))
    copies = int(model.COPIES[genotype, base])
    return SampleFinding(depth, int(counts[reference]), int(counts[base]), copies, spelled, score if copies else None)
