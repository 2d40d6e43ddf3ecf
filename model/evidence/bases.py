"""Evidence for an SNV with no indel nearby: the aligned base is all that differs, so no realignment is needed."""

from typing import Any

import numpy as np

from thetascope.model.evidence.fragments import (
    FORWARD_STRAND,
    REF,
    REVERSE_STRAND,
    RIVAL,
    set_likelihoods,
    support_of,
)
from thetascope.model.jit import kernel, step
from thetascope.model.noise.substitutions import CONTEXT_BASES, HIGH_QUALITY, SubstitutionRates
from thetascope.model.reads.batch import MATCH, REVERSE, SECOND_IN_PAIR, SOFT_CLIP, UNKNOWN_BASE, Array, ReadBatch
from thetascope.model.reads.walk import offset_at

GOOD_QUALITY = 37


@step
def change_rate(rates: SubstitutionRates, flanked: Array, true: int, seen: int, flag: int, quality: int) -> float:
    """How often a read with this flag and quality shows `seen` for `true`, in the middle of the bases `flanked`."""
    reverse, high = flag & REVERSE != 0, int(quality >= HIGH_QUALITY)
    true, seen = (3 - true, 3 - seen) if reverse else (true, seen)
    context = true
    for distance in range(1, CONTEXT_BASES + 1):
        before = 3 - (flanked[CONTEXT_BASES + distance] & 3) if reverse else flanked[CONTEXT_BASES - distance] & 3
        context |= before << 2 * distance
    usual = rates.by_quality[quality] * rates.by_change[int(flag & SECOND_IN_PAIR != 0), high, true, seen]
    return min(0.5, usual + rates.context_excess[high, context, seen])


@step
def weigh_fragment(fragment: Any, batch: ReadBatch, position: int, flanked: Array, alt: int, rates: Any) -> bool:
    """Each read says "alt" or "not alt". Returns whether either is aligned across the position."""
    ref = flanked[CONTEXT_BASES] & 3
    absent = present = 1.0
    third_base, strand = False, 0
    for row in (fragment.first, fragment.second):
        if row < 0:
            continue
        read = batch.reads[row]
        offset, operation = offset_at(batch.cigars, read, position)
        if operation != SOFT_CLIP:
            strand |= REVERSE_STRAND if read.flag & REVERSE else FORWARD_STRAND
        if operation != MATCH or batch.bases[read.base_offset + offset] == UNKNOWN_BASE:
            continue
        base, quality = batch.bases[read.base_offset + offset], batch.qualities[read.base_offset + offset]
        gained = change_rate(rates, flanked, ref, alt, read.flag, quality)
        lost = max(change_rate(rates, flanked, alt, ref, read.flag, quality), rates.by_quality[quality] / 3)
        if base == alt:
            absent, present = absent * gained, present * (1 - max(lost, rates.by_quality[quality]))
        else:
            absent, present = absent * (1 - max(gained, rates.by_quality[quality])), present * lost
            third_base |= base != ref
    fragment.strand, fragment.support = strand, support_of(absent, present)
    if fragment.support == REF and third_base:
        fragment.support = RIVAL
    gained, lost = rates.per_fragment[ref, alt], rates.per_fragment[alt, ref]
    absent, present = absent + gained * (present - absent), present + lost * (absent - present)
    set_likelihoods(fragment, absent, present, 0.0, 1.0)
    return strand != 0


@kernel
def weigh_bases(
    fragments: Array, batch: ReadBatch, position: int, flanked: Array, alt: int, rates: SubstitutionRates
) -> Array:
    """Fill in the likelihoods, and return the fragments that cover the position."""
    kept = 0
    for index in range(len(fragments)):
        if weigh_fragment(fragments[index], batch, position, flanked, alt, rates):
            fragments[kept] = fragments[index]
            kept += 1
    return fragments[:kept]


@kernel
def strand_noise(rates: SubstitutionRates, flanked: Array, alt: int) -> tuple[float, float, float, float]:
    """For a realigned SNV, the errors that base qualities miss: loss, then gain forward, reverse and on both strands."""
    ref = flanked[CONTEXT_BASES] & 3
    shared = rates.per_fragment[ref, alt]
    forward = shared + change_rate(rates, flanked, ref, alt, np.int32(0), np.uint8(GOOD_QUALITY))
    reverse = shared + change_rate(rates, flanked, ref, alt, np.int32(REVERSE), np.uint8(GOOD_QUALITY))
    return rates.per_fragment[alt, ref], forward, reverse, shared + forward * reverse
