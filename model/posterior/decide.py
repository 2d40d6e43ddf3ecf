"""Posteriors and estimates from stored likelihoods, a prior and a purity."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.posterior.events import BOUNDS, BOXES
from thetascope.model.posterior.integration import estimate_frequencies, integrate_boxes
from thetascope.model.posterior.prior import CallLikelihoods, Prior
from thetascope.model.vocabulary import ARTIFACT_CAUSES, EVENTS

EVENT_OF_HYPOTHESIS = np.array([*(box.event for box in BOXES), *["artifact"] * len(ARTIFACT_CAUSES), "absent"])
LOSES_HETEROZYGOSITY = [number for number, box in enumerate(BOXES) if box.loses_heterozygosity]
LOH_PROBABILITY = 0.8


class Decisions(NamedTuple):
    """One row per call."""

    events: Array
    """In the order of EVENTS."""
    causes: Array
    """In the order of ARTIFACT_CAUSES; NaN if untested."""
    theta_c: Array
    """Estimate, low and high, given the most probable state of the normal."""
    theta_h: Array
    loh: Array


def log_bayes_factors(calls: CallLikelihoods, purity: float) -> Array:
    """[call, hypothesis], against "absent"."""
    boxes = integrate_boxes(calls.tumor_curve, calls.normal_curve, float(purity), BOUNDS)
    return np.hstack([boxes, np.where(np.isnan(calls.artifact_evidence), -np.inf, calls.artifact_evidence)])


def hypothesis_probabilities(log_factors: Array, odds: Array) -> Array:
    """[call, hypothesis], with "absent" as a last column."""
    with np.errstate(divide="ignore"):
        scores = np.hstack([log_factors + np.log(odds), np.zeros((len(odds), 1))])
    weights = np.exp(scores - scores.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)


def decide(calls: CallLikelihoods, prior: Prior, purity: float) -> Decisions:
    probabilities = hypothesis_probabilities(log_bayes_factors(calls, purity), prior.odds(calls))
    events = {event: probabilities[:, event == EVENT_OF_HYPOTHESIS].sum(axis=1) for event in EVENTS}
    theta_h = estimate_frequencies(calls.normal_curve, np.zeros(len(probabilities)), 1.0)

    without_normal = events["somatic_tumor"] + events["absent"] + events["artifact"]
    state = np.argmax(
        [without_normal, events["germline_het"], events["germline_hom"], events["somatic_normal"]], axis=0
    )
    healthy = np.choose(state, [0.0, 0.5, 1.0, np.nan_to_num(theta_h[:, 0])])
    theta_c = estimate_frequencies(calls.tumor_curve, (1 - purity) * healthy, float(purity))

    causes = np.where(np.isnan(calls.artifact_evidence), np.nan, probabilities[:, len(BOXES) : -1])
    loh = probabilities[:, LOSES_HETEROZYGOSITY].sum(axis=1) > LOH_PROBABILITY
    loh &= ~np.isnan(theta_h[:, 0])
    return Decisions(np.minimum(np.column_stack(list(events.values())), 1.0), causes, theta_c, theta_h, loh)
