"""Fits the prior's rates and spectra to a run by EM, per covered base.

A base without a candidate counts as absent, with an allowance for the variants that were too faint to be proposed.

The fit works on terms. Each region of a spectrum is a term. Any other source is one term, since the shares of its
regions stay as they are.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.posterior.classes import CLASSES, REPEAT_INDEL
from thetascope.model.posterior.decide import posteriors_of
from thetascope.model.posterior.hypotheses import boxes_of, mixing_of, source_of_hypothesis, sources_of
from thetascope.model.posterior.prior import CallLikelihoods, Prior
from thetascope.model.scenario.scenario import Scenario

# A guess. The number is fixed, so that the time is known beforehand.
ROUNDS = 30
# How many observed events each default is worth: a source's overall rate, its split into classes, and a spectrum.
# They are guesses, and matter only to runs with few variants.
PRIOR_EVENTS = 1.0
PRIOR_EVENTS_PER_CLASS = 2.0
PRIOR_EVENTS_IN_SPECTRUM = 30.0
# No refit changes a germline call that is this sure, so it is only counted. This saves memory and time.
SETTLED = 1e-6
# A cautious guess. The allowance would also multiply any errors that the model takes for faint variants.
LOWEST_PROPOSED_SHARE = 0.5
# Stands for a rate of 0 where one must be divided by.
VANISHING_RATE = 1e-300


class Terms(NamedTuple):
    of_hypothesis: Array
    """[hypothesis]: its term."""
    first_hypothesis: Array
    """[term]"""
    source: Array
    """[term]"""

    @classmethod
    def of(cls, scenario: Scenario) -> "Terms":
        source_of = source_of_hypothesis(scenario)
        begins_source = np.diff(source_of, prepend=-1) > 0
        begins_term = begins_source | np.isin(source_of, spectra_of(scenario))
        return cls(np.cumsum(begins_term) - 1, np.flatnonzero(begins_term), source_of[begins_term])


class FittingRows(NamedTuple):
    """Posteriors under the default prior. Under another, each term grows with its prior odds."""

    terms: Array
    """[open call, term]"""
    fixed: Array
    """[open call]: what no fitted rate governs, which is "absent" and the genotypes of listed alleles."""
    variant_class: Array
    """[open call]"""
    settled: Array
    """[class, term]: the sums of the other calls."""


class Block(NamedTuple):
    """Open calls of one class, with the fields of FittingRows."""

    variant_class: int
    terms: Array
    fixed: Array


def spectra_of(scenario: Scenario) -> list[int]:
    """The sources whose shares are fitted."""
    return [source for source, event in enumerate(scenario.events) if event.has_spectrum]


def fitting_rows(calls: CallLikelihoods, default: Prior) -> FittingRows:
    layout = Terms.of(default.scenario)
    hypotheses, absent = posteriors_of(calls, default)
    terms = np.add.reduceat(hypotheses, layout.first_hypothesis, axis=1)

    inherited = [source for source, event in enumerate(default.scenario.events) if event.inherited_copies]
    is_germline_term = np.isin(layout.source, inherited)
    germline = terms[:, is_germline_term].sum(axis=1)
    is_listed = ~np.isnan(calls.population_af)
    terms[np.ix_(is_listed, is_germline_term)] = 0
    fixed = absent + np.where(is_listed, germline, 0.0)

    is_open = germline < 1 - SETTLED
    settled = np.zeros((len(CLASSES), len(layout.source)))
    np.add.at(settled, calls.variant_class[~is_open], terms[~is_open])
    open_terms = terms[is_open].astype(np.float32)
    return FittingRows(open_terms, fixed[is_open].astype(np.float32), calls.variant_class[is_open], settled)


def proposed_shares(scenario: Scenario, depths: Mapping[str, float]) -> Array:
    """[term]: the share of its variants that discovery proposes. It is taken as 1 outside the spectra.

    Discovery needs two fragments in one sample. With m expected in the best sample, at the middle of the term's region,
    Poisson gives the share max(1 - e^-m (1 + m), LOWEST_PROPOSED_SHARE).
    """
    layout = Terms.of(scenario)
    in_spectrum = np.isin(layout.source, spectra_of(scenario))
    middles = boxes_of(scenario)[layout.first_hypothesis[in_spectrum]].mean(axis=2)
    shown_by_sample = middles @ mixing_of(scenario).weights.T
    depth_by_sample = [depths.get(sample.name, 0.0) for sample in scenario.samples]
    expected = (shown_by_sample * depth_by_sample).max(axis=1)
    shares = np.ones(len(layout.source))
    shares[in_spectrum] = np.maximum(1 - np.exp(-expected) * (1 + expected), LOWEST_PROPOSED_SHARE)
    return shares


def fit_prior(parts: Iterable[FittingRows], default: Prior, covered_bases: float, proposed: Array | None) -> Prior:
    """Each round counts the variants of each class and term, and sets the rates and spectra from those counts.

    A count is a sum of posteriors under the prior so far, over the share of such variants that was proposed. Rates and
    spectra become posterior means around the default; a strict EM would take the modes.

    `proposed` is from `proposed_shares`, or None for a supplied list. A list may leave out any number of real variants,
    so it can only raise a rate above its default.
    """
    layout = Terms.of(default.scenario)
    settled = np.zeros((len(CLASSES), len(layout.source)))
    blocks = []
    for part in parts:
        settled += part.settled
        for number in np.unique(part.variant_class).tolist():
            of_class = part.variant_class == number
            blocks.append(Block(number, part.terms[of_class], part.fixed[of_class]))

    prior = default
    for _ in range(ROUNDS):
        counts = settled + expected_counts(blocks, odds_ratios_of(prior, default, layout))
        if proposed is not None:
            counts /= proposed
        rates = fitted_rates(counts, default, layout, covered_bases)
        if proposed is None:
            rates = np.maximum(rates, default.rates)
        prior = replace(prior, rates=rates, shares=fitted_shares(counts, default, layout))
    return prior


def odds_ratios_of(prior: Prior, default: Prior, layout: Terms) -> Array:
    """[class, term]: its prior odds over those under the default."""
    of_rates = prior.rates / np.maximum(default.rates, VANISHING_RATE)
    shares = np.bincount(layout.of_hypothesis, prior.shares)
    default_shares = np.bincount(layout.of_hypothesis, default.shares)
    return of_rates[:, layout.source] * (shares / np.maximum(default_shares, VANISHING_RATE))


def expected_counts(blocks: Iterable[Block], odds_ratios: Array) -> Array:
    """The E step. [class, term]: Σ over calls of the term's posterior, g × term / (Σ g × term + fixed).

    g is the term's entry of `odds_ratios`.
    """
    counts = np.zeros(odds_ratios.shape)
    for number, terms, fixed in blocks:
        factors = odds_ratios[number].astype(np.float32)
        totals = np.einsum("ct,t->c", terms, factors) + fixed
        counts[number] += factors * np.einsum("ct,c->t", terms, 1 / totals)
    return counts


def fitted_rates(counts: Array, default: Prior, layout: Terms, covered_bases: float) -> Array:
    """The M step for the rates, [class, source].

    A source's defaults are scaled by its count over all classes, and each class is shrunk toward that. Both are means
    of a gamma-Poisson posterior: the rate is multiplied by (seen + k) / (expected + k). Only the rate of noisy repeats
    is never set below its default.
    """
    sources = sources_of(default.scenario)
    usual = np.maximum(default.rates, VANISHING_RATE)
    seen = np.column_stack([counts[:, layout.source == source].sum(axis=1) for source in range(len(sources))])
    burden = (seen.sum(axis=0) + PRIOR_EVENTS) / (covered_bases * usual.sum(axis=0) + PRIOR_EVENTS)
    scaled = usual * burden
    of_class = (seen + PRIOR_EVENTS_PER_CLASS) / (covered_bases * scaled + PRIOR_EVENTS_PER_CLASS)
    rates = np.where(default.rates > 0, scaled * of_class, 0.0)

    # Discovery does not propose a repeat that merely slips, so the count of the noisy ones is far too low.
    noisy_repeats = (REPEAT_INDEL, sources.index("shared_noise"))
    rates[noisy_repeats] = max(rates[noisy_repeats], default.rates[noisy_repeats])
    return rates


def fitted_shares(counts: Array, default: Prior, layout: Terms) -> Array:
    """The M step for the spectra, [hypothesis]: the mean of a Dirichlet posterior around the default."""
    shares = default.shares.copy()
    for source in spectra_of(default.scenario):
        is_of_source = layout.source == source
        regions = layout.first_hypothesis[is_of_source]
        weights = counts[:, is_of_source].sum(axis=0) + PRIOR_EVENTS_IN_SPECTRUM * default.shares[regions]
        shares[regions] = weights / weights.sum()
    return shares
