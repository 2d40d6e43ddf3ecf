"""Measure the scans, the rank-combination and `evaluate`, and print the tables of the docs.

python benchmarks/second_opinions.py DENSE ../shared [--scratch FOLDER]
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pysam
from tabulate import tabulate

PURITY = 0.75
FREEBAYES = ["freebayes", "--pooled-continuous", "--pooled-discrete", "-F", "0.03", "-C", "2"]


def output_of(*command: object) -> str:
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return done.stdout


def thetascope(*arguments: object) -> str:
    return output_of(sys.executable, "-m", "thetascope", *arguments)


def evaluate(calls: Path, truth: Path, *options: object) -> dict[str, Any]:
    return json.loads(thetascope("evaluate", calls, "--truth", truth, "--json", *options))


def show(title: str, headings: Sequence[str], rows: Iterator[Sequence[object]]) -> None:
    print(f"{title}\n\n{tabulate(list(rows), headings, 'github', floatfmt='.3f', intfmt=',')}\n", flush=True)


def germline_rows(pairs: dict[str, Path], scratch: Path) -> Iterator[Sequence[object]]:
    for name, pair in pairs.items():
        reference, out = ["--reference", min(pair.glob("ref.fa*"))], scratch / "germline.vcf"
        for method in ("snvsniffer", "haarz"):
            thetascope("scan", "--method", method, *reference, "--normal", pair / "normal.bam", "-o", out)
            result = evaluate(out, pair / "germline.vcf", *reference, "--type", "SNV")
            yield name, method, result["true_variants"], result["recall"], result["precision"]


def freebayes_calls(pair: Path, scratch: Path) -> Path:
    """The alleles without a read in the normal, ranked by the summed base qualities of the tumor's reads of them."""
    raw, somatic = scratch / "freebayes.raw.vcf", scratch / "freebayes.vcf"
    if not raw.exists():
        raw.write_text(output_of(*FREEBAYES, "-f", pair / "ref.fa", pair / "tumor.bam", pair / "normal.bam"))
    lines = ["##fileformat=VCFv4.2", "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"]
    for record in pysam.VariantFile(str(raw)):
        tumor, normal = record.samples["tumor"], record.samples["normal"]
        for alt, in_normal, quality in zip(record.alts, normal["AO"], tumor["QA"], strict=False):
            if in_normal == 0 and quality:
                lines.append(f"{record.chrom}\t{record.pos}\t.\t{record.ref}\t{alt}\t{quality}\t.\t.")
    somatic.write_text("\n".join(lines) + "\n")
    return somatic


def combination_rows(pair: Path, run: Path, scratch: Path) -> Iterator[Sequence[object]]:
    reference = ["--reference", pair / "ref.fa"]
    sniffer, accepted, combined, common = (
        scratch / f"{name}.vcf" for name in ("snvsniffer", "5", "combined", "common")
    )
    thetascope("scan", "--method", "snvsniffer", *reads_of(pair), "-o", sniffer)
    freebayes = freebayes_calls(pair, scratch)
    thetascope("combine", sniffer, freebayes, run, *reference, "-o", combined)
    thetascope("filter", run, "--fdr", 0.05, "-o", accepted)
    thetascope("combine", sniffer, freebayes, accepted, *reference, "-o", common)
    records = pysam.VariantFile(str(common))
    common.write_text(str(records.header) + "".join(str(each) for each in records if len(each.info["CALLERS"]) == 3))
    lists = {
        "snvsniffer": sniffer,
        "freebayes": freebayes,
        "thetascope": run / "calls.bcf",
        "Intersection": common,
        "Rank-combination": combined,
    }
    for name, calls in lists.items():
        at_90, at_95 = evaluate(calls, pair / "somatic.vcf", *reference)["at_precision"]
        snvs = evaluate(calls, pair / "somatic.vcf", *reference, "--type", "SNV")["at_precision"][1]
        yield name, at_90["recall"], at_95["recall"], at_90["area"], at_95["area"], snvs["recall"]


def agreement_rows(pair: Path, run: Path, shared: Path) -> Iterator[Sequence[object]]:
    theirs = json.loads(output_of(sys.executable, shared / "bench" / "score.py", pair, run / "calls.bcf"))
    # score.py applies the paper's rule, which has no floor.
    for ours in evaluate(run, pair / "somatic.vcf", "--min-probability", 0)["at_nominal_fdr"]:
        if other := theirs.get(f"fdr_{ours['nominal_fdr']}"):
            differences = (abs(ours[key] - other[key]) for key in ("recall", "fdr"))
            yield f"{ours['nominal_fdr']:.0%}", *differences


def reads_of(pair: Path) -> list[object]:
    return ["--reference", pair / "ref.fa", "--tumor", pair / "tumor.bam", "--normal", pair / "normal.bam"]


def measure(dense: Path, shared: Path, scratch: Path) -> None:
    pairs = {"NA12878": shared / "pairs" / "na12878_halves", "DENSE": dense}
    headings = ["Normal", "Method", "True SNVs", "Recall", "Precision"]
    show("Germline SNVs (docs/second-opinions.md)", headings, germline_rows(pairs, scratch))
    run = scratch / "run"
    thetascope("call", *reads_of(dense), "--purity", PURITY, "-o", run)
    headings = ["Calls", "Recall at 90%", "Recall at 95%", "Area at 90%", "Area at 95%", "SNV recall at 95%"]
    show("Combination (docs/second-opinions.md)", headings, combination_rows(dense, run, scratch))
    headings = ["Nominal FDR", "Difference in recall", "Difference in realised FDR"]
    show("Agreement with score.py (docs/evaluation.md)", headings, agreement_rows(dense, run, shared))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("dense", type=Path, help="the folder of the DENSE pair")
    parser.add_argument("shared", type=Path, help="the folder with pairs/ and bench/")
    parser.add_argument("--scratch", type=Path, help="keep the files here, and reuse freebayes' output from there")
    arguments = parser.parse_args()
    pysam.set_verbosity(0)
    if not shutil.which("freebayes"):
        parser.error("freebayes is not on PATH")
    with tempfile.TemporaryDirectory() as temporary:
        folder = arguments.scratch or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        measure(arguments.dense, arguments.shared, folder)
