"""The stored likelihood curves, laid out over the frequencies at which something happens."""

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.likelihood.artifacts import bias_curve
from thetascope.model.likelihood.curve import log_likelihood

if TYPE_CHECKING:
    from thetascope.model.evidence.locus import SampleEvidence

LogLikelihood = Callable[[Array], Array]

SURVEY = np.unique(np.concatenate([np.linspace(0, 1, 401), np.geomspace(1e-6, 0.05, 200)]))
NEGLIGIBLE = 7.0
"""A likelihood this far under its peak, in natural logs, cannot be seen in a plot."""
AXIS_ENDS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 1.0)
POINTS = 60
STRAND_BIASES = ("forward_strand", "reverse_strand")


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


class Curves(NamedTuple):
    """Named likelihoods over one frequency, scaled to peaks of at most 1."""

    frequencies: Array
    likelihoods: dict[str, Array]
    log10_peaks: dict[str, float]
    """The height of each peak over that of the first curve."""


def estimate_of(row: Mapping[str, Any], sample: str) -> Estimate:
    name = "theta_c" if sample == "tumor" else "theta_h"
    return Estimate(row[name], row[f"{name}_low"], row[f"{name}_high"])


def over_own_frequency(curve: Array, sample: str, purity: float, theta_h: float) -> LogLikelihood:
    """The normal's likelihood over θh, or the tumor's over θc with θh held at its estimate."""
    share = purity if sample == "tumor" else 1.0
    from_healthy_cells = 0.0 if math.isnan(theta_h) else (1 - share) * theta_h
    return lambda theta: log_likelihood(curve, np.clip(share * theta + from_healthy_cells, 0, 1))


def visible_range(function: LogLikelihood) -> tuple[float, float]:
    values = function(SURVEY)
    visible = np.flatnonzero(values >= values.max() - NEGLIGIBLE)
    return SURVEY[max(visible[0] - 1, 0)], SURVEY[min(visible[-1] + 1, len(SURVEY) - 1)]


def axis_end(highest: float) -> float:
    return next(end for end in AXIS_ENDS if end >= highest)


def lay_out(functions: Mapping[str, LogLikelihood], estimate: Estimate, same_scale: bool = True) -> Curves:
    """From 0 to a round frequency beyond every peak and the interval, with more points under each peak.

    With `same_scale`, a curve that is less likely than the first is drawn that much lower. A likelier one still peaks
    at 1, since it would press the first flat.
    """
    ranges = [visible_range(function) for function in functions.values()]
    end = axis_end(min(1.0, np.nanmax([estimate.high, *(high for _, high in ranges)])))
    frequencies = np.unique([np.linspace(low, high, POINTS) for low, high in [(0.0, end), *ranges]])
    values = {name: function(frequencies) for name, function in functions.items()}
    peaks = {name: float(value.max()) for name, value in values.items()}
    first = next(iter(peaks.values()))
    return Curves(
        frequencies,
        {
            name: np.exp(value - (max(first, peaks[name]) if same_scale else peaks[name]))
            for name, value in values.items()
        },
        {name: (peak - first) / math.log(10) for name, peak in peaks.items()},
    )


def curves_of(row: Mapping[str, Any], sample: str, purity: float, evidence: "SampleEvidence | None" = None) -> Curves:
    """The sample's own curve; with its reads, also those under a bias to either strand, where that can be tested."""
    curves = {sample: row[f"{sample}_curve"]}
    if evidence is not None:
        untested = row["untested"].split(",")
        curves |= {bias: bias_curve(evidence, bias) for bias in STRAND_BIASES if bias not in untested}
    functions = {name: over_own_frequency(curve, sample, purity, row["theta_h"]) for name, curve in curves.items()}
    return lay_out(functions, estimate_of(row, sample))


def joint_likelihood(row: Mapping[str, Any], purity: float) -> tuple[Array, Array, Array]:
    """(θc, θh, the likelihood of both samples by [θh, θc] relative to its peak), at the centres of a grid's cells."""
    tumor, normal = (
        over_own_frequency(row[f"{sample}_curve"], sample, purity, row["theta_h"]) for sample in ("tumor", "normal")
    )
    centres = (np.arange(POINTS) + 0.5) / POINTS
    theta_c, theta_h = (centres * axis_end(visible_range(function)[1]) for function in (tumor, normal))
    in_tumor = purity * theta_c[None, :] + (1 - purity) * theta_h[:, None]
    values = log_likelihood(row["tumor_curve"], in_tumor.ravel()).reshape(in_tumor.shape) + normal(theta_h)[:, None]
    return theta_c, theta_h, np.exp(values - values.max())
