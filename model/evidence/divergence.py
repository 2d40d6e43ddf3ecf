"""Finds the fragments that differ from every local haplotype, as reads from another copy of a repeat do.

A difference that many of a sample's fragments share belongs to a local haplotype. So do the allele's *companions*,
which most of its fragments share, as long as they are few. The others are *stray*.
"""

from collections.abc import Sequence
from typing import Any

from thetascope.model.arrays import Array
from thetascope.model.evidence.differences import CARRIERS, CLIP, GOOD_ERROR_RATE, Tally, list_differences
from thetascope.model.evidence.rivals import MISALIGNED_BASES
from thetascope.model.evidence.surroundings import Surroundings
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import ReadBatch

# All of these are guesses, made while looking at the reads of a real Alu pile and of real paralogs.
ONE_CHANGE_WITHIN = 3
"""In bases. Differences this close to each other or to the allele are one change, as in an MNV."""
CHANGES_PER_CLIP = 2
FEWEST_CHANGES = 3
"""Stray changes that make a read divergent."""
CHANGES_PER_EXPECTED_ERROR = 2
"""So many more are allowed for each error that the read's good bases are expected to have."""
HAPLOTYPE_SHARE = 0.3
"""Of some sample's fragments at the site: under a heterozygote's half by a margin for chance."""
UNSEEN_FRAGMENTS = 2
"""Added to the depth for that share, which keeps a few reads from making a haplotype."""
COMPANION_SHARE = 0.6
"""Of the allele's fragments that cover the site."""
MOST_COMPANIONS = 2
"""Changes in one read. With the allele, they are a cluster of three mutations."""


@step
def sample_count(tally: Tally) -> int:
    return len(tally.depths) - 1


@step
def is_companion(tally: Tally, site: int, form: int) -> bool:
    count = tally.counts[CARRIERS, site, form]
    return count > max(1, COMPANION_SHARE * tally.depths[CARRIERS, site])


@step
def is_of_haplotype(tally: Tally, site: int, form: int) -> bool:
    is_common = False
    for sample in range(sample_count(tally)):
        count = tally.counts[sample, site, form]
        is_common |= count > max(1, HAPLOTYPE_SHARE * (tally.depths[sample, site] + UNSEEN_FRAGMENTS))
    return is_common


@step
def own_sites(found: Array, around: Surroundings) -> tuple[int, int]:
    """The first and last site at which one read's differences may be the allele's own doing."""
    margin = MISALIGNED_BASES if around.changes_length else ONE_CHANGE_WITHIN
    first = around.allele_start - around.start - margin
    last = around.allele_end - 1 - around.start + margin
    for number in range(len(found)):
        if found[number].site <= last:
            last = max(last, found[number].site + ONE_CHANGE_WITHIN)
    for number in range(len(found) - 1, -1, -1):
        if found[number].site >= first:
            first = min(first, found[number].site - ONE_CHANGE_WITHIN)
    return first, last


@step
def stray_changes(fragment: Any, found: Array, tally: Tally, around: Surroundings) -> int:
    """Count them among one read's differences. Set `has_stray`."""
    own_first, own_last = own_sites(found, around)
    strays = companions = 0
    change_ends = -1
    for number in range(len(found)):
        site = found[number].site
        form = found[number].form
        is_allele = around.allele_start <= around.start + site < around.allele_end
        if is_allele or is_of_haplotype(tally, site, form):
            continue
        accompanies = is_companion(tally, site, form)
        is_own = own_first <= site <= own_last
        if not accompanies and not (is_own and around.changes_length):
            fragment.has_stray = True
        if is_own:
            continue
        if form == CLIP:
            strays += CHANGES_PER_CLIP
            continue
        if site > change_ends:
            if accompanies:
                companions += 1
            else:
                strays += 1
        change_ends = site + ONE_CHANGE_WITHIN
    return strays + companions if companions > MOST_COMPANIONS else strays


@step
def expected_errors(qualities: Array, error_rates: Array) -> float:
    """Among a read's good bases."""
    total = 0.0
    for quality in qualities:
        if error_rates[quality] <= GOOD_ERROR_RATE:
            total += error_rates[quality]
    return total


@kernel
def mark_sample(
    fragments: Array, found: Array, batch: ReadBatch, around: Surroundings, error_rates: Array, tally: Tally
) -> None:
    """Set `has_stray` and `divergent` in one sample's FRAGMENTs, from its DIFFERENCEs. A fold explains its own."""
    first = 0
    for last in range(1, len(found) + 1):
        if last < len(found) and found[last].row == found[first].row:
            continue
        fragment = fragments[found[first].fragment]
        read = batch.reads[found[first].row]
        changes = 0 if fragment.folded else stray_changes(fragment, found[first:last], tally, around)
        if changes >= FEWEST_CHANGES:
            errors = expected_errors(batch.qualities[read.base_offset : read.base_offset + read.length], error_rates)
            fragment.divergent |= changes >= FEWEST_CHANGES + int(CHANGES_PER_EXPECTED_ERROR * errors)
        first = last


def mark_divergent(samples: Sequence[tuple[Array, ReadBatch, Array]], around: Surroundings) -> None:
    """Each sample has its FRAGMENTs, their reads, and its error rates by quality."""
    tally = Tally.blank(len(samples), around)
    differences = [
        list_differences(fragments, batch, around, error_rates, tally, number)
        for number, (fragments, batch, error_rates) in enumerate(samples)
    ]
    for (fragments, batch, error_rates), found in zip(samples, differences, strict=True):
        mark_sample(fragments, found, batch, around, error_rates, tally)
