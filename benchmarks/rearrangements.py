"""Measure the figures of docs/rearrangements.md, beside Delly if it is on PATH, and print its tables.

python -m benchmarks.rearrangements FOLDER
"""

import logging
import shlex
import shutil
from pathlib import Path

import pysam

from benchmarks.pairs import (
    REARRANGED,
    SHARED,
    THETASCOPE,
    Rows,
    call,
    shared_script,
    show,
    simulated_pair,
    work_folder,
)
from benchmarks.processes import cost_of

KINDS = ("inversion", "translocation", "deletion", "duplication", "mobile")
ANY_VARIANT = ("somatic_tumor", "germline_het", "germline_hom")


def thetascope_command(pair: Path, out: Path, options: str) -> str:
    program = shlex.join(THETASCOPE)
    reads = f"--reference {pair}/ref.fa --tumor {pair}/tumor.bam --normal {pair}/normal.bam"
    return f"{program} call {reads} {options} --threads 1 -o {out}; {program} filter {out} --fdr 0.05 -o {out}.bcf"


def delly_command(pair: Path, out: Path) -> str:
    """Its somatic filter, with the defaults."""
    samples = out.with_suffix(".tsv")
    with samples.open("w") as table:
        for sample, role in (("tumor", "tumor"), ("normal", "control")):
            with pysam.AlignmentFile(pair / f"{sample}.bam") as file:
                table.write(f"{file.header['RG'][0]['SM']}\t{role}\n")
    calling = f"delly call -g {pair}/ref.fa -o {out}.all.bcf {pair}/tumor.bam {pair}/normal.bam"
    return f"OMP_NUM_THREADS=1 {calling}; delly filter -f somatic -s {samples} -o {out}.bcf {out}.all.bcf"


def simulated_rows(folder: Path) -> Rows:
    for name, simulation in REARRANGED.items():
        pair = simulated_pair(folder, name)
        out = folder / "runs/junctions"
        purity = f"--purity {simulation.purity}"
        commands = {"thetascope": thetascope_command(pair, out, purity)}
        if shutil.which("delly"):
            commands["Delly"] = delly_command(pair, out)
            supplied = f"{purity} --candidates {out}.all.bcf"
            commands["thetascope on Delly's candidates"] = thetascope_command(pair, out, supplied)
        for caller, command in commands.items():
            cost = cost_of(command)
            score = shared_script("score_junctions").score(pair, out.with_suffix(".bcf"))
            recalls = (f"{score[key]:.2f}" if score["true"] else "" for key in ("recall", *KINDS))
            yield name, caller, *recalls, f"{score['false']} of {score['found'] + score['false']}", f"{cost.cpu:.1f}"


def real_rows(out: Path) -> Rows:
    sets = (("hcc1954_translocation", ("tumor", "normal"), None), ("mei_five", ("tumor",), ANY_VARIANT))
    for name, samples, events in sets:
        folder = SHARED / "junctions" / name
        for way, candidates in (("Discovered", None), ("Supplied", folder / "truth.vcf")):
            call(folder, out, samples, candidates=candidates).export(out.with_suffix(".vcf"), events=events)
            score = shared_script("score_junctions").score(folder, out.with_suffix(".vcf"))
            yield name, way, f"{score['found']} of {score['true']}", score["false"]


def main() -> None:
    folder = work_folder(__doc__)
    logging.getLogger("thetascope").setLevel(logging.ERROR)
    show("Real reads", ["Data", "Candidates", "Found", "Others"], real_rows(folder / "runs/scratch"))
    show("Simulated", ["Patient", "Caller", "Recall", *KINDS, "False", "CPU s"], simulated_rows(folder))


if __name__ == "__main__":
    main()
