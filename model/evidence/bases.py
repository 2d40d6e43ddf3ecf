"""Evidence for an SNV with no indel nearby: the aligned base is all that differs, so no realignment is needed.

Throughout, bases are indexes into LETTERS, and `flanked` is the reference from CONTEXT_BASES before the SNV to
CONTEXT_BASES after it.
"""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import (
    DECISIVE_RATIO,
    NO_READ,
    NO_STRAND,
    REF,
    RIVAL,
    set_likelihoods,
    strand_of,
    support_of,
)
from thetascope.model.jit import kernel, step
from thetascope.model.noise.contexts import BITS_PER_BASE, CONTEXT_BASES, complement
from thetascope.model.noise.substitution_tally import HIGH_QUALITY
from thetascope.model.noise.substitutions import SubstitutionRates
from thetascope.model.reads.batch import MATCH, REVERSE, SECOND_IN_PAIR, SOFT_CLIP, UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.cigar import offset_at

BASE_COUNT = 4
WRONG_BASES = 3
HIGHEST_CHANGE_RATE = 0.5
"""Per base. A poor quality and an error-prone context could add up to more than 1. A guess: no worse than a coin."""
LEAST_OWN_SHARE = 0.25
"""Of a read's errors, that its mate does not share. A guess, for when the two estimates leave less."""


@step
def known(base: int) -> int:
    """The tables of rates have no place for N, which counts as A, the base of code 0."""
    return base if base < BASE_COUNT else 0


@step
def preceding_bases(flanked: Array, bases: Array, offset: int, is_reverse: bool) -> int:
    """What the sequencer read just before `bases[offset]`, as a context whose own base is left at zero.

    A nearby variant can make or break an error-prone motif, so the read's own bases count where it has them. The rest
    come from the reference.
    """
    context = 0
    for distance in range(1, CONTEXT_BASES + 1):
        # A reverse read was sequenced from right to left, as the complement.
        aside = distance if is_reverse else -distance
        is_in_read = 0 <= offset + aside < len(bases)
        base = known(bases[offset + aside] if is_in_read else flanked[CONTEXT_BASES + aside])
        as_sequenced = complement(base) if is_reverse else base
        context |= as_sequenced << (BITS_PER_BASE * distance)
    return context


@step
def change_rate(rates: SubstitutionRates, preceding: int, true: int, seen: int, flag: int, quality: int) -> float:
    """c(true → seen): how often a read with this flag and quality misreads `true` as `seen`, after these bases.

    It is the quality's error rate, times the share of this change in it, plus the excess of an error-prone context.
    The errors that were in the molecule already are taken off, since they are counted for the fragment as a whole.
    """
    if flag & REVERSE:
        true = complement(true)
        seen = complement(seen)
    read_of_pair = 1 if flag & SECOND_IN_PAIR else 0
    is_high = 1 if quality >= HIGH_QUALITY else 0
    usual = rates.by_quality[quality] * rates.by_change[read_of_pair, quality, true, seen]
    own = max(usual - rates.per_fragment[true, seen], LEAST_OWN_SHARE * usual)
    excess = rates.context_excess[is_high, preceding | true, seen]
    return min(own + excess, HIGHEST_CHANGE_RATE)


@step
def other_base_shares(fragments: Array, batch: ReadBatch, position: int, ref: int, alt: int) -> Array:
    """[base]: how the fragments without the allele divide among the bases. Errors can make it from a third base too."""
    shares = np.zeros(BASE_COUNT)
    # One more fragment with the reference base keeps the shares defined.
    shares[ref] = 1
    total = 1
    for fragment in fragments:
        read = batch.reads[fragment.first]
        offset, operation = offset_at(batch.cigars, read, position)
        base = batch.bases[read.base_offset + offset] if operation == MATCH else UNKNOWN_BASE
        if base != UNKNOWN_BASE and base != alt:
            shares[base] += 1
            total += 1
    for number in range(BASE_COUNT):
        shares[number] /= total
    return shares


@step
def weigh_fragment(
    fragment: Any, batch: ReadBatch, position: int, flanked: Array, alt: int, shares: Array, rates: SubstitutionRates
) -> None:
    """The formula of `weigh_bases`, for one fragment. Its strand becomes that of the reads aligned across the SNV."""
    ref = known(flanked[CONTEXT_BASES])
    absent = present = 1.0
    odds_by_quality = 1.0
    shows_third_base = False
    fragment.strand = NO_STRAND
    for row in (fragment.first, fragment.second):
        if row == NO_READ:
            continue
        read = batch.reads[row]
        bases = batch.bases[read.base_offset : read.base_offset + read.length]
        offset, operation = offset_at(batch.cigars, read, position)
        if operation != SOFT_CLIP:
            fragment.strand |= strand_of(read)
        if operation != MATCH or bases[offset] == UNKNOWN_BASE:
            continue

        quality = batch.qualities[read.base_offset + offset]
        error = rates.by_quality[quality]
        preceding = preceding_bases(flanked, bases, offset, bool(read.flag & REVERSE))
        gain = 0.0
        for other in range(BASE_COUNT):
            if shares[other] > 0:
                gain += shares[other] * change_rate(rates, preceding, other, alt, read.flag, quality)
        loss = max(change_rate(rates, preceding, alt, ref, read.flag, quality), error / WRONG_BASES)
        odds_of_seen_base = (1 - error) / (error / WRONG_BASES)

        if bases[offset] == alt:
            absent *= gain
            present *= 1 - max(loss, error)
            odds_by_quality *= odds_of_seen_base
        else:
            absent *= 1 - max(gain, error)
            present *= loss
            odds_by_quality /= odds_of_seen_base
            shows_third_base |= bases[offset] != ref

    fragment.support = support_of(1.0, odds_by_quality, DECISIVE_RATIO)
    if fragment.support == REF and shows_third_base:
        fragment.support = RIVAL

    shared_gain = rates.per_fragment[ref, alt]
    shared_loss = rates.per_fragment[alt, ref]
    noisy_absent = (1 - shared_gain) * absent + shared_gain * present
    noisy_present = (1 - shared_loss) * present + shared_loss * absent
    set_likelihoods(fragment, noisy_absent, noisy_present, log_scale=0.0, sampling_probability=1.0)


@kernel
def weigh_bases(
    fragments: Array, batch: ReadBatch, position: int, flanked: Array, alt: int, rates: SubstitutionRates
) -> Array:
    """Fill in the likelihoods of `fragments` [fragment], and return those that cover the position.

    Each read says "alt" or "not alt". With e for the error rate of its base's quality and c for `change_rate`:

        gain = Σ_b share_b c(b → alt)       over the other bases b, by their shares among the fragments
        loss = max(c(alt → ref), e / 3)

                     without the allele     with it
        "alt"        gain                   1 − max(loss, e)
        "not alt"    1 − max(gain, e)       loss

    A and P are the products of the two columns over a fragment's reads. Errors that both mates share, at the rates
    g (ref → alt) and l (alt → ref), then give

        absent = (1 − g) A + g P            present = (1 − l) P + l A

    The support says what the fragment shows, so it goes by e alone.
    """
    ref = known(flanked[CONTEXT_BASES])
    shares = other_base_shares(fragments, batch, position, ref, alt)
    kept = 0
    for index in range(len(fragments)):
        fragment = fragments[index]
        weigh_fragment(fragment, batch, position, flanked, alt, shares, rates)
        if fragment.strand != NO_STRAND:
            fragments[kept] = fragment
            kept += 1
    return fragments[:kept]
