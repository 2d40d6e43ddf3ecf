import errno
import os
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

import thetascope as ts
from tests.pipeline.conftest import SMALL_PIECE
from tests.pipeline.runs import contents
from thetascope.model.errors import InputError
from thetascope.model.pipeline import checkpoints

pytestmark = pytest.mark.usefixtures("small_pieces")

STALLING_CALL = f"""
import signal, sys, time
from thetascope.app.cli import main
from thetascope.model.pipeline import checkpoints, plan

def save(self, number, result, save=checkpoints.Checkpoints.save):
    save(self, number, result)
    if number == 4:
        print("stalled", flush=True)
        time.sleep(100)

# A shell ignores SIGINT for the jobs that it starts in the background, and their children.
signal.signal(signal.SIGINT, signal.default_int_handler)
plan.PIECE_SIZE, checkpoints.Checkpoints.save = {SMALL_PIECE}, save
sys.exit(main(sys.argv[1:]))
"""


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def assert_resumes(pair, out, expected, caplog):
    with pytest.raises(InputError, match=r"unfinished|not finish"):
        ts.open_run(out)
    with caplog.at_level("INFO", "thetascope"):
        assert contents(ts.call(**pair, threads=1, out=out)) == contents(expected)
    assert "Resuming: 5 of 12" in caplog.text
    assert not (out / "unfinished").exists()


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda sent: sent.name)
def test_a_stopped_run_leaves_no_worker_and_resumes(tmp_path, pair, in_pieces, sent, caplog):
    words = [f"--{name}={value}" for name, value in {**pair, "threads": 2, "out": tmp_path / "run"}.items()]
    with subprocess.Popen(
        [sys.executable, "-c", STALLING_CALL, "call", *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        assert process.stdout.readline() == "stalled\n"
        workers = psutil.Process(process.pid).children()
        process.send_signal(sent)
        _, errors = process.communicate(timeout=60)
    assert len(workers) == 2
    assert process.returncode == (-sent if sent == signal.SIGKILL else 130)
    assert "Traceback" not in errors
    for _ in range(100):
        time.sleep(0.1 * any(map(is_alive, workers)))
    assert not any(map(is_alive, workers))
    assert_resumes(pair, tmp_path / "run", in_pieces, caplog)


def run_out_of_disk(pair, out):
    replace = os.replace

    def failing(source, target):
        if str(target).endswith("000005.arrow"):
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checkpoints.Path, "replace", failing)
        with pytest.raises(InputError, match="No space left"):
            ts.call(**pair, threads=1, out=out)


def test_a_full_disk_resumes(tmp_path, pair, in_pieces, caplog):
    run_out_of_disk(pair, tmp_path / "run")
    (tmp_path / "run/unfinished/000007.arrow").write_bytes(b"ARROW1 cut short")
    assert_resumes(pair, tmp_path / "run", in_pieces, caplog)


@pytest.mark.parametrize(("change", "resumes"), [({"max_depth": 20}, False), ({}, False), ({"purity": 0.5}, True)])
def test_changes_are_noticed(tmp_path, pair, change, resumes, caplog):
    for ending in ("", ".bai"):
        shutil.copy(f"{pair['tumor']}{ending}", tmp_path)
    own = pair | {"tumor": tmp_path / "tumor.bam"}
    run_out_of_disk(own, tmp_path / "run")
    for ending in ("", ".bai") if not change else ():
        shutil.copy(f"{pair['normal']}{ending}", f"{own['tumor']}{ending}")
    with caplog.at_level("INFO", "thetascope"):
        run = ts.call(**own, **change, threads=1, out=tmp_path / "run")
    assert ("Resuming" if resumes else "starts afresh") in caplog.text
    assert contents(run) == contents(ts.call(**own, **change, threads=1, out=tmp_path / "fresh"))
