import os
import signal

import pytest

import thetascope as ts
from tests.pipeline.runs import contents
from thetascope.model.errors import InputError
from thetascope.model.pipeline import workers
from thetascope.model.pipeline.stages import run_stages

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("small_pieces")


def start_cluster(**options):
    return distributed.LocalCluster(
        host="127.0.0.1", dashboard_address="127.0.0.1:0", scheduler_kwargs={"dashboard": False}, **options
    )


def test_a_worker_is_killed_midway(tmp_path, in_pieces, monkeypatch):
    monkeypatch.setattr(workers, "TASKS_AHEAD_PER_WORKER", 2)
    with start_cluster(n_workers=2, threads_per_worker=1, worker_dashboard_address="127.0.0.1:0") as cluster:
        victims = [cluster.workers[0].pid]

        def kill_one(stage, done, total):
            if (stage, done) == ("Weighing the reads", 3):
                os.kill(victims.pop(), signal.SIGKILL)

        folder = run_stages(
            in_pieces.manifest.settings, in_pieces.scenario, tmp_path / "run", None, cluster.scheduler_address, kill_one
        )
    assert not victims
    assert contents(ts.open_run(folder)) == contents(in_pieces)


def test_a_lost_or_absent_scheduler_is_one_line(tmp_path, in_pieces, monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 1)
    with start_cluster(n_workers=0) as cluster:
        arguments = (in_pieces.manifest.settings, in_pieces.scenario, tmp_path / "run", None, cluster.scheduler_address)
        with pytest.raises(InputError, match="is gone"):
            run_stages(*arguments, lambda *progress: cluster.close())
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        run_stages(*arguments, None)
