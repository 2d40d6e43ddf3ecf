"""The demo run: the bundled pair, called into a folder of the user's own."""

import io
from contextlib import redirect_stdout
from pathlib import Path

import platformdirs

from thetascope import sample_data
from thetascope.app.cli import build_parser


def demo_folder() -> Path:
    return platformdirs.user_data_path("thetascope", ensure_exists=True) / "demo"


def demo_options() -> list[str]:
    """The options of `thetascope call`. The candidates add gene names to what discovery finds."""
    return [
        f"--reference={sample_data.REFERENCE}",
        f"--tumor={sample_data.TUMOR}",
        f"--normal={sample_data.NORMAL}",
        f"--candidates={sample_data.CANDIDATES}",
        "--discover",
        f"--purity={sample_data.PURITY}",
        "--threads=1",
    ]


def call_demo() -> Path:
    """Called afresh each time, which takes seconds and keeps the verdicts."""
    folder = demo_folder()
    arguments = build_parser("call").parse_args(["call", *demo_options(), "-o", str(folder)])
    # Standard output is for the address alone.
    with redirect_stdout(io.StringIO()):
        arguments.execute(arguments)
    return folder
