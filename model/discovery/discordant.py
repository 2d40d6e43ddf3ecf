"""Long deletions and duplications that only stray pairs show. Their breakpoints are estimates."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch, normalize

# With fewer, the breakpoints are too uncertain to name one allele.
FEWEST_PAIRS = 4
AGREEING_DEVIATIONS = 3


def propose_from_pairs(
    strays: Array, precise: Sequence[Allele], contig: str, reach: int, deviation: float, fetch: Fetch
) -> Counter[Allele]:
    """`strays` is sorted by start. An event that a `precise` allele already explains is left out."""
    tolerance = AGREEING_DEVIATIONS * deviation
    long_ones = [allele for allele in precise if abs(allele.growth) > deviation]
    proposals: Counter[Allele] = Counter()
    for pairs in clusters(strays[strays["direction"] > 0], reach, tolerance):
        growth = -round(float(np.mean(pairs["excess"])))
        last_before, first_after = int(pairs["end"].max()), int(pairs["mate_start"].min())
        unseen = max(0, first_after - last_before + growth)
        leaves = last_before + unseen // 2
        low, high = sorted((leaves, leaves - growth))
        explained = any(abs(one.start - low) < reach and abs(one.growth - growth) < tolerance for one in long_ones)
        if not explained and low > 0 and high > low and fetch(contig, high, high + 1):
            proposals[normalize(Allele(contig, low, high, "", duplicated=growth > 0), fetch)] += len(pairs)
    return proposals


def clusters(strays: Array, reach: int, tolerance: float) -> list[Array]:
    found = []
    for nearby in np.split(strays, np.flatnonzero(np.diff(strays["start"]) > reach // 2) + 1):
        if len(nearby) >= FEWEST_PAIRS:
            by_excess = nearby[np.argsort(nearby["excess"], kind="stable")]
            found += np.split(by_excess, np.flatnonzero(np.diff(by_excess["excess"]) > tolerance) + 1)
    return [pairs for pairs in found if len(pairs) >= FEWEST_PAIRS and np.ptp(pairs["start"]) < reach]
