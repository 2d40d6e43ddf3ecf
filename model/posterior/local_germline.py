"""Moves the prior of a heterozygous variant to the frequencies at which the SNPs of its segment show."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.imbalance.balance import BIN_EDGES, STORED_UNIT
from thetascope.model.posterior.boxes import mixing_of, region_ranges, traces_of, weights_of
from thetascope.model.posterior.hypotheses import hypotheses_of, regions_of
from thetascope.model.posterior.integration import Boxes, integrate_boxes
from thetascope.model.posterior.prior import CallLikelihoods
from thetascope.model.scenario.scenario import Scenario


class LocalBoxes(NamedTuple):
    """One for each bin on either side of one half, and each region that holds it."""

    boxes: Boxes
    bin: Array
    """[box], like the rest."""
    region: Array
    share: Array
    """Of its bin."""


def local_boxes(scenario: Scenario, regions: Array) -> LocalBoxes:
    """Where the tumor has gained copies, its cells weigh more than the purity says. So a frequency may lie beyond
    what any θc explains. It then belongs to the region at that end, and its box reaches out of 0 to 1."""
    lead = scenario.samples.index(scenario.lead)
    weight = weights_of(scenario)[lead, lead]
    ranges = region_ranges(scenario)
    defining = [region for region in regions if not regions_of(scenario)[region].is_allowance]
    parts = []
    for number in range(len(BIN_EDGES) - 1):
        for side in (-1, 1):
            in_cancer = np.sort(0.5 + side * BIN_EDGES[number : number + 2] / weight)
            middle = np.clip(in_cancer.mean(), 0, 1)
            holders = [region for region in defining if ranges[region, lead, 0] <= middle <= ranges[region, lead, 1]]
            for region in holders:
                box = ranges[region].copy()
                box[lead] = in_cancer
                parts.append((box, number, region, 0.5 / len(holders)))
    boxes, bins, of_regions, shares = map(np.array, zip(*parts, strict=True))
    return LocalBoxes(Boxes(boxes, traces_of(scenario) @ boxes.clip(0, 1)), bins, of_regions, shares)


def follow_segments(log_odds: Array, calls: CallLikelihoods, scenario: Scenario, prior_odds: Array) -> None:
    """Change the log odds of the heterozygous regions, [call, hypothesis], to

    (1 - Σ known) × what they were + their event's prior odds × Σ over the region's bins of known × likelihood.
    """
    known = calls.imbalance * STORED_UNIT
    rows = np.flatnonzero(known.any(axis=1))
    if not len(rows):
        return
    known = known[rows]
    for event in scenario.heterozygous_events:
        regions = hypotheses_of(scenario, event)
        local = local_boxes(scenario, regions)
        odds = prior_odds[np.ix_(rows, regions)].sum(axis=1, keepdims=True) * known[:, local.bin] * local.share
        with np.errstate(divide="ignore"):
            of_boxes = np.log(odds) + integrate_boxes(calls.curves[rows], mixing_of(scenario), local.boxes, odds > 0)
            standing = np.log(np.maximum(1 - known.sum(axis=1), 0))
        for region in regions:
            terms = np.column_stack([log_odds[rows, region] + standing, of_boxes[:, local.region == region]])
            log_odds[rows, region] = np.logaddexp.reduce(terms, axis=1)
