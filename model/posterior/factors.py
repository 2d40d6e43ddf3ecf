"""Each hypothesis's Bayes factor against a site that has neither the allele nor a background."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.posterior.background import (
    LEVEL_COUNT,
    LEVELS,
    library_levels,
    listed_background,
    usual_background,
)
from thetascope.model.posterior.boxes import (
    RegionParts,
    background_boxes,
    joined,
    mixing_of,
    on_each_background,
    region_parts,
    stranger_boxes,
)
from thetascope.model.posterior.hypotheses import CONTAMINATION, HYPOTHESES_OF_CAUSE, hypotheses_of, noise_levels_of
from thetascope.model.posterior.integration import HIGH, ONE_SAMPLE, Boxes, integrate_boxes
from thetascope.model.posterior.prior import CallLikelihoods
from thetascope.model.scenario.scenario import Scenario

# A variant is not weighed on a level of background that is rarer than this. It saves time, and costs nothing: a variant
# with a trace in the normal is far more common.
RAREST_BACKGROUND = 1e-5


class LogFactors(NamedTuple):
    hypotheses: Array
    """[call, hypothesis]; -inf where it is not tested."""
    usual_background: Array
    """[call, level], with no variant, times the level's probability. It includes what a panel of normals lists."""
    no_background: Array
    """[call]: the log of its probability."""


def log_factors_of(calls: CallLikelihoods, scenario: Scenario) -> LogFactors:
    parts = region_parts(scenario)
    boxes = joined(parts.boxes, background_boxes(scenario), stranger_boxes(scenario))
    logs = integrate_boxes(calls.curves, mixing_of(scenario), boxes)
    of_parts, of_levels, of_stranger = np.split(logs, np.cumsum([len(parts.region), LEVEL_COUNT]), axis=1)

    listed = listed_background(calls.error_rate, calls.panel_share, calls.panel_rate, calls.is_hotspot)
    # A site that lacks the panel's artifact is like any other of its kind.
    usual = usual_background(calls.error_rate, calls.error_spread) * (1 - listed.sum(axis=1, keepdims=True))
    chances = usual + listed @ library_levels()
    allow_for_background(of_parts, calls.curves, scenario, parts, chances)

    stored = np.where(np.isnan(calls.artifact_evidence), -np.inf, calls.artifact_evidence)
    of_causes = np.repeat(stored, list(HYPOTHESES_OF_CAUSE.values()), axis=1)
    hypotheses = np.hstack([log_mean_by_region(of_parts, parts.region), of_causes])
    hypotheses[:, noise_levels_of(scenario)] = of_levels
    hypotheses[:, hypotheses_of(scenario, CONTAMINATION)] = of_stranger
    with np.errstate(divide="ignore"):
        of_backgrounds = of_levels + np.log(usual)
        add_listed_background(of_backgrounds, calls.curves, listed)
        return LogFactors(hypotheses, of_backgrounds, np.log1p(-chances.sum(axis=1)))


def add_listed_background(of_backgrounds: Array, curves: Array, listed: Array) -> None:
    """Add to the log weights `of_backgrounds` those of a panel's artifact, whose chances are `listed`, [call, level].

    Levels decide what is named noise. A listed artifact is named however faint it is, if the reads speak for it. So it
    counts with the highest level if they do, and otherwise with the lowest.
    """
    rows = np.flatnonzero(listed.any(axis=1))
    if not len(rows):
        return
    factors = log_factors_of_listed_site(curves[rows])
    weights = np.logaddexp.reduce(factors + np.log(listed[rows]), axis=1)
    is_shown = weights > np.log(listed[rows].sum(axis=1))
    levels = np.where(is_shown, LEVEL_COUNT - 1, 0)
    of_backgrounds[rows, levels] = np.logaddexp(of_backgrounds[rows, levels], weights)


def log_factors_of_listed_site(curves: Array) -> Array:
    """[call, the site's level], with no variant: Π over samples of Σ over a library's levels of chance × mean L."""
    factors = np.zeros((len(curves), LEVEL_COUNT))
    for sample in range(curves.shape[1]):
        of_levels = integrate_boxes(curves[:, sample, None], ONE_SAMPLE, Boxes.plain(LEVELS[:, None]))
        factors += np.logaddexp.reduce(of_levels[:, None] + np.log(library_levels()), axis=2)
    return factors


def allow_for_background(
    of_parts: Array, curves: Array, scenario: Scenario, parts: RegionParts, chances: Array
) -> None:
    """Average the log factors `of_parts`, [call, part], over the usual background, whose `chances` are [call, level].

    Where healthy cells have the allele, a background is lost beside it, so those parts stay as they are.
    """
    is_healthy = np.array([not population.is_cancer for population in scenario.populations])
    spotless = np.flatnonzero(~parts.boxes.ranges[:, is_healthy, HIGH].any(axis=1))
    is_weighed = chances >= RAREST_BACKGROUND
    rows = np.flatnonzero(is_weighed.any(axis=1))
    if not (len(rows) and len(spotless)):
        return
    boxes = on_each_background(Boxes(parts.boxes.ranges[spotless], parts.boxes.offsets[spotless]))
    is_wanted = np.repeat(is_weighed[rows], len(spotless), axis=1)
    on_levels = integrate_boxes(curves[rows], mixing_of(scenario), boxes, is_wanted).reshape(len(rows), LEVEL_COUNT, -1)

    block = np.ix_(rows, spotless)
    logs = np.concatenate([of_parts[block][:, None], on_levels], axis=1)
    weights = np.column_stack([1 - chances[rows].sum(axis=1), chances[rows]])
    largest = logs.max(axis=1)
    of_parts[block] = largest + np.log(np.einsum("clp,cl->cp", np.exp(logs - largest[:, None]), weights))


def log_mean_by_region(of_parts: Array, region: Array) -> Array:
    """[call, part] → [call, region]"""
    sizes = np.bincount(region)
    if sizes.max() == 1:
        return of_parts
    firsts = np.cumsum(sizes) - sizes
    largest = np.maximum.reduceat(of_parts, firsts, axis=1)
    return largest + np.log(np.add.reduceat(np.exp(of_parts - largest[:, region]), firsts, axis=1) / sizes)
