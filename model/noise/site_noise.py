"""How often errors make an allele at sites like its own, and how much those sites differ."""

from collections.abc import Iterable
from typing import NamedTuple

from thetascope.model.candidates.context import AlleleContext
from thetascope.model.noise.sample_model import SampleModel


class SiteNoise(NamedTuple):
    rate: float
    """The mean share of the fragments."""
    spread: float
    """How much sites differ in it, as `slip_fit` defines it."""


NO_NOISE = SiteNoise(0.0, 0.0)


def site_noise(context: AlleleContext, models: Iterable[SampleModel]) -> SiteNoise:
    """That of the noisiest sample. Substitutions have none, since their sites' differences are in the contexts."""
    growth = context.allele.growth
    if growth == 0:
        return NO_NOISE
    return max(SiteNoise(model.stutter.rate(context, 0, growth), model.stutter.spread(context)) for model in models)
