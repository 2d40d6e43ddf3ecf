"""Likelihoods of calls with given read counts."""

import numpy as np

from thetascope.model.likelihood.curve import curve_of
from thetascope.model.likelihood.summary import NO_CURVE
from thetascope.model.posterior.classes import CLASS_NUMBERS
from thetascope.model.posterior.prior import CallLikelihoods
from thetascope.model.vocabulary import ARTIFACT_CAUSES

LOG_RATIO = 8.0


def log_ratios(alt, depth):
    return np.where(np.arange(depth) < alt, LOG_RATIO, -LOG_RATIO)


def calls_of(tumor, normal, population_af=np.nan):
    """Each sample is a list of (alt, depth), or of None where it is missing."""
    curves = [
        np.array([curve_of(log_ratios(*counts), 1.0) if counts else NO_CURVE for counts in sample])
        for sample in (tumor, normal)
    ]
    count = len(tumor)
    untested = np.full((count, len(ARTIFACT_CAUSES)), np.nan)
    return CallLikelihoods(
        *curves, untested, np.full(count, CLASS_NUMBERS["C>T"]), np.ones(count), np.full(count, population_af)
    )
