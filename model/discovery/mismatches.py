"""SNVs that stand out from a sample's errors in the pileup."""

from collections import Counter

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele
from thetascope.model.noise.mismatch_groups import MismatchGroups, group_mismatches
from thetascope.model.noise.substitutions import SubstitutionRates
from thetascope.model.reads.batch import LETTERS
from thetascope.model.reads.pileup import Pileup, Window

# An allele needs two fragments to get a row, and realignment seldom adds one to a substitution.
FEWEST_FRAGMENTS = 2
# Phred: a base below it is wrong one time in four, or more. A guess at where bases stop being of use.
LOWEST_QUALITY = 7
# Nats against "errors alone": a likelihood ratio of 245. A guess, far below what it takes to overcome a
# prior of some mutations per megabase. A lower one costs time.
SUBSTITUTION_EVIDENCE = 5.5
# The chance that a misplaced read shows the allele. A half, as in the likelihood, where it favours neither.
SHOWN_IF_MISPLACED = 0.5


def propose_substitutions(
    pileup: Pileup, window: Window, rates: SubstitutionRates, lowest_frequency: float
) -> Counter[Allele]:
    """The alleles, each with the number of fragments that show it."""
    is_legible = pileup.mismatches["quality"] >= LOWEST_QUALITY
    is_first_of_fragment = ~pileup.mismatches["repeated"]
    mismatches = pileup.mismatches[is_legible & is_first_of_fragment]
    snvs = group_mismatches(mismatches)
    # The depth counts both of two mates that overlap, so the frequency must too.
    reads = snvs.counts + snvs.count_among(pileup.mismatches[is_legible & ~is_first_of_fragment])
    frequencies = reads / np.maximum(pileup.depth[snvs.positions - window.start], reads)

    is_chosen = snvs.counts >= FEWEST_FRAGMENTS
    is_chosen &= frequencies >= lowest_frequency
    is_chosen &= evidence_against_errors(mismatches, snvs, frequencies, rates) > SUBSTITUTION_EVIDENCE

    chosen = np.flatnonzero(is_chosen).tolist()
    return Counter({allele_of(snv, snvs, window.contig): int(snvs.counts[snv]) for snv in chosen})


def evidence_against_errors(
    mismatches: Array, snvs: MismatchGroups, frequencies: Array, rates: SubstitutionRates
) -> Array:
    """[SNV]: about the log likelihood ratio of "present at its frequency f" to "errors alone".

        Σ ln max(1, f / e) − k

    The sum runs over its k mismatches, and e is the chance of each as an error: a miscall to just this
    base, or a misplaced read, whichever is likelier. The n − k other reads give (n − k) ln(1 − f) ≈ −k.
    """
    miscalled = rates.by_quality[mismatches["quality"]] / 3
    misplaced = SHOWN_IF_MISPLACED * 10 ** (-0.1 * mismatches["mapq"])
    as_error = np.maximum(miscalled, misplaced)
    as_variant = frequencies[snvs.group_of]
    return snvs.total(np.log(np.maximum(1, as_variant / as_error))) - snvs.counts


def allele_of(snv: int, snvs: MismatchGroups, contig: str) -> Allele:
    start = int(snvs.positions[snv])
    return Allele(contig, start, start + 1, LETTERS[snvs.bases[snv]])
