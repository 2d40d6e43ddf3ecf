"""The GT of each sample, under the event that a record is called as."""

import numpy as np
import pyarrow as pa

from thetascope.model.arrays import Array
from thetascope.model.columns import numbers
from thetascope.model.scenario.parts import ANY_FREQUENCY, Event, Range, Sample
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.store.schema import estimate_columns

NO_GENOTYPE = 3

# Cancer cells have lost an allele if the estimate is this extreme, and its interval excludes one half.
ONLY_ALT_FREQUENCY = 0.9
ONLY_REF_FREQUENCY = 0.01


def alt_copies(batch: pa.RecordBatch, called: Array, scenario: Scenario, sample: Sample) -> Array:
    """[record]: 0, 1, 2 or NO_GENOTYPE. `called` holds each record's place among the scenario's labels."""
    estimate, low, high = (numbers(batch[column]) for column in estimate_columns(sample))
    # Absent alleles and artifacts keep their 0.
    copies = np.zeros(len(called), int)
    for number, event in enumerate(scenario.events):
        rows = called == number
        fixed = event.fixed_frequency(sample.cells)
        if fixed is not None:
            copies[rows] = {0.0: 0, 1.0: 2}.get(fixed, 1)
        elif sample.cells.is_cancer:
            # A somatic variant is in some tumor, however faint. Of several, any one may lack it.
            must_have = event.name in scenario.somatic_events and len(scenario.tumors) <= 1
            copies[rows] = copies_in_cancer(event, must_have, estimate[rows], low[rows], high[rows])
        else:
            copies[rows] = copies_in_healthy(event.ranges_of(sample.cells), estimate[rows])
    return copies


def copies_in_cancer(event: Event, must_have: bool, estimate: Array, low: Array, high: Array) -> Array | int:
    """Cells with the variant count as heterozygous at any frequency, unless the reads show that an allele is lost."""
    if event.inherited_copies == 2:
        return 2
    only_alt = (estimate >= ONLY_ALT_FREQUENCY) & (low > 0.5)
    only_ref = (estimate < ONLY_REF_FREQUENCY) & (high < 0.5)
    if must_have:
        return np.where(only_alt, 2, 1)
    return np.select([only_alt, only_ref], [2, 0], 1)


def copies_in_healthy(ranges: set[Range], estimate: Array) -> Array | int:
    """An event with one narrower range for them says that they are mosaic. Any other leaves it to the reads."""
    if len(ranges) == 1 and ranges != {ANY_FREQUENCY}:
        return 1
    return np.where(np.isnan(estimate), NO_GENOTYPE, np.round(2 * estimate))
