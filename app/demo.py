"""The demo run: the bundled pair with its rearranged contigs, called into a folder of the user's own."""

import io
from contextlib import redirect_stdout
from pathlib import Path

import platformdirs

from thetascope import sample_data
from thetascope.app.cli import build_parser
from thetascope.sample_data.joining import JOINED_REFERENCE, join_parts


def demo_folder() -> Path:
    return platformdirs.user_data_path("thetascope", ensure_exists=True) / "demo"


def inputs_folder() -> Path:
    return demo_folder().with_name("demo-inputs")


def demo_truth() -> Path:
    """It is there once `demo_options` has been called."""
    return inputs_folder() / sample_data.TRUTH.name


def demo_options() -> list[str]:
    """Write the inputs, and give the options of `thetascope call`. The candidates add gene names."""
    inputs = inputs_folder()
    join_parts(inputs)
    return [
        f"--reference={inputs / JOINED_REFERENCE}",
        f"--tumor={inputs / sample_data.TUMOR.name}",
        f"--normal={inputs / sample_data.NORMAL.name}",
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
