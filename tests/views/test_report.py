import re

import pytest

from tests.store.made_up import judge
from thetascope.app.cli import main


def report(run, path, *options):
    assert main(["report", str(run.folder), "-o", str(path), *options]) == 0
    return path.read_text(encoding="utf-8")


def listed(page):
    return re.findall(r'<summary class="line">\s*<span>(.*?)</span>', page)


def places(calls):
    return [f"{contig}:{pos:,}" for contig, pos in zip(calls["contig"], calls["pos"], strict=True)]


def test_it_lists_the_exported_set_and_explains_the_least_certain(own_run, tmp_path):
    accepted = own_run.accepted(0.02)
    failed, added = accepted["prob_somatic_tumor"].idxmax(), own_run.calls["prob_somatic_tumor"].idxmin()
    judge(own_run, failed, "fail")
    judge(own_run, added, "somatic", note="seen <b>before</b>")
    page = report(own_run, tmp_path / "report.html", "--fdr", "0.02", "--evidence", "2")
    assert listed(page) == places(own_run.calls.loc[sorted({*accepted.index, added} - {failed})])
    explained = {int(index) for index in re.findall(r'class="headline" data-call="(\d+)"', page)}
    assert explained == {added, accepted["prob_somatic_tumor"].idxmin()}
    assert "verdicts added 1 and removed 1" in page and "seen &lt;b&gt;before&lt;/b&gt;" in page


def test_it_takes_the_options_of_filter(demo_run, tmp_path):
    page = report(
        demo_run, tmp_path / "report.html", "--type", "DEL", "--min-length", "31", "--local", "--evidence", "0"
    )
    assert listed(page) == places(demo_run.accepted(0.05, types="DEL", min_length=31, local=True)) != []


def test_an_empty_set_gives_a_report_that_says_so(demo_run, tmp_path):
    assert "No call is accepted" in report(demo_run, tmp_path / "report.html", "--min-length", "99999")


def test_a_normal_alone_reports_its_germline_calls(call_region, tmp_path):
    run = call_region(tumor=None)
    assert "chr1:33,000" in listed(report(run, tmp_path / "report.html"))


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        (["-o", "calls.vcf"], 2, "does not end in .html"),
        (["-o", "nowhere/report.html"], 1, "does not exist"),
        (["-o", "report.html", "--fdr", "5"], 2, "FDR of 5"),
        (["-o", "report.html", "--evidence", "-1"], 2, "--evidence -1"),
    ],
)
def test_bad_options_get_one_line_and_no_file(demo_run, tmp_path, monkeypatch, capsys, options, status, words):
    monkeypatch.chdir(tmp_path)
    assert main(["report", str(demo_run.folder), *options]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line and list(tmp_path.iterdir()) == []
