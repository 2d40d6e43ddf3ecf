"""A pileup's mismatches, grouped by the substitution that they show."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array


class MismatchGroups(NamedTuple):
    """A group for each distinct position and read base, sorted by position and then by base."""

    positions: Array
    """[group]"""
    bases: Array
    """[group]"""
    counts: Array
    """[group]: its mismatches."""
    group_of: Array
    """[mismatch]"""

    def total(self, values: Array) -> Array:
        """[group]: the sum of `values` [mismatch] over its mismatches."""
        return np.bincount(self.group_of, values, len(self.counts))

    def count_among(self, others: Array) -> Array:
        """[group]: how many of these other mismatches show its substitution."""
        own_keys = key_of(self.positions, self.bases)
        keys = np.sort(key_of(others["position"], others["base"]))
        return np.searchsorted(keys, own_keys, "right") - np.searchsorted(keys, own_keys, "left")


def key_of(positions: Array, bases: Array) -> Array:
    """One integer sorts far faster than a pair."""
    return positions * 4 + bases


def group_mismatches(mismatches: Array) -> MismatchGroups:
    keys = key_of(mismatches["position"], mismatches["base"])
    distinct, group_of, counts = np.unique(keys, return_inverse=True, return_counts=True)
    positions, bases = np.divmod(distinct, 4)
    return MismatchGroups(positions, bases, counts, group_of)
