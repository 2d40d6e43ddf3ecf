"""SNVs, MNVs and CIGAR indels that stand out from a sample's errors in the pileup."""

import math
from collections import Counter

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch, normalize
from thetascope.model.candidates.context import context_of
from thetascope.model.noise.stutter import StutterModel
from thetascope.model.noise.substitutions import SubstitutionRates
from thetascope.model.reads.batch import LETTERS, UNKNOWN_BASE, ReadBatch, decode
from thetascope.model.reads.pileup import Pileup, Window

FEWEST_READS = 2
LOWEST_QUALITY = 7
# Log likelihood ratios against "errors alone". An allele below these cannot become probable under any sound prior.
SUBSTITUTION_EVIDENCE = 5.5
INDEL_EVIDENCE = 2.5
# Other reads of an indel this long are often clipped, and are found only by realignment.
SINGLE_READ_INDEL = 4
# Adjacent SNVs are one MNV if this share of the reads of each carries both.
LINKED_SHARE = 0.7
LONGEST_MNV = 8


def propose_substitutions(
    pileup: Pileup, window: Window, rates: SubstitutionRates, lowest_frequency: float
) -> Counter[Allele]:
    found = pileup.mismatches[(pileup.mismatches["quality"] >= LOWEST_QUALITY) & ~pileup.mismatches["repeated"]]
    keys, key_of, counts = np.unique(found["position"] * 4 + found["base"], return_inverse=True, return_counts=True)
    frequencies = counts / np.maximum(pileup.depth[keys // 4 - window.start], counts)
    errors = np.maximum(rates.by_quality[found["quality"]] / 3, 10 ** (-0.1 * found["mapq"]) / 2)
    evidence = np.bincount(key_of, np.log(np.maximum(1, frequencies[key_of] / errors)), len(keys)) - counts
    chosen = (counts >= FEWEST_READS) & (frequencies >= lowest_frequency) & (evidence > SUBSTITUTION_EVIDENCE)

    support = dict(zip(keys[chosen].tolist(), counts[chosen].tolist(), strict=True))
    proposals: Counter[Allele] = Counter()
    for chain, shared in linked_runs(found[chosen[key_of]], support):
        start = chain[0] // 4
        proposals[Allele(window.contig, start, start + len(chain), "".join(LETTERS[key % 4] for key in chain))] = shared
        for key in chain:
            support[key] -= shared
    for key, count in support.items():
        if count >= max(FEWEST_READS, counts[np.searchsorted(keys, key)] // 4):
            proposals[Allele(window.contig, key // 4, key // 4 + 1, LETTERS[key % 4])] = count
    return proposals


def linked_runs(mismatches: Array, support: dict[int, int]) -> list[tuple[list[int], int]]:
    """Runs of adjacent SNVs (as position × 4 + base) that lie on the same reads, with the reads that they share."""
    keys = mismatches["position"] * 4 + mismatches["base"]
    adjacent = np.flatnonzero((np.diff(mismatches["row"]) == 0) & (np.diff(mismatches["position"]) == 1))
    pairs = Counter(zip(keys[adjacent].tolist(), keys[adjacent + 1].tolist(), strict=True))
    runs: dict[int, tuple[list[int], int]] = {}
    for (left, right), shared in sorted(pairs.items()):
        if shared >= max(FEWEST_READS, LINKED_SHARE * max(support[left], support[right])):
            chain, fewest = runs.pop(left, ([left], shared))
            runs[right] = [*chain, right], min(fewest, shared)
    return [run for run in runs.values() if len(run[0]) <= LONGEST_MNV]


def propose_gaps(
    pileup: Pileup, batch: ReadBatch, window: Window, stutter: StutterModel, lowest_frequency: float, fetch: Fetch
) -> tuple[Counter[Allele], Counter[Allele]]:
    """The indels that stand out from stutter, and those that do not."""
    _, first, counts = np.unique(pileup.gaps["key"], return_index=True, return_counts=True)
    gaps = pileup.gaps[first]
    depths = np.maximum(pileup.depth[gaps["position"] - window.start], counts)
    plausible = (counts >= FEWEST_READS) | (np.abs(gaps["growth"]) >= SINGLE_READ_INDEL)
    chosen = np.flatnonzero(plausible & (counts >= lowest_frequency * depths))
    chosen = chosen[np.argsort(gaps["position"][chosen], kind="stable")]

    proposals: Counter[Allele] = Counter()
    slips: Counter[Allele] = Counter()
    for gap, count, depth in zip(gaps[chosen].tolist(), counts[chosen].tolist(), depths[chosen].tolist(), strict=True):
        position, growth, base_offset = gap[:3]
        inserted = decode(batch.bases[base_offset : base_offset + max(0, growth)])
        if LETTERS[UNKNOWN_BASE] in inserted:
            continue
        allele = normalize(Allele(window.contig, position, position + max(0, -growth), inserted), fetch)
        expected = depth * stutter.rate(context_of(allele, fetch), 0, growth)
        evidence = count * math.log(count / expected) - (count - expected) if count > expected else 0.0
        (proposals if evidence > INDEL_EVIDENCE else slips)[allele] += count
    return proposals, slips
