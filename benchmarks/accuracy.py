"""Measure the figures of docs/accuracy.md, print its tables and draw its plot.

python -m benchmarks.accuracy FOLDER
"""

import logging
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pysam
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

import thetascope as ts
from benchmarks.pairs import CHECKOUT, SHARED, SIMULATIONS, shared_script, show, simulated_pair, work_folder

LIMITS = (0.01, 0.05, 0.1)
CLASS_NAMES = {"snv": "SNV", "indel_1_30": "1–30 bp", "indel_31_250": "31–250 bp", "indel_251_up": "Longer"}
PLOT = CHECKOUT / "docs/images/calibration.png"

Rows = Iterator[Sequence[object]]


def call(pair: Path, out: Path, samples: Sequence[str] = ("tumor", "normal"), **options: object) -> ts.Run:
    reads = {sample: pair / f"{sample}.bam" for sample in samples}
    return ts.call(reference=min(pair.glob("ref.fa*")), **reads, out=out, **options)


def fdr_rows(scores: dict[str, dict]) -> Rows:
    for name, score in scores.items():
        results = (score[f"fdr_{limit}"] for limit in LIMITS)
        yield name, f"{score['true']:,}", *(f"{r['fdr']:.1%} ({r['false']} of {r['calls']:,})" for r in results)


def recall_rows(scores: dict[str, dict]) -> Rows:
    for name in ("DENSE", "OTHER"):
        for label, key in (("5% FDR", "fdr_0.05"), ("95% precision", "precision_95")):
            yield name, label, *(f"{scores[name][key][column]:.3f}" for column in ("recall", *CLASS_NAMES))


def frequency_rows(pair: Path, run: ts.Run) -> Rows:
    scorer = shared_script("score")
    with pysam.FastaFile(str(pair / "ref.fa")) as fasta:
        genome = fasta.fetch(fasta.references[0])
    records = pysam.VariantFile(pair / "somatic.vcf")
    truth = {allele: record.info["THETA"] for record in records for allele in scorer.alleles_of(record, genome)}
    accepted = set(run.accepted(0.05).index)
    calls = sorted(
        (record.info["PROB_SOMATIC_TUMOR"][0], allele, index)
        for index, record in enumerate(pysam.VariantFile(run.folder / "calls.bcf"))
        if index in accepted
        for allele in scorer.alleles_of(record, genome)
    )
    hits = scorer.match([call[:2] for call in calls], list(truth))
    found = run.calls.loc[[index for (_, _, index), hit in zip(calls, hits, strict=True) if hit]].assign(
        true=[round(truth[hit], 3) for hit in hits if hit], size=[hit.size_class for hit in hits if hit]
    )
    for label, rows in {"All": found, **{CLASS_NAMES[key]: found[found["size"] == key] for key in CLASS_NAMES}}.items():
        covered, frequent = rows.true.between(rows.theta_c_low, rows.theta_c_high), rows[rows.true >= 0.2]
        yield label, f"{len(rows):,}", f"{covered.mean():.1%}", f"{(frequent.theta_c - frequent.true).mean():+.3f}"


def purity_rows(pairs: dict[str, Path], out: Path) -> Rows:
    for name, pair in pairs.items():
        found = call(pair, out, purity="auto").manifest.learned["purity"]
        estimate = "cannot tell" if found["doubt"] else f"{found['value']:.2f} ({found['low']:.2f}–{found['high']:.2f})"
        yield name, SIMULATIONS[name].purity, estimate, found["variants"]


def alleles_of(calls) -> set[tuple[int, str, str]]:
    """MNVs count as their SNVs."""
    return {
        allele
        for pos, ref, alt in zip(calls.pos, calls.ref, calls.alt, strict=True)
        for allele in (
            zip(range(pos, pos + len(ref)), ref, alt, strict=True) if len(ref) == len(alt) else [(pos, ref, alt)]
        )
    }


