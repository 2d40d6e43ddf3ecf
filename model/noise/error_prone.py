"""Finds the contexts in which one base change is more frequent than usual."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.noise.contexts import CONTEXT_BASES, CONTEXTS, contexts_ending_in, spell_context
from thetascope.model.noise.estimators import NEARLY_NONE, poisson_surprise, three_digits
from thetascope.model.noise.substitution_tally import SubstitutionTally
from thetascope.model.reads.batch import LETTERS

# Nats that a context needs beyond the log of the number of rates tried. By the Chernoff and Bonferroni
# bounds, chance then raises some rate of a length less than once in e^4 = 55 samples. The 55 is a guess.
CONTEXT_SURPRISE = 4.0
# The least factor by which a context's rate differs from its parent's. A guess: it keeps deep samples
# from listing hundreds of slight differences.
SMALLEST_FACTOR = 1.5
# Errors added to each count. A half gives the posterior mean of a Poisson rate under Jeffreys' prior.
JEFFREYS_ERRORS = 0.5
# Errors per base. A guess: it leaves a read in the worst context as often right as wrong.
HIGHEST_CONTEXT_RATE = 0.5

ContextEntry = tuple[str, str, bool, float]
"""(preceding bases and true base, read base, is high quality, excess over the usual rate)"""


class ContextCounts(NamedTuple):
    """The tally of one level of quality, for the contexts of one length."""

    bases: Array
    """[context, 1]"""
    errors: Array
    """[context, read base]"""
    worst_site: Array
    """[context, read base]: the most errors that one site has."""


def error_prone_contexts(tally: SubstitutionTally, is_high: bool, usual_rates: Array) -> list[ContextEntry]:
    """Grow the contexts a base at a time. Each keeps its parent's rate unless the counts clearly differ.

    A context's parent lacks its earliest base. The roots are the true bases alone, with `usual_rates`
    [true base, read base]. A context that differs gets the rate (errors + 1/2) / bases, which may lie
    below its parent's but not below the usual one, nor above HIGHEST_CONTEXT_RATE. Shorter
    contexts come first in the result.
    """
    entries = []
    rates = usual_rates
    usual = usual_rates
    for length in range(2, CONTEXT_BASES + 2):
        usual = handed_to_children(usual)
        inherited = handed_to_children(rates)
        counts = counts_by_ending(tally, is_high, length)
        observed = (counts.errors + JEFFREYS_ERRORS) / np.maximum(counts.bases, 1)
        own = np.clip(observed, usual, HIGHEST_CONTEXT_RATE)

        has_risen = own > SMALLEST_FACTOR * inherited
        has_fallen = own < inherited / SMALLEST_FACTOR
        differs = is_beyond_chance(counts, inherited) & (has_risen | has_fallen)
        rates = np.where(differs, own, inherited)
        for context, read_base in np.argwhere(differs).tolist():
            excess = three_digits(rates[context, read_base] - usual[context, read_base])
            entries.append((spell_context(context, length), LETTERS[read_base], is_high, excess))
    return entries


def handed_to_children(rates: Array) -> Array:
    """[context, read base], for contexts that are one base longer. That base is the highest digit."""
    return np.tile(rates, (4, 1))


def counts_by_ending(tally: SubstitutionTally, is_high: bool, length: int) -> ContextCounts:
    """Pool the contexts that share their last `length` bases."""
    level = int(is_high)
    endings = 4**length
    beginnings = CONTEXTS // endings
    return ContextCounts(
        bases=tally.context_bases[level].reshape(beginnings, endings, 1).sum(axis=0),
        errors=tally.context_errors[level].reshape(beginnings, endings, 4).sum(axis=0),
        worst_site=tally.worst_site[level].reshape(beginnings, endings, 4).max(axis=0),
    )


def is_beyond_chance(counts: ContextCounts, rates: Array) -> Array:
    """[context, read base]: a Poisson likelihood ratio test of the errors against bases × `rates`.

    With n errors where m are expected, it asks for n ln(n / m) − (n − m) > ln(rates tried) + CONTEXT_SURPRISE. A rise
    is tested without the errors of its worst site.
    """
    expected = np.maximum(counts.bases * rates, NEARLY_NONE)
    # A rise must not rest on one site, which may be a real variant.
    without_worst_site = np.maximum(counts.errors - counts.worst_site, expected)
    tested = np.where(counts.errors > expected, without_worst_site, counts.errors)
    rates_tried = 3 * len(rates)  # Three wrong bases in each context.
    return poisson_surprise(tested, expected) > np.log(rates_tried) + CONTEXT_SURPRISE


def excess_by_context(entries: list[ContextEntry]) -> Array:
    """[is high quality, context, read base]: the entries as a table. A later, longer one overrides.

    Poor bases get at least the excess of good ones.
    """
    excess = np.zeros((2, CONTEXTS, 4))
    for letters, read_base, is_high, excess_rate in entries:
        excess[int(is_high), contexts_ending_in(letters), LETTERS.index(read_base)] = excess_rate
    # Poor bases are often too few to show a context, yet what misleads good bases misleads them too.
    of_poor_bases, of_good_bases = excess
    return np.stack([np.maximum(of_poor_bases, of_good_bases), of_good_bases])
