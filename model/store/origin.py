"""The real variants of a tumor without a normal that may be somatic or germline.

At half of the reads, a driver differs from an inherited variant only by its prior, and its P(somatic) is tiny. So a
small probability alone does not make a variant safely germline.
"""

import numpy as np
import pyarrow as pa

from thetascope.model.columns import numbers
from thetascope.model.store.manifest import Manifest
from thetascope.model.store.measures import COMMON_FREQUENCY, probability_of
from thetascope.model.store.parts import larger_rows

# These are choices. A variant is real if that is more probable than not. The two shares are of that probability.
LOWEST_REAL_PROBABILITY = 0.5
LOWEST_GERMLINE_SHARE = 0.05
# Below the odds that the default prior gives a somatic variant against an unlisted germline one that fits as well.
LOWEST_SOMATIC_SHARE = 1e-4


def has_uncertain_origin(table: pa.Table, manifest: Manifest) -> np.ndarray:
    """By row: it is real, and neither safely somatic nor safely germline. With a normal, none is."""
    scenario = manifest.scenario
    if scenario.normals:
        return np.zeros(table.num_rows, bool)
    somatic = probability_of(table, scenario.somatic_events)
    germline = probability_of(table, scenario.germline_events)
    real = somatic + germline
    may_be_germline = germline >= LOWEST_GERMLINE_SHARE * real
    may_be_somatic = (somatic >= LOWEST_SOMATIC_SHARE * real) | holds_hotspot(table)
    if manifest.settings.population_af:
        is_common = numbers(table["population_af"]) >= COMMON_FREQUENCY
        may_be_somatic |= ~is_common
    return (real >= LOWEST_REAL_PROBABILITY) & may_be_germline & may_be_somatic


def holds_hotspot(table: pa.Table) -> np.ndarray:
    """By row: it is a hotspot, or the larger allele that the reads show one in."""
    holds = numbers(table["hotspot"]).copy()
    holds[list(larger_rows(table, np.flatnonzero(holds)).values())] = True
    return holds
