"""Fragments with given counts."""

import numpy as np

from thetascope.model.evidence.fragments import FRAGMENT


def sample(depth, alt, **of_alt):
    fragments, number = np.zeros(depth, FRAGMENT), np.arange(depth)
    fragments["strand"], fragments["orientation"] = 1 + number % 2, 1 + number // 2 % 2
    fragments["mapq"], fragments["end_distance"], fragments["log_ratio"] = 60, 40, np.where(number < alt, 6.0, -8.0)
    for field, value in of_alt.items():
        fragments[field][:alt] = value
    return fragments
