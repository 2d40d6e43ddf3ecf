"""The hypotheses, in the order that every array uses: the regions of all events, then those of each artifact cause.

A source is whatever has a rate of its own: an event, or a cause. "Absent" is neither, since all odds are against it.
Most causes are one hypothesis, whose evidence the table stores. Two follow from the curves instead:

- `shared_noise` has one hypothesis for each level of background. Before them stands one with stored evidence, which
  only a run of format 1 gives any weight.
- `contamination` has one for each genotype of the other person, where the tumor has its usual number of copies and
  where it has fewer.
"""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.posterior.background import LEVEL_COUNT
from thetascope.model.scenario.parts import FrequencyRegion
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.vocabulary import ARTIFACT_CAUSES

NOISE = "shared_noise"
CONTAMINATION = "contamination"


class Stranger(NamedTuple):
    copies: int
    """Of the allele."""
    at_loss: bool
    """The tumor has lost a copy here."""


STRANGERS = tuple(Stranger(copies, at_loss) for copies in (1, 2) for at_loss in (False, True))
HYPOTHESES_OF_CAUSE = dict.fromkeys(ARTIFACT_CAUSES, 1) | {NOISE: 1 + LEVEL_COUNT, CONTAMINATION: len(STRANGERS)}


def regions_of(scenario: Scenario) -> list[FrequencyRegion]:
    return [region for event in scenario.events for region in event.regions]


def sources_of(scenario: Scenario) -> list[str]:
    return [*(event.name for event in scenario.events), *ARTIFACT_CAUSES]


def source_of_hypothesis(scenario: Scenario) -> Array:
    """[hypothesis]: its place among the sources. An event has the same place in the scenario."""
    sizes = [*(len(event.regions) for event in scenario.events), *HYPOTHESES_OF_CAUSE.values()]
    return np.repeat(np.arange(len(sizes)), sizes)


def hypotheses_of(scenario: Scenario, source: str) -> Array:
    return np.flatnonzero(source_of_hypothesis(scenario) == sources_of(scenario).index(source))


def somatic_hypotheses(scenario: Scenario) -> Array:
    sources = [sources_of(scenario).index(event) for event in scenario.somatic_events]
    return np.flatnonzero(np.isin(source_of_hypothesis(scenario), sources))


def noise_levels_of(scenario: Scenario) -> Array:
    """[level]: its hypothesis."""
    return hypotheses_of(scenario, NOISE)[-LEVEL_COUNT:]


def sum_by_source(by_hypothesis: Array, scenario: Scenario) -> Array:
    """[call, hypothesis] → [call, source]"""
    firsts = np.flatnonzero(np.diff(source_of_hypothesis(scenario), prepend=-1))
    return np.add.reduceat(by_hypothesis, firsts, axis=1)
