"""Evidence for an SNV with no indel nearby: the aligned base is all that differs, so no realignment is needed."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import (
    DECISIVE_RATIO,
    FORWARD_STRAND,
    REF,
    REVERSE_STRAND,
    RIVAL,
    set_likelihoods,
    support_of,
)
from thetascope.model.jit import kernel, step
from thetascope.model.noise.substitutions import CONTEXT_BASES, HIGH_QUALITY, SubstitutionRates
from thetascope.model.reads.batch import MATCH, REVERSE, SECOND_IN_PAIR, SOFT_CLIP, UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.cigar import offset_at

GOOD_QUALITY = 37


@step
def preceding_bases(flanked: Array, bases: Array, offset: int, reverse: bool) -> int:
    """What the sequencer read just before `offset`, as a context without its own base.

    A nearby variant can make or break an error-prone motif, so the read's own bases count where it has them. The rest
    come from `flanked`, the reference around the site.
    """
    context, toward_start = 0, 1 if reverse else -1
    for distance in range(1, CONTEXT_BASES + 1):
        index = offset + toward_start * distance
        base = (bases[index] if 0 <= index < len(bases) else flanked[CONTEXT_BASES + toward_start * distance]) & 3
        context |= (3 - base if reverse else base) << 2 * distance
    return context


@step
def change_rate(rates: SubstitutionRates, preceding: int, true: int, seen: int, flag: int, quality: int) -> float:
    """How often a read with this flag and quality shows `seen` for `true`."""
    true, seen = (3 - true, 3 - seen) if flag & REVERSE else (true, seen)
    high = int(quality >= HIGH_QUALITY)
    usual = rates.by_quality[quality] * rates.by_change[int(flag & SECOND_IN_PAIR != 0), high, true, seen]
    return min(0.5, usual + rates.context_excess[high, preceding | true, seen])


@step
def other_base_shares(fragments: Array, batch: ReadBatch, position: int, ref: int, alt: int) -> Array:
    """How the fragments without the allele divide among the bases: errors can make it from a third base too."""
    shares, total = np.zeros(4), 1
    shares[ref] = 1
    for fragment in fragments:
        read = batch.reads[fragment.first]
        offset, operation = offset_at(batch.cigars, read, position)
        base = batch.bases[read.base_offset + offset] if operation == MATCH else UNKNOWN_BASE
        if base != UNKNOWN_BASE and base != alt:
            shares[base], total = shares[base] + 1, total + 1
    for number in range(4):
        shares[number] /= total
    return shares


@step
def weigh_fragment(
    fragment: Any, batch: ReadBatch, position: int, flanked: Array, alt: int, others: Array, rates: SubstitutionRates
) -> bool:
    """Each read says "alt" or "not alt". Returns whether either is aligned across the position."""
    ref = flanked[CONTEXT_BASES] & 3
    absent = present = by_quality_alone = 1.0
    third_base, strand = False, 0
    for row in (fragment.first, fragment.second):
        if row < 0:
            continue
        read = batch.reads[row]
        bases = batch.bases[read.base_offset : read.base_offset + read.length]
        offset, operation = offset_at(batch.cigars, read, position)
        if operation != SOFT_CLIP:
            strand |= REVERSE_STRAND if read.flag & REVERSE else FORWARD_STRAND
        if operation != MATCH or bases[offset] == UNKNOWN_BASE:
            continue
        quality = batch.qualities[read.base_offset + offset]
        preceding, error = preceding_bases(flanked, bases, offset, read.flag & REVERSE != 0), rates.by_quality[quality]
        gained = 0.0
        for other in range(4):
            if others[other] > 0:
                gained += others[other] * change_rate(rates, preceding, other, alt, read.flag, quality)
        lost = max(change_rate(rates, preceding, alt, ref, read.flag, quality), error / 3)
        if bases[offset] == alt:
            absent, present = absent * gained, present * (1 - max(lost, error))
            by_quality_alone *= 3 * (1 - error) / error
        else:
            absent, present = absent * (1 - max(gained, error)), present * lost
            by_quality_alone /= 3 * (1 - error) / error
            third_base |= bases[offset] != ref
    fragment.strand, fragment.support = strand, support_of(1.0, by_quality_alone, DECISIVE_RATIO)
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
    others, kept = other_base_shares(fragments, batch, position, flanked[CONTEXT_BASES] & 3, alt), 0
    for index in range(len(fragments)):
        if weigh_fragment(fragments[index], batch, position, flanked, alt, others, rates):
            fragments[kept] = fragments[index]
            kept += 1
    return fragments[:kept]


@kernel
def strand_noise(rates: SubstitutionRates, flanked: Array, alt: int) -> tuple[float, float, float, float]:
    """For a realigned SNV, the errors that qualities miss: its loss, then its gain forward, reverse and on both."""
    ref = flanked[CONTEXT_BASES] & 3
    before, after = (
        preceding_bases(flanked, flanked, CONTEXT_BASES, False),
        preceding_bases(flanked, flanked, CONTEXT_BASES, True),
    )
    shared = rates.per_fragment[ref, alt]
    forward = shared + change_rate(rates, before, ref, alt, 0, GOOD_QUALITY)
    reverse = shared + change_rate(rates, after, ref, alt, REVERSE, GOOD_QUALITY)
    return rates.per_fragment[alt, ref], forward, reverse, shared + forward * reverse
