"""A run that the first release wrote stays usable."""

import gzip
import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pysam
import pytest

from tests.store.made_up import judge
from thetascope import InputError, open_run, sample_data
from thetascope.model.pipeline.assess import assess_row
from thetascope.model.pipeline.reweigh import apply_purity

# Release 939dff6 made it from the sample pair. It must never be made again.
STORED = Path(__file__).resolve().parent / "format_1"


def row_of(run, example):
    (index,) = run.calls.index[run.calls.id == example]
    return index


@pytest.fixture
def stored(tmp_path):
    return open_run(shutil.copytree(STORED, tmp_path / "run"))


def test_its_calls_are_read_as_they_were_written(stored):
    expected = json.loads((STORED / "expected.json").read_text())
    assert len(stored.calls) == expected["alleles"]
    assert stored.accepted(0.05, min_probability=0).index.tolist() == expected["accepted"]
    likely = stored.calls.loc[expected["accepted"]].query("prob_somatic_tumor >= 0.5")
    assert stored.accepted(0.05).index.tolist() == likely.index.tolist()
    with pysam.VariantFile(str(stored.folder / "calls.bcf")) as records:
        written = [10 ** (-record.info["PROB_SOMATIC_TUMOR"][0] / 10) for record in records if record.qual is not None]
    assert stored.calls.prob_somatic_tumor.dropna().tolist() == pytest.approx(written, abs=1e-6)


def stored_posteriors(run, index):
    return {event: run.row(index)[f"prob_{event}"] for event in run.scenario.labels}


def test_its_posteriors_follow_from_its_curves_and_the_events_that_it_was_called_with(stored):
    for index in stored.calls.index:
        assert assess_row(stored, index).events == pytest.approx(stored_posteriors(stored, index), abs=1e-6)


def test_it_becomes_format_2_when_it_is_written_and_loses_nothing(stored):
    history = stored.verdicts.history()
    apply_purity(stored, stored.manifest.purity)
    after = open_run(stored.folder)
    assert json.loads((stored.folder / "run.json").read_text())["format_version"] == 2
    assert after.scenario == stored.scenario
    # A new purity has the prior fitted again, by today's method.
    refitted = [*(f"prob_{event}" for event in stored.scenario.labels), "artifact_cause", "untested"]
    pd.testing.assert_frame_equal(after.calls.drop(columns=refitted), stored.calls.drop(columns=refitted), atol=1e-6)
    assert after.accepted(0.05).index.tolist() == stored.accepted(0.05).index.tolist()
    assert after.verdicts.history() == history


def test_its_verdicts_apply_and_the_review_can_go_on(stored, tmp_path):
    deletion = row_of(stored, "deletion")
    assert stored.reviewed()[deletion][1:5] == ("fail", ("LM",), "Model-labelled; a test of θ.", "model")
    stored.export(tmp_path / "out.vcf")
    with pysam.VariantFile(str(tmp_path / "out.vcf")) as records:
        names = {record.id for record in records}
    assert names & {"clonal_snv", "deletion", "strand_artifact", "germline"} == {"clonal_snv", "strand_artifact"}
    assert judge(stored, deletion, "somatic").version == 5


def test_its_curves_take_a_new_purity_without_reads(stored):
    index = row_of(stored, "subclonal_snv")
    apply_purity(stored, 0.5)
    after = open_run(stored.folder)
    assert after.calls.theta_c[index] == pytest.approx(stored.calls.theta_c[index] * 0.75 / 0.5, rel=0.1)
    assert after.reviewed() == stored.reviewed()


def test_its_evidence_needs_the_reads_and_comes_back_with_them(stored):
    index = row_of(stored, "deletion")
    with pytest.raises(InputError, match="Relink"):
        stored.evidence(index)
    # Forced, since the sample pair may have been compressed or simulated anew.
    stored.relink(reference=sample_data.FOLDER, tumor=sample_data.FOLDER, normal=sample_data.FOLDER, force=True)
    assert open_run(stored.folder).missing_inputs() == {}
    depth = stored.calls.tumor_depth[index] + stored.calls.normal_depth[index]
    assert len(stored.evidence(index)) == pytest.approx(depth, rel=0.2)


def test_it_holds_no_path_of_the_machine_that_made_it():
    text = (STORED / "run.json").read_bytes() + gzip.decompress((STORED / "calls.bcf").read_bytes()).split(b"#CHROM")[0]
    assert set(re.findall(rb'["= ](/\w+)/', text)) == {b"/data"}
