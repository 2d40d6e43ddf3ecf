"""A run opens wherever it went, and says what is wrong when it cannot."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from tests.store.made_up import SETTINGS, contents, judge, make_run, scored
from thetascope import InputError, open_run
from thetascope.model.settings import Settings
from thetascope.model.store.folder import claim_folder


@pytest.fixture
def linked(tmp_path):
    """A run in project/results/run, whose inputs exist in project/data."""
    data = tmp_path / "project" / "data"
    data.mkdir(parents=True)
    paths = {"reference": data / "ref.fa", "tumor": data / "tumor.bam", "normal": data / "normal.bam"}
    for role, path in paths.items():
        path.write_text(role)
    settings = Settings(str(paths["reference"]), {sample: str(paths[sample]) for sample in ("tumor", "normal")})
    return make_run(tmp_path / "project" / "results" / "run", [scored(1)], settings=settings)


def test_inputs_that_moved_with_the_run_are_found(linked, tmp_path):
    judge(linked, 0, "fail")
    moved = (tmp_path / "project").rename(tmp_path / "a ?#% é")
    run = open_run(moved / "results" / "run")
    assert run.missing_inputs() == {}
    assert run.manifest.settings.alignments["tumor"] == str(moved / "data" / "tumor.bam")
    assert run.reviewed()[0].verdict == "fail"


def test_without_its_reads_a_run_opens_and_can_be_relinked(linked, tmp_path):
    elsewhere = (tmp_path / "project" / "data").rename(tmp_path / "elsewhere")
    run = open_run(linked.folder)
    assert list(run.missing_inputs()) == ["reference", "tumor", "normal"]
    assert len(run.accepted()) == 1
    run.relink(reference=elsewhere, tumor=elsewhere, normal=(elsewhere / "normal.bam").rename(tmp_path / "renamed.bam"))
    assert run.missing_inputs() == open_run(run.folder).missing_inputs() == {}


def test_another_file_is_not_taken_for_the_input(linked, tmp_path):
    data = tmp_path / "project" / "data"
    (data / "tumor.bam").write_text("another patient")
    (linked.folder / "tumor.bam").write_text("and another")
    run = open_run(linked.folder)
    assert run.missing_inputs() == {"tumor": str(data / "tumor.bam")}
    with pytest.raises(InputError, match="has 6 bytes, not 5"):
        run.relink(tumor=data / "normal.bam")
    with pytest.raises(InputError, match="does not exist"):
        run.relink(tumor=tmp_path / "absent.bam")
    with pytest.raises(InputError, match="has no tumour"):
        run.relink(tumour=data)
    run.relink(tumor=data / "tumor.bam", force=True)
    assert open_run(run.folder).missing_inputs() == {}


def test_relinking_a_stale_run_does_not_undo_a_newer_call(linked, tmp_path, caplog):
    make_run(linked.folder, [], purity=0.5)
    linked.relink(tumor=tmp_path / "project" / "data")
    assert "called again" in caplog.text
    assert open_run(linked.folder).manifest.purity == 0.5


READER = """
import sys, thetascope as ts
run = ts.open_run(sys.argv[1])
run.export(sys.argv[2])
run.relink(tumor=sys.argv[2])
print(run.verdicts.writable, [review.verdict for review in run.reviewed().values()], list(run.missing_inputs()))
try:
    run.verdicts.record(run.allele_key(1), "fail", seen_version=0)
except ts.InputError as error:
    print(error)
"""


def read_without_writing(folder, out):
    """Root ignores mode bits, so a test run as root gives up that right in the child."""
    prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.geteuid() == 0 else []
    if prefix and not (shutil.which("setpriv") and subprocess.run([*prefix, "true"], check=False).returncode == 0):
        pytest.skip("as root, this needs a working setpriv")
    for path in (folder, *folder.rglob("*")):
        path.chmod(0o555 if path.is_dir() else 0o444)
    before = contents(folder)
    done = subprocess.run([*prefix, sys.executable, "-c", READER, folder, out], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert contents(folder) == before
    assert "hold only until the run is closed" in done.stderr
    return done.stdout


def test_a_read_only_run_opens_exports_and_refuses_verdicts_clearly(run, tmp_path):
    judge(run, 0, "fail")
    printed = read_without_writing(run.folder, tmp_path / "out.tsv")
    assert "False ['fail'] ['reference', 'normal']" in printed
    assert "copy the run to a folder that you can write" in printed
    assert len((tmp_path / "out.tsv").read_text().splitlines()) == 3


def test_a_read_only_run_opens_though_its_writers_were_killed(run, tmp_path):
    judge(run, 0, "fail")
    with closing(sqlite3.connect(run.folder / "verdicts.sqlite")) as connection:
        # With a tiny cache, the unfinished change reaches the file.
        connection.execute("PRAGMA cache_size = 1")
        connection.execute("UPDATE changes SET verdict = 'somatic', note = ?", ("x" * 200_000,))
        killed = shutil.copytree(run.folder, tmp_path / "killed")
    (killed / ".ready").mkdir()
    (killed / "run.json").rename(killed / ".ready" / "run.json")
    assert "False ['fail']" in read_without_writing(killed, tmp_path / "out.tsv")


def test_earlier_results_are_not_taken_for_those_of_an_interrupted_call(run, caplog):
    (run.folder / "unfinished").mkdir()
    assert len(open_run(run.folder).calls) == 6
    assert "results of the call before it" in caplog.text


def edit_manifest(run, **changes):
    path = run.folder / "run.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_a_newer_format_is_neither_read_nor_overwritten(run):
    edit_manifest(run, format_version=3, settings="something new")
    with pytest.raises(InputError, match=r"has format 3.*Upgrade"):
        open_run(run.folder)
    with pytest.raises(InputError, match=r"has format 3.*Upgrade"):
        claim_folder(run.folder, SETTINGS)


def test_keys_that_a_later_release_added_do_no_harm(run):
    edit_manifest(run, novelty=1)
    assert open_run(run.folder).manifest == run.manifest


@pytest.mark.parametrize("name", ["run.json", "calls.arrow"])
@pytest.mark.parametrize("kept", [0, 0.5, None])
def test_a_run_that_was_copied_in_part_names_the_file(run, tmp_path, name, kept):
    copy = shutil.copytree(run.folder, tmp_path / "copy", ignore=shutil.ignore_patterns(".*"))
    if kept is None:
        (copy / name).unlink()
    else:
        os.truncate(copy / name, int((copy / name).stat().st_size * kept))
    with pytest.raises(InputError, match=name):
        open_run(copy)
