"""Imports run one way, and a command loads only what it needs."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

from thetascope import sample_data

CHECKOUT = Path(__file__).resolve().parents[1]
DISPLAY = ("panel", "bokeh", "holoviews", "param", "panel_material_ui", "tornado")
FORBIDDEN = {
    "model": ("thetascope.viewers", "thetascope.app", "thetascope.sample_data", "thetascope.Review", *DISPLAY),
    "viewers": ("thetascope.app", "numba", "pysam", "sqlite3", "scipy"),
    "app": ("numba",),
    "sample_data": ("thetascope.viewers", "thetascope.app"),
}


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_run_from_app_to_viewers_to_model(package):
    paths = list((CHECKOUT / package).rglob("*.py"))
    forbidden = tuple(f"{name}." for name in (*FORBIDDEN[package], "tests", "benchmarks"))
    wrong = [(path, name) for path in paths for name in imported_names(path) if f"{name}.".startswith(forbidden)]
    assert paths
    assert wrong == []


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
