"""Rearrangements and phase in the records."""

import pytest

from tests.store.made_up import bcftools, make_run, mates, scored
from thetascope.model.candidates.reader import open_variants


@pytest.fixture(params=["calls.bcf", "out.vcf"])
def written(request, tmp_path):
    def write(rows):
        run = make_run(tmp_path / "run", rows)
        if request.param == "calls.bcf":
            return run.folder / "calls.bcf"
        run.export(tmp_path / "out.vcf", events=["somatic_tumor", "germline_het", "germline_hom"])
        return tmp_path / "out.vcf"

    return write


def test_each_kind_has_the_fields_of_the_specification(written):
    path = written(
        [
            *mates("j", 10, 20, uncertainty=7),
            scored(30, type="BND", alt="ATTG.", length=0),
            scored(40, type="INV", alt="<INV>", end=540, length=500),
            scored(50, type="INS", alt="<INS>", length=0, uncertainty=30),
            scored(60, type="DEL", alt="<DEL>", end=460, length=400, uncertainty=200),
            scored(70),
        ]
    )
    query = "%ID %SVTYPE %INFO/END %SVLEN %MATEID %IMPRECISE %CIPOS %CIEND\n"
    assert bcftools("query", "-f", query, path).splitlines() == [
        "j_1 BND . . j_2 1 -7,7 .",
        "j_2;alias BND . . j_1 1 -7,7 .",
        ". BND . . . . . .",
        ". INV 540 . . . . .",
        ". INS 50 . . 1 -30,30 .",
        ". DEL 460 -400 . 1 -200,200 -200,200",
        ". . . . . . . .",
    ]
    header = bcftools("view", "-h", path)
    assert all(f"##ALT=<ID={symbol}," in header for symbol in ("DEL", "DUP", "INV", "INS"))


def test_mateid_names_the_mate_whatever_its_id_holds(written):
    with open_variants(written(mates('a=b,"c" 5%', 10, 20))) as variants:
        first, second = variants.records
    assert (first.value("MATEID"), second.value("MATEID")) == (second.ids[0], first.ids[0])


def test_only_heterozygous_samples_of_a_phase_set_are_phased(written):
    inherited = {"event": "germline_het", "theta_h": 0.5}
    path = written(
        [
            scored(1000, **inherited, phase_set=1000, phase_copy=1),
            scored(1020, phase_set=1000, phase_copy=2),
            scored(1030, event="germline_hom", theta_h=1.0, phase_set=1000, phase_copy=1),
            scored(1040, **inherited),
        ]
    )
    assert bcftools("query", "-f", "[%GT:%PS ]\n", path).splitlines() == [
        "1|0:1000 1|0:1000 ",
        "0|1:1000 0/0:. ",
        "1/1:. 1/1:. ",
        "0/1:. 0/1:. ",
    ]
    formats = [line.split("\t")[8] for line in bcftools("view", "-H", path).splitlines()]
    assert [keys.endswith(":PS") for keys in formats] == [True, True, False, False]
