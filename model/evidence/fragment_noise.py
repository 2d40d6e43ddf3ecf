"""The errors that make or hide an allele in a whole fragment, so that neither a mate nor a base quality tells."""

from typing import Any, NamedTuple

import numpy as np

from thetascope.model.candidates.context import AlleleContext
from thetascope.model.evidence.fragments import FORWARD_STRAND, REVERSE_STRAND
from thetascope.model.evidence.rivals import ROUGHLY_SPELLED_LENGTH
from thetascope.model.evidence.site import can_share_haplotype
from thetascope.model.jit import step
from thetascope.model.noise.stutter import StutterModel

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
