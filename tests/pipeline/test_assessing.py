"""What the review recomputes is what the run stored."""

import json

import numpy as np
import pytest

import thetascope as ts
from tests.pipeline.runs import contents
from thetascope.model.evidence.fragments import ALT
from thetascope.model.pipeline.assess import assess_locus, assess_row
from thetascope.model.pipeline.recompute import recompute_locus
from thetascope.model.pipeline.reweigh import apply_purity
from thetascope.model.scenario.built_in import TUMOR_AND_NORMAL


def test_every_call_of_the_demo_is_reproduced(demo_run):
    scored = demo_run.calls.index[demo_run.calls["unscored"] == ""]
    assert len(scored) > 200
    for index in scored:
        row, locus = demo_run.row(index), recompute_locus(demo_run, index)
        for sample, evidence in locus.samples.items():
            assert np.count_nonzero(evidence.fragments["support"] == ALT) == row[f"{sample}_alt"]
            assert len(evidence.fragments) == row[f"{sample}_depth"]
        for assessment in (assess_locus(demo_run, index, locus), assess_row(demo_run, index)):
            assert assessment.events == pytest.approx(
                {event: row[f"prob_{event}"] for event in TUMOR_AND_NORMAL.labels}, abs=1e-5
            )


@pytest.mark.parametrize(("first", "prior"), [("auto", "learned"), (1.0, "uniform")])
def test_a_new_purity_equals_a_fresh_call(tmp_path, pair, first, prior):
    apply_purity(ts.call(**pair, purity=first, out=tmp_path / "old"), 0.6, prior)
    changed, fresh = ts.open_run(tmp_path / "old"), ts.call(**pair, purity=0.6, prior=prior, out=tmp_path / "new")
    assert contents(changed) == contents(fresh)
    assert (changed.manifest.learned, changed.manifest.notices) == (fresh.manifest.learned, fresh.manifest.notices)


def test_a_run_is_assessed_with_the_events_that_it_stores(own_run):
    path = own_run.folder / "run.json"
    content = json.loads(path.read_text())
    for region in content["scenario"]["events"][0]["regions"]:
        region["ranges"]["cancer"] = [0.99, 1]
    path.write_text(json.dumps(content))
    (index,) = own_run.calls.index[own_run.calls.id == "clonal_snv"]
    assert assess_row(own_run, index).events["somatic_tumor"] > 0.99
    edited = ts.open_run(own_run.folder)
    assert assess_row(edited, index).events["somatic_tumor"] < 0.5
    apply_purity(edited, edited.manifest.purity)
    assert ts.open_run(own_run.folder).calls.prob_somatic_tumor[index] < 0.5
