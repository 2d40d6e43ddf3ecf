"""Three samples go from reads to the export through the code that a pair takes."""

import shutil

import numpy as np
import pysam
import pytest

import thetascope as ts
from tests.scenario.relapse import BLOOD, CARRIED, PRIMARY, RELAPSE, SCENARIO, STARTS, call_relapse
from tests.store.made_up import bcftools, judge
from thetascope.model.pipeline.assess import assess_locus
from thetascope.model.pipeline.recompute import recompute_locus
from thetascope.model.pipeline.reweigh import apply_purity


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return call_relapse(tmp_path_factory.mktemp("relapse"))


def calls_of(run, event):
    """The two that were planted. Errors propose some more."""
    near = run.calls[run.calls.pos.between(STARTS[event], STARTS[event] + 800)]
    calls = near[(near.pos == STARTS[event] + 1) | (near.length == 60)]
    assert calls.type.tolist() == ["SNV", "DEL"]
    return calls


@pytest.mark.parametrize("event", STARTS)
def test_each_variant_gets_its_event_and_its_frequency_in_each_sample(run, event):
    calls = calls_of(run, event)
    assert (calls[f"prob_{event}"] > 0.95).all()
    for sample in SCENARIO.samples:
        expected = 0.5 if event in CARRIED[sample.cells.name] else 0
        assert calls[sample.cells.column].tolist() == pytest.approx([expected] * 2, abs=0.15 if expected else 0.01)


def test_the_somatic_events_are_accepted_by_default_and_any_by_name(run):
    somatic = [index for event in ("kept", "lost", "gained") for index in calls_of(run, event).index]
    assert run.accepted(0.01).index.tolist() == somatic
    assert run.accepted(0.01, events="gained").index.tolist() == calls_of(run, "gained").index.tolist()
    with pytest.raises(ts.InputError, match="Choose from inherited, inherited_twice, kept"):
        run.accepted(events="somatic_tumor")


def test_the_export_has_the_scenarios_samples_and_events(run, tmp_path):
    run.export(tmp_path / "out.bcf", events="gained")
    genotypes = bcftools("query", "-f", "%FILTER %INFO/SOMATIC[ %SAMPLE=%GT]\n", tmp_path / "out.bcf")
    assert genotypes == "PASS 1 blood=0/0 primary=0/0 relapse=0/1\n" * 2
    with pysam.VariantFile(str(tmp_path / "out.bcf")) as records:
        for record in records:
            phreds = {key: value[0] for key, value in record.info.items() if key.startswith("PROB_")}
            assert list(phreds) == [f"PROB_{event.upper()}" for event in SCENARIO.labels]
            assert sum(10 ** (-phred / 10) for phred in phreds.values()) == pytest.approx(1)


def test_the_run_stores_its_scenario_and_recomputes_its_evidence(run):
    assert run.scenario == SCENARIO
    for index, call in calls_of(run, "lost").iterrows():
        depths = run.evidence(index)["sample"].value_counts().to_dict()
        assert depths == {sample.name: call[f"{sample.name}_depth"] for sample in SCENARIO.samples}
        assert assess_locus(run, index, recompute_locus(run, index)).events["lost"] == pytest.approx(call.prob_lost)


def test_the_order_of_the_samples_does_not_matter(run, tmp_path):
    reordered = call_relapse(tmp_path, (RELAPSE, BLOOD, PRIMARY))
    numeric = run.calls.select_dtypes("number").columns
    assert np.allclose(reordered.calls[numeric], run.calls[numeric], atol=1e-6, equal_nan=True)


def test_verdicts_and_a_new_purity_follow_the_scenario(run, tmp_path):
    copy = ts.open_run(shutil.copytree(run.folder, tmp_path / "copy"))
    judge(copy, calls_of(copy, "inherited").index[0], "somatic")
    judge(copy, calls_of(copy, "kept").index[0], "germline")
    copy.export(tmp_path / "out.vcf", fdr=0.01)
    positions = bcftools("query", "-f", "%POS\n", tmp_path / "out.vcf").split()
    assert str(STARTS["inherited"] + 1) in positions
    assert str(STARTS["kept"] + 1) not in positions

    apply_purity(copy, 1.0)
    before, after = calls_of(copy, "kept"), calls_of(ts.open_run(copy.folder), "kept")
    assert after.theta_primary.tolist() == pytest.approx((0.8 * before.theta_primary).tolist(), rel=1e-3)
    assert after.theta_relapse.tolist() == before.theta_relapse.tolist()
