"""A hidden Markov chain along the genome. It keeps its state within a segment, and draws a new one for the next.

Segments end at a constant rate per base. The chain is the same in both directions, so one kernel serves for both.
"""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.inputs.spans import CONTIG_SPAN
from thetascope.model.jit import kernel

# Guesses, which the fit overrules: the length of a segment in bases, what it is worth in ends of segments, and what the
# default shares of the states are worth in segments.
USUAL_LENGTH = 10_000_000
PRIOR_ENDS = 1.0
PRIOR_SEGMENTS = 5.0
# The fit makes the usual segment no shorter than so many median gaps between sites. Shorter ones would follow the
# blocks of a haplotype rather than the copies: a guess.
FEWEST_GAPS = 40
# Of EM: a guess.
ROUNDS = 8


class Chain(NamedTuple):
    shares: Array
    """[state], of a new segment."""
    rate: float
    """Of ends, per base."""

    def stays(self, distances: Array) -> Array:
        """The probability that no segment ends between two places."""
        return np.exp(-self.rate * distances)

    def carried(self, beliefs: Array, distances: Array) -> Array:
        """[site, state]: what is known of a state, seen from so far away."""
        stays = self.stays(distances)[:, None]
        return stays * beliefs + (1 - stays) * self.shares


@kernel
def filter_forward(likelihoods: Array, stays: Array, shares: Array) -> tuple[Array, float]:
    """[site, state]: its posterior given that site and those before it. Also the log likelihood of all sites.

    `stays` is [site]: the probability that it lies in the segment of the site before it.
    """
    beliefs = np.empty(likelihoods.shape)
    log_likelihood = 0.0
    for site in range(len(likelihoods)):
        total = 0.0
        for state in range(len(shares)):
            before = beliefs[site - 1, state] if site else shares[state]
            expected = stays[site] * before + (1 - stays[site]) * shares[state]
            beliefs[site, state] = expected * likelihoods[site, state]
            total += beliefs[site, state]
        for state in range(len(shares)):
            beliefs[site, state] /= total
        log_likelihood += np.log(total)
    return beliefs, log_likelihood


@kernel
def trace_likeliest(likelihoods: Array, stays: Array, shares: Array) -> Array:
    """[site]: whether it begins a segment, on Viterbi's path. The arguments are those of `filter_forward`."""
    site_count, state_count = likelihoods.shape
    is_drawn = np.ones((site_count, state_count), np.bool_)
    best = np.zeros(site_count, np.int64)
    # Relative to the best path so far.
    weights = np.zeros(state_count)
    for site in range(site_count):
        for state in range(state_count):
            drawn = (1 - stays[site]) * shares[state]
            kept = weights[state] * stays[site]
            is_drawn[site, state] = drawn > kept
            weights[state] = max(drawn, kept) * likelihoods[site, state]
            if weights[state] > weights[best[site]] or state == 0:
                best[site] = state
        highest = weights[best[site]]
        for state in range(state_count):
            weights[state] /= highest

    begins = np.ones(site_count, np.bool_)
    state = 0
    for site in range(site_count - 1, -1, -1):
        if site == site_count - 1 or begins[site + 1]:
            state = best[site]
        begins[site] = is_drawn[site, state]
    return begins


def gaps_before(places: Array) -> Array:
    return np.diff(places, prepend=-CONTIG_SPAN).astype(float)


class Track:
    """Sites in the order of their places, [site], with a likelihood of each state, [site, state], under one chain."""

    def __init__(self, places: Array, likelihoods: Array, chain: Chain) -> None:
        self.places = places
        self.likelihoods = np.ascontiguousarray(likelihoods, float)
        self.chain = chain
        self.stays = chain.stays(gaps_before(places))
        self.from_left, self.log_likelihood = filter_forward(self.likelihoods, self.stays, chain.shares)
        # The first site stays with none before it, which is true of the last one too when the sites are reversed.
        reversed_stays = np.roll(self.stays[::-1], 1)
        from_right, _ = filter_forward(self.likelihoods[::-1].copy(), reversed_stays, chain.shares)
        self.from_right = from_right[::-1]

    @classmethod
    def fitted(cls, places: Array, likelihoods: Array, default_shares: Array) -> "Track":
        track = cls(places, likelihoods, Chain(default_shares, 1 / USUAL_LENGTH))
        for _ in range(ROUNDS):
            track = cls(places, track.likelihoods, track._refitted(default_shares))
        return track

    def _refitted(self, default_shares: Array) -> Chain:
        """One round of EM. A site that begins a segment has its state from the sites to its right alone."""
        agreement = np.einsum("ik,ik,k->i", self.from_left[:-1], self.from_right[1:], 1 / self.chain.shares)
        begins = (1 - self.stays) / (1 - self.stays + self.stays * np.append(1.0, agreement))
        by_site = begins[:, None] * self.from_right
        # Each state does without its best witness, lest a lone site vouch for itself by way of the shares.
        counts = by_site.sum(axis=0) - by_site.max(axis=0) + PRIOR_SEGMENTS * default_shares

        gaps = gaps_before(self.places)
        within = gaps < CONTIG_SPAN / 2
        # A gap that holds an end may hold several.
        ends = begins[within] * self.chain.rate * gaps[within] / (1 - self.stays[within])
        rate = (ends.sum() + PRIOR_ENDS) / (gaps[within].sum() + PRIOR_ENDS * USUAL_LENGTH)
        if within.any():
            rate = min(rate, 1 / min(FEWEST_GAPS * np.median(gaps[within]), USUAL_LENGTH))
        return Chain(counts / counts.sum(), float(rate))

    def beliefs_at(self, places: Array, leaving_out: int) -> Array:
        """[place, state]: its posterior given all sites but those within `leaving_out` bases of it."""
        left = np.searchsorted(self.places, places - leaving_out) - 1
        right = np.searchsorted(self.places, places + leaving_out, "right")
        last = len(self.places) - 1
        to_left = np.where(left < 0, np.inf, places - self.places[left])
        to_right = np.where(right > last, np.inf, self.places[np.minimum(right, last)] - places)
        beliefs = self.chain.carried(self.from_left[left], to_left) / self.chain.shares
        beliefs *= self.chain.carried(self.from_right[np.minimum(right, last)], to_right)
        return beliefs / beliefs.sum(axis=1, keepdims=True)

    def first_sites(self) -> Array:
        """Of the likeliest segments."""
        return np.flatnonzero(trace_likeliest(self.likelihoods, self.stays, self.chain.shares))
