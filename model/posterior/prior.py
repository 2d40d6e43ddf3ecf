"""The prior odds of each hypothesis against "absent". The hypotheses are the BOXES, then the artifact causes."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.posterior.classes import CLASSES, MNV, REPEAT_INDEL
from thetascope.model.posterior.events import BOXES, SPECTRUM_BINS, SPECTRUM_EDGES
from thetascope.model.settings import Settings
from thetascope.model.vocabulary import ARTIFACT_CAUSES

SOURCES = ("somatic_tumor", "germline_het", "germline_hom", "somatic_normal", *ARTIFACT_CAUSES)
"""Whatever has a rate of its own."""
SOMATIC, HETEROZYGOUS, HOMOZYGOUS, SOMATIC_NORMAL, FIRST_CAUSE = range(5)
SOURCE_OF_HYPOTHESIS = np.array([SOURCES.index(name) for name in (*(box.event for box in BOXES), *ARTIFACT_CAUSES)])

HOMOZYGOUS_PER_HETEROZYGOUS = 0.6
NORMAL_PER_TUMOR_SOMATIC = 0.05
# Artifacts are taken to fall into the classes as germline variants do.
ARTIFACTS_PER_HETEROZYGOUS = {
    "forward_strand": 1e-3,
    "reverse_strand": 1e-3,
    "f1r2_orientation": 3e-4,
    "f2r1_orientation": 3e-4,
    "read_position": 1e-3,
    "clipping": 2e-3,
    "paralog": 4e-3,
    "shared_noise": 1e-2,
}
NOISY_REPEATS_PER_HETEROZYGOUS = 1.0
# Under the uniform prior each kind of artifact weighs as much as an event. Mirror images are one kind, and shared
# noise lives on a tenth of the range of rates.
UNIFORM_ARTIFACT_WEIGHTS = [0.5, 0.5, 0.5, 0.5, 1.0, 1.0, 1.0, 0.1]
# The share of a person's variants that a population file does not list.
UNLISTED_SHARE = 0.05
HIGHEST_POPULATION_FREQUENCY = 0.999


class CallLikelihoods(NamedTuple):
    """The stored numbers from which any prior and purity make posteriors; one row per call."""

    tumor_curve: Array
    normal_curve: Array
    artifact_evidence: Array
    variant_class: Array
    class_share: Array
    population_af: Array


def possible_sources(settings: Settings) -> Array:
    """An event that only a missing sample could show gets no weight."""
    possible = np.ones(len(SOURCES), bool)
    possible[SOMATIC], possible[SOMATIC_NORMAL] = bool(settings.tumor), bool(settings.normal)
    return possible


@dataclass(frozen=True)
class Prior:
    rates: Array
    """[class, source], per covered base."""
    spectrum: Array
    """The share of somatic variants between each pair of SPECTRUM_EDGES."""
    uniform: bool = False

    @classmethod
    def default(cls, settings: Settings) -> "Prior":
        somatic, heterozygous = np.array([variant_class[1:] for variant_class in CLASSES]).T
        artifacts = np.outer(heterozygous, list(ARTIFACTS_PER_HETEROZYGOUS.values()))
        artifacts[:MNV, ["orientation" in cause for cause in ARTIFACT_CAUSES]] *= settings.library.damage
        artifacts[REPEAT_INDEL, -1] = NOISY_REPEATS_PER_HETEROZYGOUS * heterozygous[REPEAT_INDEL]
        germline = np.outer(heterozygous, [1, HOMOZYGOUS_PER_HETEROZYGOUS])
        germline *= UNLISTED_SHARE if settings.population_af else 1
        rates = np.column_stack([somatic, germline, NORMAL_PER_TUMOR_SOMATIC * somatic, artifacts])
        spectrum = np.array([box.usual_share for box in BOXES[:SPECTRUM_BINS]])
        return cls(rates * possible_sources(settings), spectrum, settings.prior == "uniform")

    @property
    def shares(self) -> Array:
        """Each hypothesis's share of its source."""
        has_normal = self.rates[0, SOMATIC_NORMAL] > 0
        fixed = [box.usual_share * (has_normal or not box.needs_normal) for box in BOXES[SPECTRUM_BINS:]]
        return np.concatenate([self.spectrum, fixed, np.ones(len(ARTIFACT_CAUSES))])

    def odds(self, calls: CallLikelihoods) -> Array:
        """[call, hypothesis]"""
        if self.uniform:
            weights = [box.uniform_weight for box in BOXES] + UNIFORM_ARTIFACT_WEIGHTS
            possible = self.rates[0, SOURCE_OF_HYPOTHESIS] > 0
            return np.broadcast_to(possible * weights, (len(calls.class_share), len(weights)))
        by_source = self.rates[calls.variant_class] * calls.class_share[:, None]
        germline = slice(HETEROZYGOUS, HOMOZYGOUS + 1)
        by_source[:, germline] = np.fmax(by_source[:, germline], genotype_odds(calls.population_af))
        return by_source[:, SOURCE_OF_HYPOTHESIS] * self.shares

    def to_json(self) -> dict[str, Any]:
        return {
            "name": "uniform" if self.uniform else "learned",
            "rates_per_base": {
                variant_class.name: dict(zip(SOURCES, rates, strict=True))
                for variant_class, rates in zip(CLASSES, self.rates.tolist(), strict=True)
            },
            "spectrum_edges": list(SPECTRUM_EDGES),
            "spectrum": self.spectrum.tolist(),
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Prior":
        rates = [[stored["rates_per_base"][variant.name][source] for source in SOURCES] for variant in CLASSES]
        return cls(np.array(rates), np.array(stored["spectrum"]), stored["name"] == "uniform")


def genotype_odds(frequencies: Array) -> Array:
    """[call, (heterozygous, homozygous)] against no copy, by Hardy and Weinberg. NaN stays NaN."""
    frequencies = np.minimum(frequencies.astype(float), HIGHEST_POPULATION_FREQUENCY)
    odds = frequencies / (1 - frequencies)
    return np.column_stack([2 * odds, odds**2])
