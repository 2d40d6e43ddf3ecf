import io
import os
import signal
import sys

import pysam
import pytest

import thetascope as ts
from tests.pipeline.conftest import GENOME
from tests.synthetic import write_reference
from thetascope.app.cli import main
from thetascope.model import jit
from thetascope.model.pipeline.checkpoints import Checkpoints


@pytest.fixture
def command(tmp_path, pair, capfd):
    def run(*first_words, **options):
        chosen = {**pair, "out": tmp_path / "run", "threads": 1, **options}
        words = [f"--{name.replace('_', '-')}={value}" for name, value in chosen.items() if value is not None]
        return main(["call", *first_words, *words]), *capfd.readouterr()

    return run


@pytest.mark.usefixtures("in_pieces")
def test_a_sound_pair_prints_only_its_summary(command):
    handler = signal.getsignal(signal.SIGTERM)
    status, summary, errors = command()
    assert (status, errors) == (0, "")
    assert "10 somatic calls pass at 5% FDR" in summary
    assert "Tumor in the normal: " in summary
    assert signal.getsignal(signal.SIGTERM) == handler


def test_one_sample_alone(command):
    assert "11 germline calls pass" in command(tumor=None)[1]
    assert "There is no normal" in command(normal=None)[2]


def test_an_input_that_is_given_twice_is_noticed(command, tmp_path, pair):
    _, summary, errors = command("--tumor=first.bam", f"--normal={pair['normal']}", "--threads=2", regions="chr1:1-900")
    (notice,) = ts.open_run(tmp_path / "run").manifest.notices
    assert notice.startswith("--tumor was given twice")
    assert f"{pair['tumor']} replaces first.bam" in notice
    assert errors.count(notice) == summary.count(notice) == 1
    assert "Notice" not in command(regions="chr1:1-900")[1]


def test_a_notice_is_not_repeated_where_the_log_and_the_summary_meet(command, monkeypatch, tmp_path):
    with (tmp_path / "log").open("w") as log, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", log)
        patch.setattr(sys, "stderr", log)
        command("--tumor=first.bam", normal=None, purity="auto", regions="chr1:1-900")
    early, summary = (tmp_path / "log").read_text().split("\n\n")
    given_twice, no_normal, on_purity = ts.open_run(tmp_path / "run").manifest.notices
    assert early.splitlines()[-2:] == [f"Notice: {given_twice}", f"Notice: {no_normal}"]
    assert summary.count("Notice: ") == summary.count(on_purity) == 1
    assert "Mind the 2 notices" in summary


def test_given_shares_reach_the_summary_and_the_header(command, tmp_path):
    _, summary, _ = command(tumor_in_normal=0.05, contamination=0.0025, regions="chr1:1-900")
    assert "Tumor in the normal: 5%, as given.\nAnother person's DNA: 0.25%, as given." in summary
    with pysam.VariantFile(tmp_path / "run" / "calls.bcf") as calls:
        assert "##thetascope_tumor_in_normal=0.05\n##thetascope_contamination=0.0025\n" in str(calls.header)


def test_a_share_of_zero_needs_no_sample(command, tmp_path):
    assert command(tumor=None, tumor_in_normal=0, contamination=0, regions="chr1:1-900")[0] == 0
    with pysam.VariantFile(tmp_path / "run" / "calls.bcf") as calls:
        assert "##thetascope_tumor_in_normal=0.0\n" in str(calls.header)


def test_population_frequencies_make_a_lone_tumor_s_variant_germline(command, tmp_path, border_edits):
    start, end, alt = border_edits[0]
    (tmp_path / "af.vcf").write_text(
        f"##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n1\t{end}\t.\t{GENOME[start]}\t{alt}\t.\t.\tAF=0.3\n"
    )
    assert command(normal=None, population_af=tmp_path / "af.vcf", regions="chr1:1-4,100")[0] == 0
    calls = ts.open_run(tmp_path / "run").calls.set_index("pos")
    assert calls.loc[end, "population_af"] == pytest.approx(0.3)
    assert calls.loc[end, "prob_germline_het"] > max(0.95, calls.loc[4001, "prob_germline_het"])


def test_a_terminal_gets_a_bar_that_makes_room_for_notices(command, monkeypatch):
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda self: True})()
    monkeypatch.setattr(sys, "stderr", terminal)
    save = Checkpoints.save
    monkeypatch.setattr(Checkpoints, "save", lambda *arguments: (jit.logger.info("A notice."), save(*arguments)))
    command(regions="chr1:1-3000")
    assert "\rA notice.\n" in terminal.getvalue()
    assert "Weighing the reads" in terminal.getvalue()


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ({"tumor": None, "normal": None}, 2, "no reads"),
        ({"purity": 75}, 2, "purity"),
        ({"purity": "nan"}, 2, "purity"),
        ({"tumor_in_normal": 0.1, "normal": None}, 2, "--tumor-in-normal needs both"),
        ({"tumor_in_normal": 0.1, "tumor": None}, 2, "--tumor-in-normal needs both"),
        ({"contamination": 0.1, "tumor": None}, 2, "--contamination is a share of the tumor"),
        ({"threads": 0}, 2, "threads"),
        ({"max_depth": 0}, 2, "depth"),
        ({"tumor": "absent.bam"}, 1, "absent.bam"),
        ({"candidates": "absent.vcf"}, 1, "absent.vcf"),
        ({"population_af": "absent.vcf"}, 1, "absent.vcf"),
        ({"reference": "longer.fa"}, 1, "another genome build"),
        ({"reference": "mouse.fa"}, 1, "none of the contigs"),
    ],
)
def test_a_mistake_is_one_line_before_any_work(command, tmp_path, monkeypatch, options, status, cause):
    monkeypatch.chdir(tmp_path)
    write_reference(tmp_path / "longer.fa", GENOME + "A")
    write_reference(tmp_path / "mouse.fa", GENOME, "other")
    found, _, errors = command(**options)
    assert (found, errors.count("\n")) == (status, 1)
    assert cause in errors
    assert not (tmp_path / "run").exists()


def test_kernels_that_nobody_uses_are_removed(tmp_path):
    old, recent, foreign = (tmp_path / name for name in (f"reads.walk-{'a' * 16}", f"reads.walk-{'b' * 16}", "other"))
    for folder in (old, recent, foreign):
        folder.mkdir()
    for folder in (old, foreign):
        os.utime(folder, (0, 0))
    jit.remove_unused_kernels(tmp_path)
    assert set(tmp_path.iterdir()) == {recent, foreign}
