"""A scenario as arrays.

The hypotheses are the regions of all its events, then the artifact causes. A source is whatever has a rate of its own:
an event, or a cause. "Absent" is neither, since all odds are against it.
"""

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.posterior.integration import Mixing
from thetascope.model.scenario.parts import FrequencyRegion
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.vocabulary import ARTIFACT_CAUSES


def regions_of(scenario: Scenario) -> list[FrequencyRegion]:
    return [region for event in scenario.events for region in event.regions]


def sources_of(scenario: Scenario) -> list[str]:
    return [*(event.name for event in scenario.events), *ARTIFACT_CAUSES]


def source_of_hypothesis(scenario: Scenario) -> Array:
    """[hypothesis]: its place among the sources. An event has the same place in the scenario."""
    sizes = [len(event.regions) for event in scenario.events] + [1] * len(ARTIFACT_CAUSES)
    return np.repeat(np.arange(len(sizes)), sizes)


def boxes_of(scenario: Scenario) -> Array:
    """[region, population, (low, high)]"""
    populations = scenario.populations
    return np.array([[region.range_of(cells) for cells in populations] for region in regions_of(scenario)], float)


def mixing_of(scenario: Scenario) -> Mixing:
    """A population that a sample lists is shared even at a weight of 0, so that a purity of 1 is no special case."""
    names = [population.name for population in scenario.populations]
    weights = np.array([[sample.mixture.get(name, 0.0) for name in names] for sample in scenario.samples], float)
    is_admixed = np.array([[name in sample.admixed for name in names] for sample in scenario.samples])
    is_shared = np.array([column.any() for column in is_admixed.T])
    is_mixed = is_admixed.any(axis=1)
    return Mixing(weights, is_shared, is_shared & ~is_mixed)
