"""A sample's GT where the called event leaves its frequency open."""

import math
from itertools import product

import numpy as np
import pyarrow as pa
import pytest

from thetascope.model.scenario.parts import Event, FrequencyRegion, Population, Sample
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.store.genotypes import NO_GENOTYPE, alt_copies
from thetascope.model.store.schema import estimate_columns

MOTHER, CHILD = (Sample(name, Population(name, "θ", f"theta_{name}"), {name: 1}) for name in ("mother", "child"))
ESTIMATES = [0.0, 0.03, 0.46, 0.97, math.nan]


def copies_of_mother(*regions):
    scenario = Scenario((MOTHER, CHILD), (Event("event", "Event", regions),))
    batch = pa.record_batch({column: np.array(ESTIMATES, np.float32) for column in estimate_columns(MOTHER)})
    return alt_copies(batch, np.zeros(len(ESTIMATES), int), scenario, MOTHER).tolist()


def test_among_several_genotypes_the_reads_choose():
    regions = [
        FrequencyRegion({"mother": (mother, mother), "child": (child, child)}, share=1 / 6)
        for mother, child in product((0, 0.5, 1), (0.5, 1))
    ]
    assert copies_of_mother(*regions) == [0, 0, 1, 2, NO_GENOTYPE]


def test_so_they_do_for_a_sample_that_the_event_does_not_name():
    assert copies_of_mother(FrequencyRegion({"child": (0.5, 0.5)})) == [0, 0, 1, 2, NO_GENOTYPE]


@pytest.mark.parametrize(("of_mother", "copies"), [((0, 0), 0), ((0.5, 0.5), 1), ((1, 1), 2), ((0, 0.5), 1)])
def test_an_event_that_states_the_genotype_decides(of_mother, copies):
    assert copies_of_mother(FrequencyRegion({"mother": of_mother})) == [copies] * len(ESTIMATES)
