import errno
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest

from tests.store.made_up import judge, make_run, scored
from thetascope import InputError, open_run
from thetascope.model.store.verdicts import VerdictConflict, Verdicts


def test_a_verdict_is_there_for_whoever_opens_the_run(run):
    assert (run.verdicts.revision(), run.reviewed()) == (0, {})
    assert not (run.folder / "verdicts.sqlite").exists()
    note = "'); DROP TABLE changes; -- <b>é\n\0"
    saved = judge(run, 1, "fail", tags=["LM", "a,b"], note=note, reviewer="R")
    assert open_run(run.folder).reviewed() == run.reviewed() == {1: saved}
    assert saved[1:5] == ("fail", ("LM", "a,b"), note, "R")


def test_a_tab_sees_what_another_changed_and_cannot_overwrite_it_unseen(run):
    other, allele = Verdicts(run.folder), run.allele_key(0)
    first = other.record(allele, "somatic", reviewer="A", seen_version=0)
    assert run.verdicts.changes_since(0) == [first]
    with pytest.raises(VerdictConflict, match="to somatic by A") as conflict:
        run.verdicts.record(allele, "fail", seen_version=0)
    assert conflict.value.current == run.verdicts.get(allele) == first
    second = run.verdicts.record(allele, "fail", seen_version=first.version)
    assert other.revision() == second.version > first.version
    assert other.history(allele) == [second, first]


def test_undo_walks_back_and_history_keeps_all(run):
    changes = [judge(run, 0, "somatic", note="first"), judge(run, 1, "fail"), judge(run, 0, "germline")]
    assert run.verdicts.undo(changes[2].version)[1:4] == ("somatic", (), "first")
    assert run.verdicts.undo(changes[2].version) is None
    assert run.verdicts.undo().allele == run.allele_key(1)
    assert list(run.reviewed()) == [0]
    assert run.verdicts.undo(changes[0].version).is_blank
    assert run.verdicts.undo() is None
    assert run.reviewed() == run.verdicts.current() == {}
    assert [change.undoes for change in run.verdicts.history()] == [1, 2, 3, None, None, None]


def test_undo_never_takes_back_the_work_of_another(run):
    mine = judge(run, 0, "somatic", reviewer="A")
    theirs = judge(run, 0, "fail", reviewer="B")
    for version in (mine.version, None):
        with pytest.raises(VerdictConflict):
            run.verdicts.undo(version, "A")
    assert run.reviewed() == {0: theirs}


def test_writers_that_race_lose_no_update(run):
    allele = run.allele_key(0)

    def count_up(_):
        verdicts = Verdicts(run.folder)
        while True:
            seen = verdicts.get(allele)
            with suppress(VerdictConflict):
                return verdicts.record(allele, "", note=seen.note + "x", seen_version=seen.version)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(count_up, range(20)))
    assert run.verdicts.get(allele).note == "x" * 20


def test_verdicts_follow_their_allele_through_new_calls(run):
    judge(run, 1, "fail")
    assert make_run(run.folder, [scored(20, alt="G")]).reviewed() == {}
    again = make_run(run.folder, [scored(1), scored(2), scored(20, alt="G"), scored(20)])
    assert {row: review.verdict for row, review in again.reviewed().items()} == {3: "fail"}


ENDLESS_REVIEWER = """
import itertools, pathlib, sys
from thetascope.model.store.verdicts import AlleleKey, Verdicts
verdicts = Verdicts(pathlib.Path(sys.argv[1]))
for pos in itertools.count(verdicts.revision() + 1):
    verdicts.record(AlleleKey("chr1", pos, pos, "A", "C"), "fail", note="x" * 9000, seen_version=0)
    print(pos, flush=True)
"""


def test_every_confirmed_verdict_survives_a_kill(tmp_path):
    for wanted in (1, 4, 11):
        with subprocess.Popen([sys.executable, "-c", ENDLESS_REVIEWER, tmp_path], stdout=subprocess.PIPE) as reviewer:
            confirmed = [int(reviewer.stdout.readline()) for _ in range(wanted)]
            reviewer.kill()
            confirmed += map(int, reviewer.stdout)
        assert {allele.pos for allele in Verdicts(tmp_path).current()} >= set(range(1, confirmed[-1] + 1))


def test_a_file_system_without_locks_still_keeps_writers_apart(run, monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.lockf", no_locks)
    monkeypatch.setattr("thetascope.model.store.database.PATIENCE_SECONDS", 0.01)
    judge(run, 0, "fail")
    (run.folder / "verdicts.sqlite.lock").mkdir()
    with pytest.raises(InputError, match=r"remove .*verdicts\.sqlite\.lock"):
        judge(run, 1, "fail")


def test_damaged_or_newer_verdicts_are_refused_and_left_alone(run):
    path = run.folder / "verdicts.sqlite"
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 2")
    with pytest.raises(InputError, match="Upgrade"):
        run.reviewed()
    path.write_text("no database" * 100)
    with pytest.raises(InputError, match="Restore the file"):
        run.verdicts.record(run.allele_key(0), "fail", seen_version=0)
    assert path.read_text() == "no database" * 100


def test_an_unknown_verdict_or_call_is_refused(run):
    with pytest.raises(InputError, match="somatic, germline, ambiguous, fail"):
        judge(run, 0, "maybe")
    for index in (-1, 6, "0"):
        with pytest.raises(InputError, match="has no call"):
            run.row(index)