def real_rows(out: Path) -> Rows:
    halves, cell_line, strelka = (SHARED / "pairs" / name for name in ("na12878_halves", "hcc1395", "strelka_demo"))
    yield "NA12878, two halves", f"{len(call(halves, out).accepted())} somatic calls"
    known = alleles_of(call(halves, out, ["normal"], candidates=halves / "germline.vcf").calls)
    calls = call(halves, out, ["normal"]).calls
    germline = alleles_of(calls[calls.prob_germline_het + calls.prob_germline_hom > 0.5])
    yield "NA12878, normal alone", f"{len(known & germline)} of {len(known)} known alleles called germline"
    passing = (
        record for path in strelka.glob("*.vcf.gz") for record in pysam.VariantFile(path) if "PASS" in record.filter
    )
    for name, pair, records in (
        ("HCC1395", cell_line, pysam.VariantFile(cell_line / "somatic.vcf")),
        ("Strelka demo", strelka, passing),
    ):
        known = {(record.pos, record.ref, record.alts[0]) for record in records}
        accepted = alleles_of(call(pair, out).accepted())
        yield name, f"{len(known & accepted)} of {len(known)} known calls, and {len(accepted - known)} others"
    results = shared_script("run_cases").run_all(SHARED / "cases", str(Path(sys.executable).with_name("thetascope")))
    misses = [case["case"] for case, fault in results if fault]
    yield "Hard loci", f"{len(results) - len(misses)} of {len(results)} hold; not {', '.join(misses)}"


def draw_calibration(runs: dict[str, tuple[Path, ts.Run]]) -> None:
    scorer, limits = shared_script("score"), np.round(np.arange(0.005, 0.1501, 0.005), 3)
    scorer.NOMINAL_FDRS = tuple(limits.tolist())
    figure = Figure(figsize=(5.4, 4), dpi=120, layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 0.15], [0, 0.15], "--", color="grey", label="as promised")
    for (label, (pair, run)), colour in zip(runs.items(), ("#0072B2", "#009E73", "#D55E00"), strict=True):
        score = scorer.score(pair, run.folder / "calls.bcf")
        axes.plot(limits, [score[f"fdr_{limit}"]["fdr"] for limit in scorer.NOMINAL_FDRS], color=colour, label=label)
    axes.set(xlabel="Nominal FDR", ylabel="Realised FDR", xlim=(0, 0.15), ylim=(0, None))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set_xticks([0, 0.01, 0.05, 0.1, 0.15])
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(PLOT)


def main() -> None:
    folder = work_folder(__doc__)
    logging.getLogger("thetascope").setLevel(logging.ERROR)
    pairs, scratch = {name: simulated_pair(folder, name) for name in SIMULATIONS}, folder / "runs/scratch"
    runs = {
        name: (pair, call(pair, folder / "runs" / name, purity=SIMULATIONS[name].purity))
        for name, pair in pairs.items()
    }
    uniform = call(pairs["DENSE"], folder / "runs/uniform", purity=0.75, prior="uniform")
    runs["DENSE, uniform prior"] = pairs["DENSE"], uniform
    scores = {name: shared_script("score").score(pair, run.folder / "calls.bcf") for name, (pair, run) in runs.items()}

    show("Realised FDR", ["Pair", "True variants", *(f"At {limit:.0%}" for limit in LIMITS)], fdr_rows(scores))
    show("Recall", ["Pair", "At", "All", *CLASS_NAMES.values()], recall_rows(scores))
    show("θc on DENSE", ["Class", "True calls", "Interval covers", "Mean error"], frequency_rows(*runs["DENSE"]))
    show("Purity", ["Pair", "True", "Estimate (90% interval)", "Variants used"], purity_rows(pairs, scratch))
    show("Real reads", ["Data", "Result"], real_rows(scratch))
    draw_calibration({name: runs[name] for name in ("DENSE", "OTHER", "DENSE, uniform prior")})


if __name__ == "__main__":
    main()
