"""The errors that make or hide an allele in a whole fragment, so that neither a mate nor a base quality tells."""

from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.evidence.bases import WRONG_BASES, change_rate, known, preceding_bases
from thetascope.model.evidence.fragments import FORWARD_STRAND, REVERSE_STRAND
from thetascope.model.evidence.rivals import ROUGHLY_SPELLED_LENGTH
from thetascope.model.evidence.site import can_share_haplotype
from thetascope.model.jit import kernel, step
from thetascope.model.noise.contexts import CONTEXT_BASES
from thetascope.model.noise.stutter import StutterModel
from thetascope.model.noise.substitutions import SubstitutionRates
from thetascope.model.reads.batch import REVERSE

GOOD_QUALITY = 37
"""Phred. A realigned SNV's context errors are those of a base of this quality. A guess at a typical good base."""
LONG_ALLELE_CONFUSION = 0.01
"""Per fragment. Two long alleles of one locus are known only roughly, so a read of one sometimes fits the other better.
A guess: below about this share of its rival's reads, a long allele is not believed."""


class FragmentNoise(NamedTuple):
    """Probabilities per fragment, on one background."""

    loss: float
    """That a fragment with the allele shows the background instead."""
    gain_forward: float
    """That a fragment of the background shows the allele, if only a forward read covers it."""
    gain_reverse: float
    gain_both: float


NOISE = np.dtype([(name, "f8") for name in FragmentNoise._fields])
"""A FragmentNoise as the row of an array."""


@step
def gain_rate(noise: Any, strand: int) -> float:
    """A pair that speaks by its insert size alone counts as seen on both strands."""
    if strand == FORWARD_STRAND:
        return noise.gain_forward
    if strand == REVERSE_STRAND:
        return noise.gain_reverse
    return noise.gain_both


@step
def missed_rate(rates: SubstitutionRates, preceding: int, ref: int, alt: int, flag: int) -> float:
    by_quality_alone = rates.by_quality[GOOD_QUALITY] / WRONG_BASES
    return max(0.0, change_rate(rates, preceding, ref, alt, flag, GOOD_QUALITY) - by_quality_alone)


@kernel
def snv_noise(rates: SubstitutionRates, flanked: Array, alt: int) -> FragmentNoise:
    """For a realigned SNV: the errors that the pair HMM misses, since it knows only the base qualities.

        gain on one strand = s + max(0, c − e / 3)          gain on both = s + (gain forward) (gain reverse)

    s is the rate of errors that both mates share, c the `change_rate` of a good base in that strand's context, and e
    the error rate of its quality.
    `flanked` is the reference from CONTEXT_BASES before the SNV to CONTEXT_BASES after it.
    """
    ref = known(flanked[CONTEXT_BASES])
    shared = rates.per_fragment[ref, alt]
    forward_context = preceding_bases(flanked, flanked, CONTEXT_BASES, is_reverse=False)
    reverse_context = preceding_bases(flanked, flanked, CONTEXT_BASES, is_reverse=True)
    forward = shared + missed_rate(rates, forward_context, ref, alt, flag=0)
    reverse = shared + missed_rate(rates, reverse_context, ref, alt, flag=REVERSE)
    return FragmentNoise(
        loss=rates.per_fragment[alt, ref],
        gain_forward=forward,
        gain_reverse=reverse,
        gain_both=shared + forward * reverse,
    )


def indel_noise(stutter: StutterModel, target: AlleleContext, rival: AlleleContext | None) -> FragmentNoise:
    """For any allele but an SNV. It arises from a rival that it excludes, and otherwise from the reference's length."""
    growth = target.allele.growth
    background_growth = 0
    if rival and not can_share_haplotype(target, rival):
        background_growth = rival.allele.growth
    if min(abs(background_growth), abs(growth)) >= ROUGHLY_SPELLED_LENGTH:
        loss = gain = LONG_ALLELE_CONFUSION
    else:
        loss = stutter.rate(target, growth, background_growth)
        gain = stutter.rate(target, background_growth, growth)
    return FragmentNoise(loss, gain_forward=gain, gain_reverse=gain, gain_both=gain)
