import csv
import gzip
from urllib.parse import unquote

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.store.made_up import bcftools, judge, make_run, scored
from thetascope.app.cli import main
from thetascope.model.fdr import Scope
from thetascope.model.store.tsv import plain_text


def query(path, template="%POS"):
    return bcftools("query", "-f", template + r"\n", path).splitlines()


def test_all_formats_and_the_command_hold_the_same_calls(run, tmp_path):
    judge(run, 0, "ambiguous", tags=["LM", "E"], note="a;b=c 100%\nnext", reviewer="R 1")
    run.export(tmp_path / "api.bcf", fdr=0.05)
    expected = bcftools("view", "--no-version", tmp_path / "api.bcf")
    for name in ("out.bcf", "out.vcf", "OUT.VCF.GZ", "out.tsv"):
        assert main(["filter", str(run.folder), "--fdr", "0.05", "-o", str(tmp_path / name)]) == 0
    for name in ("out.bcf", "out.vcf", "OUT.VCF.GZ"):
        assert bcftools("view", "--no-version", tmp_path / name) == expected
    assert gzip.decompress((tmp_path / "OUT.VCF.GZ").read_bytes()) == (tmp_path / "out.vcf").read_bytes()
    bcftools("index", tmp_path / "OUT.VCF.GZ")

    review = query(tmp_path / "out.vcf", "%VERDICT|%VERDICT_TAGS|%VERDICT_NOTE|%REVIEWER")
    assert list(map(unquote, review)) == ["ambiguous|LM,E|a;b=c 100%\nnext|R 1", ".|.|.|.", ".|.|.|."]
    table = pd.read_csv(tmp_path / "out.tsv", sep="\t")
    assert table.pos.tolist() == run.accepted().pos.tolist() == [10, 20, 30]
    assert table.prob_absent.tolist() == [0, 0.02, 0.1]
    assert table.loc[0, ["verdict", "note", "filter_fdr"]].tolist() == ["ambiguous", "a;b=c 100% next", 0.05]


def test_verdicts_add_and_remove_calls_and_change_the_expected_fdr(run, tmp_path, capsys):
    for index, verdict in enumerate(["germline", "ambiguous", "fail", "somatic", "ambiguous", "somatic"]):
        judge(run, index, verdict)
    out = tmp_path / "out.vcf"
    assert main(["filter", str(run.folder), "-o", str(out)]) == 0
    assert query(out, "%POS %FILTER[ %GT]") == ["20 PASS 0/1 0/0", "40 PASS 0/1 0/0", "60 breakend ./. ./."]
    assert "##thetascope_expected_fdr=0.31\n" in out.read_text()
    message = capsys.readouterr().err
    assert "Wrote 3 calls" in message
    assert "accepted 3; verdicts added 2 and removed 2" in message
    assert len(run.accepted()) == 3


def test_a_verdict_adds_no_call_from_outside_the_scope(run):
    judge(run, 3, "somatic")
    judge(run, 4, "germline")
    assert run.exported_set(0.05, False, Scope.of(run.scenario, types="SNV")).rows.tolist() == [0, 1, 2]
    assert run.exported_set(0.05, False, Scope.of(run.scenario, types="DEL")).rows.tolist() == [3]
    assert run.exported_set(0.05, False, Scope.of(run.scenario, events="germline_het")).rows.tolist() == [4]


def test_the_header_holds_the_settings_of_the_filter(run, tmp_path):
    options = "--fdr 0.7 --local --event somatic_tumor --event GERMLINE_HET --type del --min-length 1 --max-length 9"
    assert main(["filter", str(run.folder), *options.split(), "-o", str(tmp_path / "out.bcf")]) == 0
    header = bcftools("view", "-h", tmp_path / "out.bcf")
    settings = "fdr=0.7 control=local events=somatic_tumor,germline_het types=DEL min_length=1 max_length=9 accepted=1"
    assert all(f"##thetascope_{setting}\n" in header for setting in settings.split())
    assert query(tmp_path / "out.bcf") == ["40"]


@pytest.mark.parametrize("name", ["out.bcf", "out.vcf", "out.vcf.gz", "out.tsv"])
def test_an_empty_set_is_a_valid_file(run, tmp_path, name):
    run.export(tmp_path / name, types="DUP")
    assert len(pd.read_csv(tmp_path / name, sep="\t") if name == "out.tsv" else query(tmp_path / name)) == 0


def test_no_cell_is_a_formula(tmp_path):
    run = make_run(tmp_path / "run", [scored(1, id="=1+1", gene="@SUM(A1)", sources="a,=b")])
    judge(run, 0, "somatic", note='\t-2"', reviewer="+x")
    run.export(tmp_path / "out.tsv")
    with (tmp_path / "out.tsv").open() as file:
        (row,) = csv.DictReader(file, delimiter="\t")
    cells = [row[name] for name in ("id", "gene", "sources", "note", "reviewer")]
    assert cells == ["'=1+1", "'@SUM(A1)", "a,=b", "' -2\"", "'+x"]


@given(st.text("=+-@\"', ;\t\r\n\u2028a"))
def test_any_text_is_one_harmless_cell(text):
    (line,) = f"x\t{plain_text(text)}\ty".splitlines()
    ((_, cell, _),) = csv.reader([line], delimiter="\t")
    assert not cell.lstrip().startswith(tuple("=+-@"))
    assert cell.count("a") == text.count("a")


def test_the_index_of_a_replaced_file_goes_and_its_mode_stays(run, tmp_path):
    out = tmp_path / "out.bcf"
    run.export(out)
    bcftools("index", out)
    out.chmod(0o600)
    run.export(out, fdr=0)
    assert not (tmp_path / "out.bcf.csi").exists()
    assert out.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("RUN --fdr 5 -o out.bcf", 2, "0.05 for 5%"),
        ("RUN --event somatic -o out.bcf", 2, "somatic_tumor"),
        ("RUN -o out.txt", 2, ".bcf, .vcf, .vcf.gz, .tsv"),
        ("RUN -o absent/out.bcf", 1, "absent does not exist"),
        ("absent -o out.bcf", 1, "absent does not exist"),
        ("RUN/calls.bcf -o out.bcf", 1, "is a file"),
        (". -o out.bcf", 1, "is not a run"),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(run, tmp_path, monkeypatch, capsys, words, status, message):
    monkeypatch.chdir(tmp_path)
    assert main(["filter", *words.replace("RUN", run.folder.name).split()]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert list(tmp_path.iterdir()) == [run.folder]


def test_filter_says_when_reviewed_alleles_are_no_longer_called(run, tmp_path, capsys):
    judge(run, 0, "somatic")
    make_run(run.folder, [scored(1)])
    assert main(["filter", str(run.folder), "-o", str(tmp_path / "out.vcf")]) == 0
    assert "not written: 1." in capsys.readouterr().err
