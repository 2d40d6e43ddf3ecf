"""`evaluate` and `compare` take a run's samples from its scenario."""

import shutil

import pytest

import thetascope as ts
from tests.scenario.relapse import DEPTH, GENOME, STARTS, call_relapse
from tests.synthetic import other_base
from thetascope.app.cli import main


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Of blood, a primary tumor and a relapse, in this order. The primary leads."""
    return call_relapse(tmp_path_factory.mktemp("relapse"))


def truth_of(folder, *events):
    """The options that name the SNVs of these events as true, each on one copy of two."""
    lines = ["##fileformat=VCFv4.2", "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"]
    (contig,) = [line.split()[0] for line in (folder / "ref.fa.fai").read_text().splitlines()]
    for event in events:
        base = GENOME[STARTS[event]]
        lines.append(f"{contig}\t{STARTS[event] + 1}\t.\t{base}\t{other_base(base)}\t.\t.\tTHETA=0.5")
    (folder / "truth.vcf").write_text("\n".join(lines) + "\n")
    return ["--truth", str(folder / "truth.vcf"), "--type", "SNV"]


def test_the_frequency_and_depth_are_those_of_the_lead(run, as_json, capsys):
    options = [*truth_of(run.folder.parent, "lost"), "--event", "lost"]
    result = as_json("evaluate", run.folder, *options)
    call = run.accepted(events="lost", types="SNV").iloc[0]

    (errors,) = result["frequency_error_by_depth"]
    assert errors["mean_error"] == pytest.approx(call["theta_primary"] - 0.5)
    assert errors["binomial_limit"] == pytest.approx((0.4 * 0.6 / call["primary_depth"]) ** 0.5 / 0.8)
    assert main(["evaluate", str(run.folder), *options]) == 0
    assert "Error of θp" in capsys.readouterr().out


def test_misses_are_explained_by_the_lead_and_the_normal(run, as_json):
    """The primary lacks the gained variant. The blood has the inherited one, but not the one in both tumors."""
    options = truth_of(run.folder.parent, "inherited", "kept", "gained")
    result = as_json("evaluate", run.folder, *options, "--event", "lost")
    categories = result["error_categories"]["missed"]
    assert result["missed"] == 3
    assert categories["low_support"] == 1
    assert categories["in_normal"] == 1


def test_a_normal_alone_gives_its_own_frequency_and_depth(run, as_json, tmp_path):
    folder = run.folder.parent
    alone = ts.call(reference=folder / "ref.fa", normal=folder / "blood.bam", threads=1, out=tmp_path / "run")
    result = as_json("evaluate", alone.folder, *truth_of(folder, "inherited"), "--event", "germline_het")
    (errors,) = result["frequency_error_by_depth"]
    assert errors["min"] <= DEPTH < errors["below"]
    assert errors["rms_error"] < 0.1


def test_replicates_are_compared_by_the_frequency_of_the_lead(run, as_json, tmp_path):
    replicate = shutil.copytree(run.folder, tmp_path / "replicate")
    rows = as_json("compare", run.folder, replicate, "--type", "SNV")["by_min_frequency"]
    concordant = {row["min_frequency"]: row["concordant"] for row in rows}
    assert concordant[0] == 3
    assert concordant[0.3] == 2


def test_runs_without_a_common_event_are_not_compared(run, tmp_path, capsys):
    folder = run.folder.parent
    other = ts.call(reference=folder / "ref.fa", tumor=folder / "primary.bam", threads=1, out=tmp_path / "run")
    assert main(["compare", str(run.folder), str(other.folder)]) == 2
    assert "has no event 'kept'" in capsys.readouterr().err
