"""A command loads only what it needs. Which part may import which is in pyproject.toml, for `make lint`."""

import subprocess
import sys

import pytest

from thetascope import sample_data

DISPLAY = ("panel", "bokeh", "holoviews", "param", "panel_material_ui", "tornado")


def libraries_loaded_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "thetascope", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-2000:]
    lines = [line for line in done.stderr.splitlines() if line.startswith("import time:")]
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}


@pytest.mark.parametrize("command", [(), ("call",), ("filter",), ("review",)])
def test_help_loads_no_library(command):
    assert not libraries_loaded_by(*command, "--help") & {"numpy", "pysam", "pyarrow", "numba", "pandas", *DISPLAY}


def test_call_loads_neither_pandas_nor_the_display(tmp_path):
    loaded = libraries_loaded_by(
        *("call", "--reference", sample_data.REFERENCE, "--tumor", sample_data.TUMOR, "--normal", sample_data.NORMAL),
        *("--candidates", sample_data.CANDIDATES, "--discover", "--regions", "chr1:4000-20000", "--threads", 1),
        *("-o", tmp_path / "run"),
    )
    assert "numba" in loaded
    assert not loaded & {"pandas", *DISPLAY}


@pytest.mark.parametrize("name", ["out.vcf.gz", "out.tsv"])
def test_filter_loads_neither_numba_nor_pandas(demo_run, tmp_path, name):
    loaded = libraries_loaded_by("filter", demo_run.folder, "--type", "SNV", "-o", tmp_path / name)
    assert "pyarrow" in loaded
    assert not loaded & {"numba", "pandas", "scipy", *DISPLAY}


def test_the_screen_loads_holoviews_only_for_the_overview(demo_run):
    steps = (
        "import sys, bokeh.document, thetascope as ts",
        "review = ts.Review(sys.argv[1])",
        "review.__panel__().get_root(bokeh.document.Document())",
        "assert 'holoviews' not in sys.modules",
        "review.overview",
        "assert 'holoviews' in sys.modules",
    )
    subprocess.run([sys.executable, "-c", "\n".join(steps), demo_run.folder], check=True)
