"""The simulated pairs and the scorer of the shared data, which lies beside the checkout."""

import argparse
import importlib.util
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from tabulate import tabulate

CHECKOUT = Path(__file__).resolve().parents[1]
SHARED = CHECKOUT.parent / "shared"
THETASCOPE = [sys.executable, "-m", "thetascope"]


class Simulation(NamedTuple):
    purity: float
    options: str


SIMULATIONS = {
    "DENSE": Simulation(0.75, ""),
    "SPARSE": Simulation(0.75, "--burden 0.02 --seed 2"),
    "NULL": Simulation(0.75, "--burden 0 --seed 3"),
    # Kept unseen while the model was made. Do not tune on it.
    "OTHER": Simulation(
        0.6,
        "--seed 11 --tumor-depth 60 --normal-depth 25 --read-length 150 --profile HSXn --motif CCAG --insert 420 "
        "--stutter 0.004",
    ),
}


def work_folder(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="where the simulated pairs are kept, outside the checkout")
    folder = parser.parse_args().folder.resolve()
    if not SHARED.is_dir():
        parser.error(f"{SHARED} is absent; it holds the simulator, the scorer and the real pairs")
    (folder / "runs").mkdir(parents=True, exist_ok=True)
    return folder


def simulated_pair(folder: Path, name: str) -> Path:
    pair, (purity, options) = folder / name, SIMULATIONS[name]
    if not (pair / "tumor.bam.bai").exists():
        print(f"Simulating {name}.", file=sys.stderr)
        simulator = [sys.executable, SHARED / "bench/make_pair.py", SHARED / "bench/chr20_slice.fa.gz", pair]
        subprocess.run([*simulator, "--purity", str(purity), *options.split()], check=True)
    return pair


def shared_script(name: str) -> ModuleType:
    specification = importlib.util.spec_from_file_location(name, SHARED / "bench" / f"{name}.py")
    module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    return module


def show(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"{title}\n\n{tabulate(list(rows), headings, 'github', disable_numparse=True)}\n", flush=True)
