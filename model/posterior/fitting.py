"""Fits the prior's rates and spectrum to a run by EM, per covered base.

A base without a candidate counts as absent, with an allowance for the variants that were too faint to be proposed.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.posterior.classes import CLASSES, REPEAT_INDEL
from thetascope.model.posterior.decide import hypothesis_probabilities, log_bayes_factors
from thetascope.model.posterior.events import SPECTRUM_BINS, SPECTRUM_EDGES
from thetascope.model.posterior.prior import (
    HETEROZYGOUS,
    HOMOZYGOUS,
    SOMATIC,
    SOURCE_OF_HYPOTHESIS,
    SOURCES,
    CallLikelihoods,
    Prior,
)

ROUNDS = 30
SHARED_NOISE = SOURCES.index("shared_noise")
# How many observed events each default is worth: a source's overall rate, its split into classes, and the spectrum.
PRIOR_EVENTS = 1.0
PRIOR_EVENTS_PER_CLASS = 2.0
PRIOR_EVENTS_IN_SPECTRUM = 30.0
# No refit changes a germline call that is this sure, so it is only counted.
SETTLED = 1e-6
# The allowance is held to this, because it would also multiply any errors that the model takes for faint variants.
LOWEST_PROPOSED_SHARE = 0.5

# Only the somatic hypotheses change their shares, so those of any other source are summed beforehand.
SOURCE_OF_TERM = np.concatenate([np.full(SPECTRUM_BINS, SOMATIC), np.arange(1, len(SOURCES))])
TERM_OF_HYPOTHESIS = np.where(
    SOURCE_OF_HYPOTHESIS == SOMATIC, np.arange(len(SOURCE_OF_HYPOTHESIS)), SOURCE_OF_HYPOTHESIS + SPECTRUM_BINS - 1
)
GERMLINE_TERMS = np.flatnonzero(np.isin(SOURCE_OF_TERM, [HETEROZYGOUS, HOMOZYGOUS]))


class FittingRows(NamedTuple):
    """Posteriors under the default prior. Under another, each term grows with its prior odds."""

    terms: Array
    """[open call, term]"""
    fixed: Array
    """[open call]: what no fitted rate governs, which is "absent" and the genotypes of listed alleles."""
    variant_class: Array
    settled: Array
    """[class, term]: the sums of the other calls."""


def fitting_rows(calls: CallLikelihoods, default: Prior, purity: float) -> FittingRows:
    probabilities = hypothesis_probabilities(log_bayes_factors(calls, purity), default.odds(calls))
    terms = np.column_stack(
        [probabilities[:, :-1][:, term == TERM_OF_HYPOTHESIS].sum(axis=1) for term in range(len(SOURCE_OF_TERM))]
    )
    germline, listed = terms[:, GERMLINE_TERMS].sum(axis=1), ~np.isnan(calls.population_af)
    terms[np.ix_(listed, GERMLINE_TERMS)] = 0
    is_open, settled = germline < 1 - SETTLED, np.zeros((len(CLASSES), len(SOURCE_OF_TERM)))
    np.add.at(settled, calls.variant_class[~is_open], terms[~is_open])
    fixed = probabilities[:, -1] + listed * germline
    return FittingRows(terms[is_open].astype(np.float32), fixed[is_open], calls.variant_class[is_open], settled)


def proposed_shares(fragments_at_full_frequency: float) -> Array:
    """By bin of the spectrum, the share of variants that lie on the two fragments that discovery needs."""
    expected = fragments_at_full_frequency * np.convolve(SPECTRUM_EDGES, [0.5, 0.5], "valid")
    return np.maximum(1 - np.exp(-expected) * (1 + expected), LOWEST_PROPOSED_SHARE)


def fit_prior(parts: Iterable[FittingRows], default: Prior, covered_bases: float, proposed: Array | None) -> Prior:
    """`proposed` is None for a supplied list. That may leave out any number of real variants, so it can only raise a
    rate above its default."""
    settled = np.zeros((len(CLASSES), len(SOURCE_OF_TERM)))
    by_class: list[list[tuple[Array, Array]]] = [[] for _ in CLASSES]
    for part in parts:
        settled += part.settled
        for number in np.unique(part.variant_class):
            by_class[number].append(
                (part.terms[part.variant_class == number], part.fixed[part.variant_class == number])
            )

    prior, usual = default, np.maximum(default.rates, 1e-300)
    for _ in range(ROUNDS):
        growth = (prior.rates / usual)[:, SOURCE_OF_TERM]
        growth[:, :SPECTRUM_BINS] *= prior.spectrum / default.spectrum
        counts = settled.copy()
        for number, blocks in enumerate(by_class):
            factors = growth[number].astype(np.float32)
            for terms, fixed in blocks:
                totals = np.einsum("ct,t->c", terms, factors) + fixed.astype(np.float32)
                counts[number] += factors * np.einsum("ct,c->t", terms, 1 / totals)
        counts[:, :SPECTRUM_BINS] /= 1.0 if proposed is None else proposed
        rates = shrunk_rates(counts, usual, covered_bases) * (default.rates > 0)
        # Discovery does not propose a repeat that merely slips, so the count of the noisy ones is far too low.
        rates[REPEAT_INDEL, SHARED_NOISE] = max(rates[REPEAT_INDEL, SHARED_NOISE], usual[REPEAT_INDEL, SHARED_NOISE])
        in_bins = counts[:, :SPECTRUM_BINS].sum(axis=0) + PRIOR_EVENTS_IN_SPECTRUM * default.spectrum
        prior = replace(
            prior,
            rates=np.maximum(rates, default.rates) if proposed is None else rates,
            spectrum=in_bins / in_bins.sum(),
        )
    return prior


def shrunk_rates(counts: Array, usual: Array, covered_bases: float) -> Array:
    """Scale each source's defaults by its overall count, then shrink each class toward that."""
    events = np.column_stack([counts[:, source == SOURCE_OF_TERM].sum(axis=1) for source in range(len(SOURCES))])
    burden = (events.sum(axis=0) + PRIOR_EVENTS) / (covered_bases * usual.sum(axis=0) + PRIOR_EVENTS)
    expected = usual * burden
    return expected * (events + PRIOR_EVENTS_PER_CLASS) / (covered_bases * expected + PRIOR_EVENTS_PER_CLASS)
