"""Rearrangements in the lists that are combined and evaluated."""

import pysam
import pytest

from tests.handmade import write_genome, write_vcf
from tests.store.made_up import make_run, scored
from thetascope.app.cli import main
from thetascope.model.candidates.call_files import CallOptions, read_calls
from thetascope.model.candidates.call_list import KEY
from thetascope.model.evaluation.run_calls import calls_of_run
from thetascope.model.evaluation.truth_file import read_truth
from thetascope.model.fdr import Scope
from thetascope.model.inputs.reference import Reference

FIRST_MATE = (200, "N", "N]chr1:1500]", 30)
SECOND_MATE = (1500, "N", "N]chr1:200]", 30)
OTHERS = [
    (300, "N", "<INV>", 20, "PASS", "END=900"),
    (300, "N", "<INV>", 20, "PASS", "END=950"),
    (400, "N", "<INS:ME:ALU>", 10),
    (500, "N", ".TTGAN", 5),
    (600, "N", "<DEL>", 2, "PASS", "END=700;IMPRECISE;CIPOS=-30,30"),
]


@pytest.fixture
def reference(tmp_path):
    with Reference(write_genome(tmp_path)) as opened:
        yield opened


@pytest.mark.parametrize("has_reference", [True, False])
def test_mates_are_one_call_which_passes_if_either_does(tmp_path, reference, has_reference):
    path = write_vcf(tmp_path / "a.vcf", [(*FIRST_MATE, "weak"), SECOND_MATE, *OTHERS])
    calls = read_calls(path, reference if has_reference else None, CallOptions())
    assert calls.alleles["type"].tolist() == ["BND", "INV", "INV", "INS", "BND", "DEL"]
    assert (calls.alleles["length"] > 0).tolist() == [False, True, True, False, False, True]
    assert not calls.left_out


def test_combined_rearrangements_are_sorted_and_read_back_as_they_were(tmp_path, reference):
    one = write_vcf(tmp_path / "a.vcf", [FIRST_MATE, SECOND_MATE, *OTHERS])
    other = write_vcf(tmp_path / "b.vcf", [SECOND_MATE, (1000, "N", "<INS>", 3)])
    out = str(tmp_path / "out.bcf")
    assert main(["combine", one, other, "--reference", reference.path, "-o", out]) == 0

    records = list(pysam.VariantFile(out))
    assert [record.info["SVTYPE"] for record in records] == ["BND", "INV", "INV", "INS", "BND", "DEL", "INS", "BND"]
    first, *_, deletion, _, second = records
    assert (first.info["MATEID"], second.info["MATEID"]) == ((second.id,), (first.id,))
    assert first.info["CALLERS"] == second.info["CALLERS"] == ("a.vcf", "b.vcf")
    assert (deletion.alts, deletion.info["CIPOS"], deletion.info["CIEND"]) == (("<DEL>",), (-30, 30), (-30, 30))

    def keys(*paths):
        return {key for path in paths for key in read_truth(path, reference).alleles[KEY].itertuples(index=False)}

    assert keys(out) == keys(one, other)


def test_a_runs_rows_are_the_calls_that_its_file_holds(tmp_path):
    rows = [
        scored(10, type="BND", alt="AGG]chr1:90]", length=0, id="a", mate_id="b"),
        scored(20, type="INV", alt="<INV>", end=520, length=500),
        scored(30, type="INS", alt="<INS>", length=0),
        scored(40, type="BND", alt=".TTA", length=0),
        scored(90, type="BND", alt="ACC]chr1:10]", length=0, id="b", mate_id="a", is_second_mate=True),
    ]
    run = make_run(tmp_path / "run", rows)
    own = calls_of_run(run, Scope.of(run.scenario)).alleles
    assert own["record"].tolist() == [0, 1, 2, 3]
    written = read_truth(str(run.folder / "calls.bcf"), None).alleles.sort_values("start")
    columns = [*KEY, "type", "length"]
    assert own[columns].to_numpy().tolist() == written[columns].to_numpy().tolist()
