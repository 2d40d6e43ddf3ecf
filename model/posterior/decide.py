"""Posteriors and estimates from stored likelihoods, and a prior with its scenario."""

from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.posterior.estimates import ESTIMATE, UPPER_END, estimate_frequencies
from thetascope.model.posterior.hypotheses import boxes_of, mixing_of, regions_of, source_of_hypothesis
from thetascope.model.posterior.integration import integrate_boxes
from thetascope.model.posterior.prior import CallLikelihoods, Prior
from thetascope.model.scenario.parts import Population
from thetascope.model.scenario.scenario import ADDED_EVENTS, Scenario

# A choice of how sure a flag is.
FLAG_PROBABILITY = 0.8
# Errors and misplaced reads show the reference in some fragments of any homozygous site: a guess at how many.
HIGHEST_REVERTED_FREQUENCY = 0.85
# Of two samples that hold each other's cells, each turn shrinks the error by the product of their admixed-to-own
# ratios. That is a quarter even if they are 50% and 20% foreign.
TURNS = 8


class Posteriors(NamedTuple):
    """Each call's sum to 1."""

    hypotheses: Array
    """[call, hypothesis]"""
    absent: Array
    """[call]"""


class Decisions(NamedTuple):
    events: dict[str, Array]
    """By event, [call]."""
    causes: Array
    """[call, cause]; NaN if untested."""
    estimates: dict[str, Array]
    """By sample, [call, (estimate, low, high)] of the frequency in its own cells."""
    loh: Array
    """[call], like the next."""
    reverted: Array


def posteriors_of(calls: CallLikelihoods, prior: Prior) -> Posteriors:
    """Bayes' rule: each hypothesis weighs its prior odds × its Bayes factor, and "absent" weighs 1."""
    of_regions = integrate_boxes(calls.curves, mixing_of(prior.scenario), boxes_of(prior.scenario))
    of_causes = np.where(np.isnan(calls.artifact_evidence), -np.inf, calls.artifact_evidence)
    with np.errstate(divide="ignore"):
        log_odds = np.hstack([of_regions, of_causes]) + np.log(prior.odds(calls))
    largest = log_odds.max(axis=1, initial=0.0)
    weights = np.exp(log_odds - largest[:, None])
    absent = np.exp(-largest)
    total = weights.sum(axis=1) + absent
    return Posteriors(weights / total[:, None], absent / total)


def decide(calls: CallLikelihoods, prior: Prior) -> Decisions:
    scenario = prior.scenario
    regions = regions_of(scenario)
    hypotheses, absent = posteriors_of(calls, prior)
    of_causes = hypotheses[:, len(regions) :]

    source_of = source_of_hypothesis(scenario)
    sums = {event.name: hypotheses[:, source_of == source].sum(axis=1) for source, event in enumerate(scenario.events)}
    sums |= {"absent": absent, "artifact": of_causes.sum(axis=1)}
    events = {event: np.minimum(total, 1.0) for event, total in sums.items()}
    estimates = estimate_populations(calls.curves, scenario, events)

    losing = [number for number, region in enumerate(regions) if region.loses_heterozygosity]
    # Only the reads of healthy cells can tell that there were two alleles to lose.
    seen_healthy = np.zeros(len(absent), bool)
    for normal in scenario.normals:
        seen_healthy |= ~np.isnan(estimates[normal.name][:, ESTIMATE])
    loh = seen_healthy & (hypotheses[:, losing].sum(axis=1) > FLAG_PROBABILITY)
    causes = np.where(np.isnan(calls.artifact_evidence), np.nan, of_causes)
    return Decisions(events, causes, estimates, loh, seen_healthy & is_reverted(scenario, events, estimates))


def is_reverted(scenario: Scenario, events: dict[str, Array], estimates: dict[str, Array]) -> Array:
    """[call]: the healthy cells are homozygous, and some tumor's cells surely are not."""
    homozygous = sum(events[event.name] for event in scenario.events if event.inherited_copies == 2)
    has_reference = np.zeros(len(events["absent"]), bool)
    for tumor in scenario.tumors:
        has_reference |= estimates[tumor.name][:, UPPER_END] < HIGHEST_REVERTED_FREQUENCY
    return has_reference & (homozygous > FLAG_PROBABILITY)


def estimate_populations(curves: Array, scenario: Scenario, events: dict[str, Array]) -> dict[str, Array]:
    """Each sample's own frequency, with the cells that are mixed into it taken at their most probable state.

    The shared populations come first. Where their own samples are mixed too, they depend on each other, and are
    estimated in turns.
    """
    mixing = mixing_of(scenario)
    shared = np.flatnonzero(mixing.is_shared).tolist()
    private = np.flatnonzero(~mixing.is_shared).tolist()
    turns = 1 if mixing.is_pure_and_shared[shared].all() else TURNS

    nothing = np.zeros(len(curves))
    states = {cells.name: nothing for cells in scenario.populations}
    estimates = {}
    for number in shared * turns + private:
        sample = scenario.samples[number]
        admixed = sum((weight * states[name] for name, weight in sample.admixed.items()), nothing)
        own = estimate_frequencies(np.ascontiguousarray(curves[:, number]), admixed, float(sample.purity))
        estimates[sample.name] = own
        states[sample.cells.name] = most_probable_state(scenario, sample.cells, events, own[:, ESTIMATE])
    return estimates


def most_probable_state(scenario: Scenario, cells: Population, events: dict[str, Array], estimate: Array) -> Array:
    """[call]: the frequency of these cells that the events give most weight, or the estimate if they leave it free."""
    weights: dict[float | None, Array] = {0.0: np.sum([events[event] for event in ADDED_EVENTS], axis=0)}
    for event in scenario.events:
        state = event.fixed_frequency(cells)
        weights[state] = weights.get(state, 0.0) + events[event.name]
    frequencies: list[Any] = [np.nan_to_num(estimate) if state is None else state for state in weights]
    return np.choose(np.argmax(list(weights.values()), axis=0), frequencies).astype(float)
