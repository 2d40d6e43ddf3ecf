"""How frequent an allele can be among a sample's reads without their showing it, from the curve alone."""

import math

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel
from thetascope.model.likelihood.curve import CENTRE, FARTHEST_LOGIT, PEAK, is_missing, log_likelihood_at
from thetascope.model.likelihood.product import logistic

# They narrow the range of 40 logits to a millionth of one.
BISECTIONS = 25


@kernel
def highest_frequencies(curves: Array, confidence: float) -> Array:
    """[call, point] → [call]: the θ above the peak at which L(θ) has fallen to (1 - confidence) × the peak's.

    For none of n clean fragments that solves (1 - θ)ⁿ = 1 - confidence, the exact one-sided bound. With some that
    show the allele it lies a little above the exact one. It is 1 where the reads rule nothing out.
    """
    bounds = np.ones(len(curves))
    for call in range(len(curves)):
        curve = curves[call]
        if is_missing(curve):
            continue
        level = curve[PEAK] + math.log(1 - confidence)
        low = np.float64(curve[CENTRE])
        high = FARTHEST_LOGIT
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            if log_likelihood_at(curve, logistic(middle)) > level:
                low = middle
            else:
                high = middle
        bounds[call] = logistic(high)
    return bounds
