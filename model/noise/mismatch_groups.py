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


def group_mismatches(mismatches: Array) -> MismatchGroups:
    # One integer sorts far faster than a pair.
    keys = mismatches["position"] * 4 + mismatches["base"]
    distinct, group_of, counts = np.unique(keys, return_inverse=True, return_counts=True)
    positions, bases = np.divmod(distinct, 4)
    return MismatchGroups(positions, bases, counts, group_of)
