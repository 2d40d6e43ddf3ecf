"""Measure the figures of docs/speed.md beside the peers that are on PATH, and print its tables.

    python -m benchmarks.speed FOLDER

Leave the machine alone meanwhile. With Varlociraptor on PATH it takes about half an hour, else ten minutes.
"""

import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import chdir
from pathlib import Path

from benchmarks.pairs import CHECKOUT, THETASCOPE, shared_script, show, work_folder
from benchmarks.processes import Cost, cost_of, median_costs
from thetascope.model.settings import HIGHEST_DEPTH_CAP

PROGRAM = shlex.join(THETASCOPE)
Rows = Iterator[Sequence[object]]


def call(pair: str, options: str = "--threads 1", reference: str = "ref.fa") -> str:
    reads = f"--tumor {pair}/tumor.bam --normal {pair}/normal.bam"
    return f"{PROGRAM} call --reference {pair}/{reference} {reads} --purity 0.75 {options} -o runs/timed"


def one_locus(depth: int, options: str = "") -> str:
    """The second locus of these pairs is a deletion, whose reads are all realigned."""
    chosen = f"--candidates DEPTH{depth}/candidates.vcf --regions chr1:3900-4100 --threads 1 {options}"
    return call(f"DEPTH{depth}", chosen, "reference.fa")


def described(cost: Cost) -> list[str]:
    return [f"{cost.cpu:.1f}", f"{cost.wall:.1f}", f"{cost.megabytes:.0f}"]


def discovery_rows() -> Rows:
    peer = "bcftools mpileup -a AD -f DENSE/ref.fa DENSE/tumor.bam DENSE/normal.bam | bcftools call -mv -o /dev/null"
    commands = {"thetascope, DENSE": call("DENSE")}
    commands |= {"bcftools, DENSE": peer} if shutil.which("bcftools") else {}
    commands["thetascope, ten times DENSE"] = call("TENFOLD")
    commands["the same with two workers"] = call("TENFOLD", "--threads 2")
    ours, *others = costs = median_costs(*commands.values())
    *bcftools, tenfold, two = others
    ratios = [
        f"{ours.cpu / bcftools[0].cpu:.2f} of bcftools' CPU time" if bcftools else "",
        *[""] * len(bcftools),
        f"{tenfold.cpu / ours.cpu:.1f} times the CPU time, {tenfold.megabytes / ours.megabytes:.2f} times the memory",
        f"{tenfold.wall / two.wall:.2f} times as fast as one",
    ]
    return ((name, *described(cost), ratio) for name, cost, ratio in zip(commands, costs, ratios, strict=True))


def varlociraptor_command() -> str:
    steps = []
    for sample in ("tumor", "normal"):
        bam, properties = f"DENSE/{sample}.bam", f"runs/{sample}.json"
        cost_of(f"varlociraptor estimate alignment-properties DENSE/ref.fa --bams {bam} > {properties}")
        steps.append(
            f"varlociraptor preprocess variants DENSE/ref.fa --alignment-properties {properties} --bam {bam} "
            f"--candidates candidates.vcf > runs/{sample}.bcf"
        )
    pair = "--tumor runs/tumor.bcf --normal runs/normal.bcf"
    return "; ".join([*steps, f"varlociraptor call variants tumor-normal --purity 0.75 {pair} > runs/peer.bcf"])


def candidate_rows() -> Rows:
    results = {"thetascope": (median_costs(call("DENSE", "--candidates candidates.vcf --threads 1"))[0], "timed/calls")}
    if shutil.which("varlociraptor"):
        version = subprocess.check_output(["varlociraptor", "--version"], text=True).strip()
        results[version] = cost_of(varlociraptor_command()), "peer"
    for name, (cost, calls) in results.items():
        score = shared_script("score").score(Path("DENSE"), Path(f"runs/{calls}.bcf"))
        at_five, ratio = score["fdr_0.05"], cost.cpu / results["thetascope"][0].cpu
        accuracy = (f"{at_five['recall']:.3f}", f"{at_five['fdr']:.1%}", f"{score['precision_95']['recall']:.3f}")
        yield name, f"{cost.cpu:.1f}", f"{ratio:.0f}", *accuracy


def depth_rows() -> Rows:
    for label, options in (("default cap", ""), ("no sampling", f"--max-depth {HIGHEST_DEPTH_CAP}")):
        costs = median_costs(*(one_locus(depth, options) for depth in (100, 10_000, 100_000)))
        yield label, *(f"{cost.cpu:.2f} s, {cost.megabytes:.0f} MB" for cost in costs)


def latency_rows() -> Rows:
    filtering = f"{PROGRAM} filter runs/million --fdr 0.05 -o runs/accepted.bcf"
    commands = {"`--help`": f"{PROGRAM} --help", "One locus": one_locus(100), "`filter`, a million calls": filtering}
    for name, cost in zip(commands, median_costs(*commands.values()), strict=True):
        yield name, f"{cost.wall:.2f}"
    with tempfile.TemporaryDirectory() as empty:
        yield "DENSE, with the first compilation", f"{cost_of(call('DENSE'), NUMBA_CACHE_DIR=empty).wall:.0f}"


def main() -> None:
    folder = work_folder(__doc__)
    subprocess.run([sys.executable, "-m", "benchmarks.speed_inputs", folder], cwd=CHECKOUT, check=True)
    with chdir(folder):
        show("Discovery", ["Work", "CPU s", "Wall s", "Peak MB", "Ratio"], discovery_rows())
        show("One locus, CPU time", ["Depth", "100x", "10,000x", "100,000x"], depth_rows())
        show("Waiting", ["Work", "Wall s"], latency_rows())
        accuracy = ["Recall at 5%", "Realised FDR", "Recall at 95% precision"]
        show("The same candidates", ["Caller", "CPU s", "Ratio", *accuracy], candidate_rows())


if __name__ == "__main__":
    main()
