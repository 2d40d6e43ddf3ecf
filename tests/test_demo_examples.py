"""Each named example of the sample data is what its name says."""

import pytest

EXPECTED = {
    "clonal_snv": "somatic_tumor",
    "subclonal_snv": "somatic_tumor",
    "deletion": "somatic_tumor",
    "insertion": "somatic_tumor",
    "germline": "germline_het",
    "loss_of_heterozygosity": "germline_het",
    "strand_artifact": "artifact",
    "paralog": "artifact",
}


@pytest.fixture(scope="module")
def examples(demo_run):
    return demo_run.calls.set_index("id")


@pytest.mark.parametrize(("name", "event"), EXPECTED.items())
def test_the_example_has_its_event(examples, name, event):
    assert examples.loc[name, f"prob_{event}"] > 0.8


def test_the_artifacts_name_their_cause_and_stutter_is_no_variant(examples):
    assert examples.artifact_cause["strand_artifact"].endswith("strand")
    assert examples.artifact_cause["paralog"] == "paralog"
    assert examples.prob_absent["homopolymer_stutter"] + examples.prob_artifact["homopolymer_stutter"] > 0.8
    assert examples.loh[["loss_of_heterozygosity", "germline"]].tolist() == [True, False]
