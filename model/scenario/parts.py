"""What a scenario is made of: cell populations, the samples that mix them, and events over their frequencies."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

Range = tuple[float, float]
"""The lowest and the highest allele frequency. A range whose ends are equal is a point."""

ANY_FREQUENCY: Range = (0.0, 1.0)


@dataclass(frozen=True)
class Population:
    """Cells in which an allele has one frequency."""

    name: str
    """Reads well before "cells", as "cancer" does."""
    symbol: str
    """Of that frequency, for people."""
    column: str
    """Of its estimate in the table."""
    is_cancer: bool = False


@dataclass(frozen=True)
class Sample:
    """Its reads show the frequency Σ weight × frequency, over the populations that it mixes."""

    name: str
    cells: Population
    """Its own population, which its AF reports."""
    mixture: Mapping[str, float]
    """The weights, by the population's name. They include its own, and sum to 1."""
    has_reads: bool = True
    contamination: float = 0.0
    """The share of its DNA that is another person's. The mixture is that of the rest."""
    lost_share: float = 0.0
    """Of its genome, where it has lost a copy and that person's DNA weighs more. It is known only if there is any."""

    @property
    def purity(self) -> float:
        return self.mixture[self.cells.name]

    @property
    def admixed(self) -> dict[str, float]:
        """The weights of the other samples' populations."""
        return {name: weight for name, weight in self.mixture.items() if name != self.cells.name}


@dataclass(frozen=True)
class FrequencyRegion:
    """A box of frequencies, within which the prior is flat."""

    ranges: Mapping[str, Range]
    """By the population's name. One that is left out may have any frequency."""
    share: float = 1.0
    """Of its event, under the learned prior before any fit."""
    is_allowance: bool = False
    """It is no part of the event's definition, but allows for what real reads do."""
    loses_heterozygosity: bool = False
    is_amplified: bool = False
    """The cancer cells have gained copies, so the reads show more of the allele than the purity allows."""

    def range_of(self, population: Population) -> Range:
        return self.ranges.get(population.name, ANY_FREQUENCY)

    @property
    def uniform_weight(self) -> float:
        """The paper's prior has density 1 wherever an event is defined."""
        if self.is_allowance:
            return 0.0
        return math.prod(high - low for low, high in self.ranges.values() if low < high)


@dataclass(frozen=True)
class Event:
    name: str
    label: str
    regions: tuple[FrequencyRegion, ...]
    inherited_copies: int = 0
    """1 for a heterozygous variant, 2 for a homozygous one, and 0 for one that was acquired."""
    relative_rate: float = 1.0
    """Its default rate, over that of heterozygous variants if it is inherited, else of a tumor's."""
    has_spectrum: bool = False
    """The shares of its regions are fitted to the run."""

    @property
    def is_possible(self) -> bool:
        return self.relative_rate > 0

    def ranges_of(self, population: Population) -> set[Range]:
        """Those of the regions that define the event."""
        return {region.range_of(population) for region in self.regions if not region.is_allowance}

    def fixed_frequency(self, population: Population) -> float | None:
        """The population's frequency, if the event's definition leaves it just one."""
        ends = {end for ends in self.ranges_of(population) for end in ends}
        return ends.pop() if len(ends) == 1 else None
