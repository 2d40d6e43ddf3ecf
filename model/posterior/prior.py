"""The prior odds of each hypothesis against "absent"."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.posterior.causes import CAUSE_PRIORS
from thetascope.model.posterior.classes import CLASSES, REPEAT_INDEL, SNV_CLASSES
from thetascope.model.posterior.hypotheses import regions_of, source_of_hypothesis, sources_of
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.settings import Settings
from thetascope.model.vocabulary import ARTIFACT_CAUSES

# A guess: repeats that slip more than their kind are as common as polymorphic ones.
NOISY_REPEATS_PER_HETEROZYGOUS = 1.0
# The share of a person's variants that a population file does not list. A guess, which the fit overrules.
UNLISTED_SHARE = 0.05
# Keeps the odds finite.
HIGHEST_POPULATION_FREQUENCY = 0.999


class CallLikelihoods(NamedTuple):
    """The stored numbers from which any prior and mixture make posteriors."""

    curves: Array
    """[call, sample, point]"""
    artifact_evidence: Array
    """[call, cause]"""
    variant_class: Array
    """[call], like the next two."""
    class_share: Array
    population_af: Array


@dataclass(frozen=True)
class Prior:
    scenario: Scenario
    rates: Array
    """[class, source], per covered base."""
    shares: Array
    """[hypothesis]: its share of its source."""
    uniform: bool = False

    @classmethod
    def default(cls, scenario: Scenario, settings: Settings) -> "Prior":
        somatic = np.array([variant_class.somatic for variant_class in CLASSES])
        heterozygous = np.array([variant_class.heterozygous for variant_class in CLASSES])
        inherited = heterozygous * UNLISTED_SHARE if settings.population_af else heterozygous
        rates = {}
        for event in scenario.events:
            rates[event.name] = event.relative_rate * (inherited if event.inherited_copies else somatic)
        for cause in ARTIFACT_CAUSES:
            rates[cause] = CAUSE_PRIORS[cause].per_heterozygous * heterozygous
            if CAUSE_PRIORS[cause].is_damage:
                rates[cause][SNV_CLASSES] *= settings.library.damage
        rates["shared_noise"][REPEAT_INDEL] = NOISY_REPEATS_PER_HETEROZYGOUS * heterozygous[REPEAT_INDEL]
        shares = [region.share for region in regions_of(scenario)] + [1.0] * len(ARTIFACT_CAUSES)
        return cls(scenario, np.column_stack(list(rates.values())), np.array(shares), settings.prior == "uniform")

    def odds(self, calls: CallLikelihoods) -> Array:
        """[call, hypothesis]: the source's rate in the call's class × the allele's share × the hypothesis's share.

        Under an inherited event, an allele of the population file has its genotype's odds, if those are higher.
        """
        if self.uniform:
            return np.tile(self._uniform_odds(), (len(calls.class_share), 1))
        by_source = self.rates[calls.variant_class] * calls.class_share[:, None]
        for source, event in enumerate(self.scenario.events):
            if event.inherited_copies and event.is_possible:
                if_listed = genotype_odds(calls.population_af, event.inherited_copies)
                # That is NaN for an unlisted allele, which fmax passes over.
                by_source[:, source] = np.fmax(by_source[:, source], if_listed)
        return by_source[:, source_of_hypothesis(self.scenario)] * self.shares

    @property
    def considered_causes(self) -> Array:
        """[cause]: whether the run allows for it at all."""
        return self.rates[:, len(self.scenario.events) :].any(axis=0)

    def _uniform_odds(self) -> Array:
        of_regions = [
            region.uniform_weight if event.is_possible else 0.0
            for event in self.scenario.events
            for region in event.regions
        ]
        return np.array(of_regions + [CAUSE_PRIORS[cause].uniform_weight for cause in ARTIFACT_CAUSES])

    def to_json(self) -> dict[str, Any]:
        sources = sources_of(self.scenario)
        source_of = source_of_hypothesis(self.scenario)
        return {
            "name": "uniform" if self.uniform else "learned",
            "rates_per_base": {
                variant_class.name: dict(zip(sources, rates, strict=True))
                for variant_class, rates in zip(CLASSES, self.rates.tolist(), strict=True)
            },
            "shares": {name: self.shares[source_of == source].tolist() for source, name in enumerate(sources)},
        }

    @classmethod
    def from_json(cls, scenario: Scenario, stored: dict[str, Any]) -> "Prior":
        sources = sources_of(scenario)
        by_class = [stored["rates_per_base"][variant_class.name] for variant_class in CLASSES]
        rates = np.array([[of_class[source] for source in sources] for of_class in by_class])
        shares = np.concatenate([stored["shares"][source] for source in sources])
        return cls(scenario, rates, shares, stored["name"] == "uniform")


def genotype_odds(frequencies: Array, copies: int) -> Array:
    """Of one copy or two against none, by Hardy and Weinberg: 2p / q, or (p / q)². NaN stays NaN."""
    frequencies = np.minimum(frequencies.astype(float), HIGHEST_POPULATION_FREQUENCY)
    odds = frequencies / (1 - frequencies)
    return 2 * odds if copies == 1 else odds**2
