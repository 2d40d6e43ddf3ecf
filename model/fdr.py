"""Bayesian control of the false discovery rate: rank the calls once, then cut the ranking anywhere."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from thetascope.model.candidates.allele import VARIANT_TYPES
from thetascope.model.errors import UsageError
from thetascope.model.scenario.scenario import Scenario

NUMBER = (int, float, np.integer, np.floating)

logger = logging.getLogger(__name__)


def known_names(given: str | Iterable[str], known: Iterable[str], what: str) -> tuple[str, ...]:
    """The given names, in any case, as `known` spells and orders them."""
    spellings = {name.lower(): name for name in known}
    names = [given] if isinstance(given, str) else list(given)
    for name in names:
        if str(name).lower() not in spellings:
            raise UsageError(f"{what} {name!r} is unknown. Choose from {', '.join(spellings.values())}.")
    chosen = {name.lower() for name in names}
    return tuple(spelling for lower, spelling in spellings.items() if lower in chosen)


@dataclass(frozen=True)
class Scope:
    """The calls over which the FDR is controlled, and the events that make one true. No types means all types."""

    events: tuple[str, ...]
    types: tuple[str, ...] = ()
    min_length: int | None = None
    max_length: int | None = None

    def __post_init__(self) -> None:
        for length in (self.min_length, self.max_length):
            if length is not None and not (isinstance(length, NUMBER) and length >= 0):
                raise UsageError(f"a length of {length!r} is not valid. Give a number of bases, 0 or more.")
        if self.min_length is not None and self.max_length is not None and self.min_length > self.max_length:
            raise UsageError(f"no length is at least {self.min_length} and at most {self.max_length}. Swap the two.")

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        events: str | Iterable[str] | None = None,
        types: str | Iterable[str] | None = None,
        min_length: int | None = None,
        max_length: int | None = None,
    ) -> "Scope":
        """From names as a user gives them. Without events, the scenario's default ones are chosen."""
        types = known_names(types or (), VARIANT_TYPES, "type")
        chosen = known_names(scenario.default_events if events is None else events, scenario.labels, "event")
        if not chosen:
            raise UsageError(f"no event was chosen. Choose from {', '.join(scenario.labels)}.")
        return cls(chosen, types, min_length, max_length)


def warn_if_default_is_empty(scenario: Scenario) -> None:
    if scenario.default_events != scenario.sought_events:
        options = " ".join(f"--event {event}" for event in scenario.sought_events)
        logger.warning("This run has no tumor. For germline calls, add %s.", options)


def check_fdr(fdr: float) -> None:
    if not (isinstance(fdr, NUMBER) and 0 <= fdr <= 1):
        raise UsageError(f"an FDR of {fdr!r} is not valid. Give a fraction from 0 to 1, such as 0.05 for 5%.")


def error_probabilities(probabilities: Mapping[str, np.ndarray], events: Iterable[str]) -> np.ndarray:
    """P(none of `events`), NaN where unscored. Summing the other events keeps the digits that 1 - P would lose."""
    chosen = set(events)
    errors = 0.0 * next(iter(probabilities.values()))
    for event, probability in probabilities.items():
        if event not in chosen:
            errors += probability
    return np.minimum(errors, 1.0)


class Ranking:
    """Calls from the most to the least probable. Each accepted set is a prefix, found by bisection.

    `rows`, `errors` and `q_values` are by rank. A q-value is the lowest global FDR at which the call is accepted.
    """

    def __init__(self, errors: np.ndarray, eligible: np.ndarray | None = None) -> None:
        scored = ~np.isnan(errors)
        rows = np.flatnonzero(scored if eligible is None else scored & eligible)
        self.rows = rows[np.argsort(errors[rows], kind="stable")]
        self.errors = errors[self.rows]
        self._sums = np.concatenate([[0.0], np.cumsum(self.errors)])
        with_ties = np.searchsorted(self.errors, self.errors, side="right")
        # Rounding must not lift a mean above its largest term, nor let it fall as the set grows.
        self.q_values = np.maximum.accumulate(np.minimum(self._sums[with_ties] / with_ties, self.errors))

    def __len__(self) -> int:
        return len(self.rows)

    def thresholds(self, local: bool = False) -> np.ndarray:
        """By rank, the lowest limit that accepts the call."""
        return self.errors if local else self.q_values

    def count(self, fdr: float, local: bool = False) -> int:
        """Global: the largest set whose mean error is within `fdr`, ties together. Local: each error is within it."""
        check_fdr(fdr)
        return int(np.searchsorted(self.thresholds(local), fdr, side="right"))

    def accepted(self, fdr: float, local: bool = False) -> np.ndarray:
        """The accepted rows, best first."""
        return self.rows[: self.count(fdr, local)]

    def expected_false(self, count: int) -> float:
        return float(self._sums[count])

    def weakest_probability(self, count: int) -> float | None:
        return 1 - float(self.errors[count - 1]) if count else None

    def curve(self, limits: np.ndarray, local: bool = False) -> np.ndarray:
        """The number of accepted calls at each limit."""
        return np.searchsorted(self.thresholds(local), limits, side="right")
