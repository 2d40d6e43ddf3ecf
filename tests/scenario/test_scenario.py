"""The scenario as a value: what it derives, what it refuses, and that it survives a file."""

import json
from dataclasses import replace

import pytest

from tests.scenario.relapse import BLOOD, PRIMARY, SCENARIO
from thetascope import InputError
from thetascope.model.pipeline.stages import run_stages
from thetascope.model.scenario.built_in import TUMOR_AND_NORMAL, built_in_scenario
from thetascope.model.scenario.parts import Event, FrequencyRegion
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.settings import Settings

ANYWHERE = (FrequencyRegion({}),)


@pytest.mark.parametrize("scenario", [TUMOR_AND_NORMAL, built_in_scenario(["normal"], 0.3), SCENARIO])
def test_it_is_read_back_exactly(scenario):
    assert Scenario.from_json(json.loads(json.dumps(scenario.to_json()))) == scenario


@pytest.mark.parametrize(
    ("sequenced", "lead", "sought"),
    [
        (["tumor", "normal"], "tumor", ("somatic_tumor",)),
        (["tumor"], "tumor", ("somatic_tumor",)),
        (["normal"], "normal", ("germline_het", "germline_hom")),
    ],
)
def test_what_a_built_in_scenario_is_for(sequenced, lead, sought):
    scenario = built_in_scenario(sequenced)
    assert (scenario.lead.name, scenario.sought_events, scenario.default_events) == (lead, sought, ("somatic_tumor",))


@pytest.mark.parametrize(("first", "second"), [(1.0, 0.6), (0.3, 1.0), (0.3, 0.7)])
def test_a_new_purity_equals_a_scenario_built_with_it(first, second):
    samples = ["tumor", "normal"]
    assert built_in_scenario(samples, first).with_purity(second) == built_in_scenario(samples, second)


def test_a_new_purity_keeps_the_proportions_of_the_other_cells():
    mixed = replace(PRIMARY, mixture={"primary": 0.6, "healthy": 0.3, "relapse": 0.1})
    changed = replace(SCENARIO, samples=(BLOOD, mixed, SCENARIO.sample("relapse"))).with_purity(0.8)
    assert changed.sample("primary").mixture == pytest.approx({"primary": 0.8, "healthy": 0.15, "relapse": 0.05})


@pytest.mark.parametrize(
    ("samples", "events", "cause"),
    [
        ((BLOOD, BLOOD), None, "'blood' twice"),
        ((replace(BLOOD, name="reference"),), None, "'reference' twice"),
        ((replace(BLOOD, name="a\tb"),), None, "Use letters, digits and underscores"),
        ((replace(BLOOD, has_reads=False),), None, "a sample with reads"),
        ((PRIMARY,), None, "'healthy', which are no sample's own"),
        ((BLOOD, replace(PRIMARY, mixture={"primary": 0.8, "healthy": 0.8})), None, "weights that sum to 1"),
        ((BLOOD, replace(PRIMARY, mixture={"healthy": 1})), None, "its own cells"),
        ((BLOOD,), [Event("Absent", "", ANYWHERE)], "'absent' twice"),
        ((BLOOD,), [Event("paralog", "", ANYWHERE)], "'paralog' twice"),
        ((BLOOD,), [Event("e", "", ())], "has no region"),
        ((BLOOD,), [Event("e", "", (FrequencyRegion({"blood": (0, 1)}),))], "Choose from healthy"),
        ((BLOOD,), [Event("e", "", (FrequencyRegion({"healthy": (0.5, 0.2)}),))], "the range 0.5 to 0.2"),
        ((BLOOD,), [Event("e", "", ANYWHERE * 2)], "sum to 1"),
    ],
)
def test_a_mistake_is_refused_by_its_cause(samples, events, cause):
    with pytest.raises(InputError, match=cause):
        Scenario(samples, tuple(events or [Event("any", "Any", ANYWHERE)]))


def test_reads_and_columns_that_do_not_fit_are_refused_before_any_work(tmp_path):
    settings = Settings("ref.fa", {"blood": "blood.bam"})
    with pytest.raises(InputError, match="expects them for blood, primary, relapse"):
        run_stages(replace(settings, purity=SCENARIO.purity), SCENARIO, tmp_path / "run")
    clashing = replace(BLOOD, cells=replace(BLOOD.cells, column="length"))
    with pytest.raises(InputError, match="column 'length' twice"):
        run_stages(settings, Scenario((clashing,), SCENARIO.events[:1]), tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_a_purity_that_the_scenario_would_not_follow_is_refused_before_any_work(tmp_path):
    pair = {"tumor": "tumor.bam", "normal": "normal.bam"}
    with pytest.raises(InputError, match=r"0\.5, but 1\.0 in the scenario"):
        run_stages(Settings("ref.fa", pair, purity=0.5), TUMOR_AND_NORMAL, tmp_path / "run")
    pure = Scenario((replace(PRIMARY, mixture={"primary": 1}),), (Event("any", "Any", ANYWHERE),))
    with pytest.raises(InputError, match="no purity to estimate"):
        run_stages(Settings("ref.fa", {"primary": "primary.bam"}, purity="auto"), pure, tmp_path / "run")
