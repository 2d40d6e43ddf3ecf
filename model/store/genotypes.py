"""The GT of each sample, under the event that a record is called as."""

import numpy as np
import pyarrow as pa

from thetascope.model.arrays import Array
from thetascope.model.columns import numbers
from thetascope.model.scenario.parts import Event, Sample
from thetascope.model.scenario.scenario import ADDED_EVENTS, Scenario
from thetascope.model.store.schema import estimate_columns

# Cancer cells have lost an allele if the estimate is this extreme, and its interval excludes one half.
ONLY_ALT_FREQUENCY = 0.9
ONLY_REF_FREQUENCY = 0.01


def copies_under(event: Event, sample: Sample) -> int:
    fixed = event.fixed_frequency(sample.cells)
    if fixed == 0:
        return 0
    if fixed == 1 or (fixed is None and event.inherited_copies == 2):
        return 2
    return 1


def alt_copies(batch: pa.RecordBatch, called: Array, scenario: Scenario, sample: Sample) -> Array:
    """[record]: 0, 1 or 2. `called` holds each record's place among the scenario's labels.

    Healthy cells have the event's genotype. Cancer cells with the variant count as heterozygous at any frequency,
    unless their reads show that they have lost either allele.
    """
    by_event = [copies_under(event, sample) for event in scenario.events] + [0] * len(ADDED_EVENTS)
    copies = np.array(by_event)[called]
    if not sample.cells.is_cancer:
        return copies
    estimate, low, high = (numbers(batch[column]) for column in estimate_columns(sample))
    only_alt = (estimate >= ONLY_ALT_FREQUENCY) & (low > 0.5)
    only_ref = (estimate < ONLY_REF_FREQUENCY) & (high < 0.5)
    if len(scenario.tumors) == 1:
        # A somatic variant is in some tumor, however faint. Of several, any one may lack it.
        only_ref &= ~np.isin(list(scenario.labels), scenario.somatic_events)[called]
    return np.select([copies != 1, only_alt, only_ref], [copies, 2, 0], 1)
