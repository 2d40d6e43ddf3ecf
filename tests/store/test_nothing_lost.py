"""Outputs are whole or absent, and never take the place of anything that is not theirs."""

import resource
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import pytest

from tests.store.made_up import SETTINGS, batch_of, bcftools, contents, judge, make_run, manifest_of, scored
from thetascope import InputError, open_run
from thetascope.model.store.folder import claim_folder, writer_lock
from thetascope.model.store.writer import write_run


@contextmanager
def states_of(folder):
    """Collect what the folder holds after each call to the system: all that a kill could leave behind."""
    states = []

    def look(_frame, event, function):
        if event == "c_return" and function.__module__ in ("posix", "io", "_io") and contents(folder) not in states:
            states.append(contents(folder))

    sys.setprofile(look)
    try:
        yield states
    finally:
        sys.setprofile(None)


def restore(state, folder):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, content in sorted(state.items()):
        (folder / name).mkdir() if content is None else (folder / name).write_bytes(content)
    return folder


def indexed_records(folder):
    return len(bcftools("view", "-H", "-r", "chr1", folder / "calls.bcf").splitlines())


@contextmanager
def full_disk(room):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_a_kill_at_any_moment_leaves_the_old_run_or_the_new(run, tmp_path):
    judge(run, 0, "fail")
    with states_of(run.folder) as states:
        write_run(run.folder, manifest_of(purity=0.5), [batch_of([scored(10)])])
    seen = []
    for state in states:
        folder = restore(state, tmp_path / "killed")
        if "run.json" in state:
            # Programs that know nothing of the hidden folders must find files that belong together.
            assert indexed_records(folder) == (1 if b'"purity": 0.5' in state["run.json"] else 6)
        left = open_run(folder)
        seen.append((left.manifest.purity, left.table.num_rows, indexed_records(folder)))
        assert left.reviewed()[0].verdict == "fail"
        assert make_run(folder, [scored(1), scored(2)]).table.num_rows == 2
    assert len(states) > 10
    assert set(seen) == {(0.75, 6, 6), (0.5, 1, 1)}


def test_a_first_run_that_is_killed_never_looks_complete_and_can_be_repeated(tmp_path):
    with states_of(tmp_path / "run") as states:
        make_run(tmp_path / "run", [scored(10)])
    unfinished = [state for state in states if state and ".ready" not in state and "run.json" not in state]
    assert len(unfinished) > 2
    for state in unfinished:
        folder = restore(state, tmp_path / "killed")
        assert "calls.bcf" not in state
        with pytest.raises(InputError, match="unfinished run"):
            open_run(folder)
        assert make_run(folder, [scored(1)]).table.num_rows == 1


def test_an_export_is_never_seen_in_part(run, tmp_path):
    out = tmp_path / "exports" / "out.vcf"
    out.parent.mkdir()
    out.write_text("old")
    with states_of(out.parent) as states:
        run.export(out)
    assert {state["out.vcf"] for state in states} == {b"old", out.read_bytes()}


def test_an_error_midway_leaves_the_old_run(run):
    def failing():
        yield batch_of([scored(1)])
        raise KeyboardInterrupt

    before = contents(run.folder)
    with pytest.raises(KeyboardInterrupt):
        write_run(run.folder, manifest_of(), failing())
    assert contents(run.folder) == before


@pytest.mark.parametrize(
    ("room", "bulk"),
    [(100, {}), (30_000, {"contigs": {f"c{n}": n for n in range(20_000)}}), (30_000, {"notices": ["x" * 40_000]})],
    ids=["in the table", "in the BCF", "in the manifest"],
)
def test_a_full_disk_leaves_the_old_run(run, room, bulk):
    before = contents(run.folder)
    with pytest.raises(InputError, match="free space"), full_disk(room):
        make_run(run.folder, [scored(1)], **bulk)
    assert contents(run.folder) == before


@pytest.mark.parametrize("name", ["out.bcf", "out.vcf", "out.vcf.gz", "out.tsv"])
def test_a_full_disk_leaves_the_old_export(run, tmp_path, name):
    (tmp_path / name).write_text("old")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=f"{name} could not be written.*free space"), full_disk(500):
        run.export(tmp_path / name)
    assert contents(tmp_path) == before


def test_a_verdict_that_finds_the_disk_full_is_not_confirmed(run):
    first = judge(run, 0, "fail")
    with pytest.raises(InputError, match="could not be saved"), full_disk(20_000):
        judge(run, 1, "fail", note="x" * 50_000)
    assert run.reviewed() == {0: first}


def test_a_run_can_be_rewritten_from_itself_while_it_is_open(run):
    write_run(run.folder, replace(run.manifest, scenario=run.scenario.with_purity(0.5)), run.table.to_batches())
    assert open_run(run.folder).calls.equals(run.calls)


@pytest.mark.parametrize("name", ["thesis.txt", "calls.bcf", "run.json", "unfinished"])
def test_a_folder_that_is_not_a_run_is_left_alone(tmp_path, name):
    (tmp_path / name).write_text('{"format_version": 1}')
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"not a run|not written by thetascope"):
        claim_folder(tmp_path, SETTINGS)
    with pytest.raises(InputError, match="is a file"):
        claim_folder(tmp_path / name, SETTINGS)
    assert contents(tmp_path) == before


def test_the_empty_folder_of_a_workflow_manager_is_accepted(tmp_path):
    (tmp_path / ".snakemake_timestamp").touch()
    assert claim_folder(tmp_path, SETTINGS) == tmp_path.resolve()


def test_a_run_is_never_written_over_its_input(run, tmp_path):
    (tmp_path / "link.bcf").symlink_to(run.folder / "calls.bcf")
    for path in (run.folder / "calls.bcf", tmp_path / "link.bcf", run.folder / "unfinished" / "mine.vcf"):
        with pytest.raises(InputError, match="is an input"):
            claim_folder(run.folder, replace(SETTINGS, candidates=(str(path),)))


def test_an_export_is_never_written_over_an_input_or_a_run(run, tmp_path):
    candidates = tmp_path / "candidates.vcf"
    candidates.write_text("mine")
    (tmp_path / "soft.vcf").symlink_to(candidates)
    (tmp_path / "hard.vcf").hardlink_to(candidates)
    (tmp_path / "folder.vcf").mkdir()
    other = make_run(tmp_path / "other", [scored(1)], settings=replace(SETTINGS, candidates=(str(candidates),)))
    before = contents(tmp_path)
    for name in ("candidates.vcf", "soft.vcf", "hard.vcf", "folder.vcf", "other/calls.bcf", "run/calls.bcf"):
        with pytest.raises(InputError, match=r"would be overwritten|is a folder"):
            other.export(tmp_path / name)
    assert contents(tmp_path) == before


def test_a_second_writer_is_turned_away_but_a_reader_is_not(run):
    with writer_lock(run.folder), ThreadPoolExecutor(1) as elsewhere:
        with pytest.raises(InputError, match="being written by another"):
            elsewhere.submit(claim_folder, run.folder, SETTINGS).result()
        assert elsewhere.submit(open_run, run.folder).result().table.num_rows == 6
        make_run(run.folder, [])
    assert claim_folder(run.folder, SETTINGS) == run.folder


def test_calling_other_reads_into_a_reviewed_folder_gets_a_warning(run, caplog):
    judge(run, 0, "fail")
    claim_folder(run.folder, SETTINGS)
    assert not caplog.text
    claim_folder(run.folder, replace(SETTINGS, alignments={"tumor": "/data/another.bam"}))
    assert "given on other reads" in caplog.text
