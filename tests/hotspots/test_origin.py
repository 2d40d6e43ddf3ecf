"""The variants of uncertain origin, and the lists that a record names."""

from dataclasses import replace

import pandas as pd
import pysam
import pytest

from tests.store.made_up import SETTINGS, judge, make_run, scored
from thetascope.app.cli import main
from thetascope.app.summary import summary
from thetascope.model.inspection.wording import context_of

ALONE = replace(SETTINGS, alignments={"tumor": "/data/t.bam"})


def variant(pos, name, somatic, absent=0.0, **columns):
    rest = 1 - somatic - absent
    return scored(pos, absent, id=name, prob_somatic_tumor=somatic, prob_germline_het=rest, **columns)


ROWS = [
    variant(10, "somatic", 0.999),
    variant(20, "accepted", 0.92),
    variant(30, "open", 0.3),
    variant(40, "private", 1e-9),
    variant(50, "common", 1e-6, population_af=0.2),
    variant(60, "rare", 1e-6, population_af=0.0003),
    variant(70, "hotspot", 1e-9, population_af=0.2, hotspot=True),
    variant(80, "part", 0.0, absent=1.0, hotspot=True, part_of="chr1:80:AC>CG"),
    variant(80, "larger", 1e-9, ref="AC", alt="CG", end=81, population_af=0.2),
    variant(90, "faint", 0.1, absent=0.8),
]


def listed(run, *options):
    path = run.folder.parent / "uncertain.tsv"
    assert not main(["filter", str(run.folder), "--list", "uncertain-origin", "-o", str(path), *options])
    return pd.read_csv(path, sep="\t").id.tolist()


@pytest.mark.parametrize(
    ("population", "expected"),
    [(None, ["open", "hotspot", "larger"]), ("/data/gnomad.vcf", ["open", "private", "rare", "hotspot", "larger"])],
)
def test_the_list_holds_what_is_real_not_accepted_and_not_safely_germline(tmp_path, population, expected):
    run = make_run(tmp_path / "run", ROWS, settings=replace(ALONE, population_af=population))
    assert listed(run) == expected
    assert run.calls.id[run.calls.uncertain_origin].tolist() == ["accepted", *expected]
    with pysam.VariantFile(str(run.folder / "calls.bcf")) as records:
        assert [record.id for record in records if "UNCERTAIN_ORIGIN" in record.info] == ["accepted", *expected]


def test_the_list_follows_the_fdr_and_the_verdicts(tmp_path):
    run = make_run(tmp_path / "run", ROWS, settings=ALONE)
    assert listed(run, "--fdr", "0.01") == ["accepted", "open", "hotspot", "larger"]
    for index, verdict in {2: "somatic", 6: "germline", 8: "ambiguous"}.items():
        judge(run, index, verdict)
    assert listed(run) == ["larger"]


def test_with_a_normal_no_origin_is_uncertain(tmp_path, capsys):
    run = make_run(tmp_path / "run", ROWS)
    assert not run.calls.uncertain_origin.any()
    assert main(["filter", str(run.folder), "--list", "uncertain-origin", "-o", str(tmp_path / "list.tsv")]) == 2
    assert "has a normal" in capsys.readouterr().err


def test_the_summary_counts_clonal_variants_that_look_germline(lone_run):
    text = summary(lone_run, "run", follows_log=False)
    assert "3 other real variants are of uncertain origin" in text
    assert "thetascope filter run --list uncertain-origin -o uncertain.tsv" in text


def test_a_panel_of_normals_shows_in_the_record_and_among_the_facts(tmp_path):
    rows = [scored(10), scored(20, panel_share=0.5), scored(30, panel_share=0.25, panel_rate=0.03125, hotspot=True)]
    run = make_run(tmp_path / "run", rows)
    with pysam.VariantFile(str(run.folder / "calls.bcf")) as records:
        fields = [(record.info.get("PANEL_SHARE"), record.info.get("PANEL_RATE")) for record in records]
    assert fields == [(None, None), ((0.5,), None), ((0.25,), (0.03125,))]
    assert [context_of(run.row(index)) for index in range(3)] == [
        [],
        ["in the panel of normals"],
        ["hotspot", "in 25% of the panel's normals, on 3.1% of reads"],
    ]
