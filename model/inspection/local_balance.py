"""What the SNPs around a call say of its place, in words.

The row's own column `imbalance` decides how sure they are. It is what the posterior used, and unlike the segment it
leaves the call's own site out.
"""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.imbalance.balance import BIN_EDGES, SNP_SPACING, STORED_UNIT
from thetascope.model.inspection.balance_segments import (
    FEWEST_SNPS,
    UNCERTAIN,
    Segment,
    depth_words,
    frequency_words,
    is_segmented,
    snp_count,
    state_words,
    stored_segments,
)
from thetascope.model.store.manifest import Manifest

# Choices of wording: the probability at which a call is said to follow a segment, the share of the default that the
# SNPs must replace before their range is quoted, and the share in each tail that this range leaves out.
FOLLOWING = 0.8
TELLING = 0.5
TAIL = 0.05
# SNPs scatter around their segment's frequency, and nearly all lie within so many standard deviations.
DEVIATIONS = 2.5


def follows(segment: Segment, known: Array, scatter: float) -> bool:
    """`known` is [bin]: the probability that a heterozygous variant shows there."""
    reaches_up = BIN_EDGES[1:] > segment.imbalance_low - DEVIATIONS * scatter
    reaches_down = BIN_EDGES[:-1] < segment.imbalance_high + DEVIATIONS * scatter
    return bool(known[reaches_up & reaches_down].sum() >= FOLLOWING)


def distance_words(bases: int) -> str:
    if bases >= 1_000_000:
        return f"{bases / 1_000_000:.1f} Mb"
    return f"{bases / 1000:.0f} kb" if bases >= 1000 else f"{bases} bp"


def reason_for_doubt(nearest: Segment | None, pos: int) -> str:
    if nearest is None:
        return "no SNP on this contig tells it"
    if nearest.snps == 1 and nearest.distance_to(pos) <= SNP_SPACING:
        return "no other SNP nearby tells it"
    if distance := nearest.distance_to(pos):
        return f"the nearest segment, of {snp_count(nearest.snps)}, is {distance_words(distance)} away"
    if nearest.snps < FEWEST_SNPS:
        return f"its segment has only {snp_count(nearest.snps)}"
    if nearest.state == UNCERTAIN:
        return f"the {snp_count(nearest.snps)} of its segment do not settle it"
    return f"its segment, of {snp_count(nearest.snps)}, may not hold at this place"


def possible_frequencies(known: Array) -> str:
    if known.sum() < TELLING:
        return "A germline variant may show well off 50%"
    first, last = np.searchsorted(known.cumsum() / known.sum(), [TAIL, 1 - TAIL])
    return f"A germline variant may show at {frequency_words(BIN_EDGES[first], BIN_EDGES[last + 1])}"


def segment_sentence(manifest: Manifest, row: dict[str, Any]) -> str:
    """Empty where nothing was looked for: without a tumor, in a run of format 1, and for an unscored record."""
    scenario = manifest.scenario
    if row["unscored"] or not (scenario.tumors and is_segmented(manifest)):
        return ""
    pos = row["pos"]
    on_contig = [segment for segment in stored_segments(manifest) if segment.contig == row["contig"]]
    nearest = min(on_contig, key=lambda segment: segment.distance_to(pos), default=None)
    known = row["imbalance"] * STORED_UNIT
    reads = f"of the {scenario.lead.name}'s reads"

    if nearest and nearest.state != UNCERTAIN and follows(nearest, known, manifest.learned["imbalance"]["scatter"]):
        distance = nearest.distance_to(pos)
        which = f"The nearest segment, {distance_words(distance)} away," if distance else "Its segment"
        imbalance = nearest.shown_imbalance
        sentence = (
            f"{which} is {state_words(nearest)}: {snp_count(nearest.snps)} put a heterozygous germline variant at "
            f"{frequency_words(imbalance, imbalance)} {reads}. Depth {depth_words(nearest, scenario)}."
        )
    else:
        reason = reason_for_doubt(nearest, pos)
        sentence = f"The allele balance is uncertain here: {reason}. {possible_frequencies(known)} {reads}."
    if manifest.settings.prior == "uniform":
        sentence += " The uniform prior does not use the SNPs."
    return sentence
