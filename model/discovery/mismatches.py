"""SNVs and MNVs that stand out from a sample's errors in the pileup."""

from collections import Counter
from typing import NamedTuple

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
# Adjacent SNVs are one MNV if this share of the reads of each carries both. A guess, which leaves room
# for reads that end between them or have a poor base there.
LINKED_SHARE = 0.7
# Bases. A guess: a longer run is more likely a misaligned indel, and stays as its SNVs.
LONGEST_MNV = 8
# An SNV of an MNV is also proposed alone if this share of its reads lacks the rest. A guess, as above.
UNLINKED_SHARE = 0.25


class LinkedSnvs(NamedTuple):
    """Adjacent SNVs that lie on the same reads."""

    snvs: list[int]
    """From left to right, as indexes into the MismatchGroups."""
    shared_reads: int
    """The fewest that two neighbours share."""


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

    proposals: Counter[Allele] = Counter()
    unlinked = snvs.counts.copy()
    for run in linked_runs(mismatches, snvs, is_chosen):
        proposals[allele_of(run.snvs, snvs, window.contig)] = run.shared_reads
        unlinked[run.snvs] -= run.shared_reads
    needed_alone = np.maximum(FEWEST_FRAGMENTS, np.floor(UNLINKED_SHARE * snvs.counts))
    for snv in np.flatnonzero(is_chosen & (unlinked >= needed_alone)).tolist():
        proposals[allele_of([snv], snvs, window.contig)] = int(unlinked[snv])
    return proposals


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


def linked_runs(mismatches: Array, snvs: MismatchGroups, is_chosen: Array) -> list[LinkedSnvs]:
    """Chain the chosen SNVs, from the left, wherever two neighbours share most of their reads."""
    runs_by_last_snv: dict[int, LinkedSnvs] = {}
    for (left, right), shared in sorted(count_neighbours(mismatches, snvs, is_chosen).items()):
        of_commoner = max(snvs.counts[left], snvs.counts[right])
        if shared >= max(FEWEST_FRAGMENTS, LINKED_SHARE * of_commoner):
            so_far = runs_by_last_snv.pop(left, LinkedSnvs([left], shared))
            runs_by_last_snv[right] = LinkedSnvs([*so_far.snvs, right], min(so_far.shared_reads, shared))
    return [run for run in runs_by_last_snv.values() if len(run.snvs) <= LONGEST_MNV]


def count_neighbours(mismatches: Array, snvs: MismatchGroups, is_chosen: Array) -> Counter[tuple[int, int]]:
    """For each two chosen SNVs at adjacent positions, the reads that show both.

    The mismatches come in the order of the reads, so two such ones follow each other.
    """
    is_kept = is_chosen[snvs.group_of]
    kept = mismatches[is_kept]
    snv_of = snvs.group_of[is_kept]
    on_same_read = np.diff(kept["row"]) == 0
    are_adjacent = np.diff(kept["position"]) == 1
    lefts = np.flatnonzero(on_same_read & are_adjacent)
    return Counter(zip(snv_of[lefts].tolist(), snv_of[lefts + 1].tolist(), strict=True))


def allele_of(adjacent: list[int], snvs: MismatchGroups, contig: str) -> Allele:
    start = int(snvs.positions[adjacent[0]])
    letters = "".join(LETTERS[snvs.bases[snv]] for snv in adjacent)
    return Allele(contig, start, start + len(letters), letters)
