"""The stored likelihood curves, laid out over the frequencies at which something happens."""

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.likelihood.artifacts import bias_curve
from thetascope.model.likelihood.curve import NO_CURVE, log_likelihood
from thetascope.model.posterior.decide import highest_admixed_state, most_probable_state
from thetascope.model.scenario.parts import Sample
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.store.schema import estimate_columns

if TYPE_CHECKING:
    from thetascope.model.evidence.locus import SampleEvidence

LogLikelihood = Callable[[Array], Array]

SURVEY = np.unique(np.concatenate([np.linspace(0, 1, 401), np.geomspace(1e-6, 0.05, 200)]))
NEGLIGIBLE = 7.0
"""A likelihood this far under its peak, in natural logs, cannot be seen in a plot."""
AXIS_ENDS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 1.0)
POINTS = 60
UNBIASED = "unbiased"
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


class JointLikelihood(NamedTuple):
    """At the centres of a grid's cells."""

    own: Array
    """Frequencies in the lead sample's own cells."""
    admixed: Array
    """Frequencies in the cells that are mixed into it."""
    likelihood: Array
    """[admixed, own], of the reads of both samples, relative to its peak."""


def estimate_of(row: Mapping[str, Any], sample: Sample) -> Estimate:
    return Estimate(*(row[column] for column in estimate_columns(sample)))


def estimates_of(row: Mapping[str, Any], scenario: Scenario) -> dict[str, Estimate]:
    return {sample.name: estimate_of(row, sample) for sample in scenario.samples}


def held_frequencies(
    curves: Mapping[str, Array], scenario: Scenario, events: Mapping[str, float], estimates: Mapping[str, Estimate]
) -> dict[str, float]:
    """By population: what `estimate_populations` took it to have where it is mixed into another's sample.

    `curves` is by sample, and may lack those without reads.
    """
    of_call = np.array([[curves.get(sample.name, NO_CURVE) for sample in scenario.samples]], np.float32)
    highest = highest_admixed_state(of_call, scenario)
    probabilities = {event: np.array([probability]) for event, probability in events.items()}
    held = {}
    for sample in scenario.samples:
        state = most_probable_state(scenario, sample.cells, probabilities, np.array([estimates[sample.name].value]))
        held[sample.cells.name] = np.minimum(state, highest).item()
    return held


def held_in_row(row: Mapping[str, Any], scenario: Scenario) -> dict[str, float]:
    curves = {sample.name: row[f"{sample.name}_curve"] for sample in scenario.sequenced}
    events = {event: row[f"prob_{event}"] for event in scenario.labels}
    return held_frequencies(curves, scenario, events, estimates_of(row, scenario))


def over_own_frequency(curve: Array, sample: Sample, scenario: Scenario, held: Mapping[str, float]) -> LogLikelihood:
    """Over the frequency in the sample's own cells. With `held_frequencies`, it peaks at the estimate."""
    weights = scenario.weights_of(sample)
    from_other_cells = sum(weights[cells] * held[cells] for cells in sample.admixed)

    def function(frequencies: Array) -> Array:
        in_reads = weights[sample.cells.name] * frequencies + from_other_cells
        return log_likelihood(curve, np.clip(in_reads, 0, 1))

    return function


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


def curves_of(
    row: Mapping[str, Any], sample: Sample, scenario: Scenario, evidence: "SampleEvidence | None" = None
) -> Curves:
    """The sample's own curve; with its reads, also those under a bias to either strand, where that can be tested."""
    curves = {UNBIASED: row[f"{sample.name}_curve"]}
    if evidence is not None:
        untested = row["untested"].split(",")
        curves |= {bias: bias_curve(evidence, bias) for bias in STRAND_BIASES if bias not in untested}
    held = held_in_row(row, scenario)
    functions = {name: over_own_frequency(curve, sample, scenario, held) for name, curve in curves.items()}
    return lay_out(functions, estimate_of(row, sample))


def partner_of_lead(scenario: Scenario) -> Sample | None:
    """The sample of the cells that are mixed into the lead, if two frequencies explain the reads of both."""
    admixed = list(scenario.lead.admixed)
    for sample in scenario.sequenced:
        if admixed == [sample.cells.name] and set(sample.admixed) <= {scenario.lead.cells.name}:
            return sample
    return None


def joint_likelihood(row: Mapping[str, Any], scenario: Scenario, partner: Sample) -> JointLikelihood:
    """Of the lead sample and `partner_of_lead`."""
    lead = scenario.lead
    held = held_in_row(row, scenario)
    of_lead = over_own_frequency(row[f"{lead.name}_curve"], lead, scenario, held)
    of_partner = over_own_frequency(row[f"{partner.name}_curve"], partner, scenario, held)
    own = cell_centres(of_lead)
    admixed = cell_centres(of_partner)
    values = np.zeros((POINTS, POINTS))
    for sample in (lead, partner):
        weights = scenario.weights_of(sample)
        in_reads = weights.get(lead.cells.name, 0.0) * own[None, :] + weights[partner.cells.name] * admixed[:, None]
        values += log_likelihood(row[f"{sample.name}_curve"], in_reads)
    return JointLikelihood(own, admixed, np.exp(values - values.max()))


def cell_centres(function: LogLikelihood) -> Array:
    _, highest = visible_range(function)
    return (np.arange(POINTS) + 0.5) / POINTS * axis_end(highest)
