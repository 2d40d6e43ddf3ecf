import shutil
import socket
import subprocess
import sys

import pandas as pd
import pytest

import thetascope as ts
from thetascope import sample_data
from thetascope.app.cli import main


def test_the_parameters_of_a_review_are_live(demo_run):
    review = ts.Review(demo_run, fdr=0.01)
    sizes = []
    review.param.watch(lambda event: sizes.append(len(event.new)), "accepted")
    review.fdr = 0.2
    pd.testing.assert_frame_equal(review.accepted, demo_run.accepted(0.2))
    review.slider.do_slide(0.05, continued=False)
    assert (review.fdr, sizes) == (0.05, [len(demo_run.accepted(fdr)) for fdr in (0.2, 0.05)])

    review.selected = review.accepted.index[3]
    review.table.do_select(5)
    with pytest.raises(ts.InputError, match="has no call -1"):
        review.selected = -1
    assert review.selected == 5


def test_a_review_refuses_a_missing_truth_at_once(demo_run, tmp_path):
    with pytest.raises(ts.InputError, match=r"absent\.vcf"):
        ts.Review(demo_run, truth=tmp_path / "absent.vcf")


def test_the_example_notebook_runs(tmp_path):
    shutil.copy(sample_data.FOLDER / "example.ipynb", tmp_path)
    subprocess.run([sys.executable, "-m", "jupyter", "execute", "example.ipynb"], cwd=tmp_path, check=True)
    records = [line for line in (tmp_path / "accepted.vcf").read_text().splitlines() if not line.startswith("#")]
    assert len(records) == len(ts.open_run(tmp_path / "example_run").accepted(0.1)) > 0


def test_review_refuses_bad_input_in_one_line(demo_run, tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        for arguments, message in [
            ([tmp_path / "nowhere"], "nowhere"),
            (["--truth", sample_data.TRUTH], "--truth needs a run"),
            ([demo_run.folder, "--truth", tmp_path / "absent.vcf"], "absent.vcf"),
            ([demo_run.folder], f"port {port} is in use"),
        ]:
            assert main(["review", *map(str, arguments), "--port", port, "--no-browser"]) != 0
            assert message in capsys.readouterr().err.splitlines()[-1]


def test_showing_a_review_listens_on_loopback(demo_run, monkeypatch):
    asked = {}
    monkeypatch.setattr("panel.viewable.serve", lambda _, **options: asked.update(options))
    ts.Review(demo_run).show()
    assert asked["address"] == "localhost"
