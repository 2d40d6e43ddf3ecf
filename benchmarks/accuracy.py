"""Measure the figures of docs/accuracy.md, print its tables and draw its plot.

python -m benchmarks.accuracy FOLDER
"""

import logging
import random
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pysam
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

import thetascope as ts
from benchmarks.pairs import (
    ALONE,
    ANEUPLOID,
    CHECKOUT,
    CLEAN,
    SIMULATIONS,
    TROUBLED,
    Rows,
    call,
    shared_script,
    show,
    simulated_pair,
    work_folder,
)
from benchmarks.real_reads import shares_found, show_real_reads

LIMITS = (0.01, 0.05, 0.1)
HOTSPOT_LISTS = 5
HOTSPOTS = 500
CLASS_NAMES = {"snv": "SNV", "indel_1_30": "1–30 bp", "indel_31_250": "31–250 bp", "indel_251_up": "Longer"}
PLOT = CHECKOUT / "docs/images/calibration.png"


class Trial(NamedTuple):
    pair: Path
    run: ts.Run

    def score(self) -> dict:
        """Of all candidates, ranked by their posteriors."""
        return shared_script("score").score(self.pair, self.run.folder / "calls.bcf")

    def score_export(self, fdr: float = 0.05) -> dict:
        export = self.run.folder.with_suffix(".vcf")
        self.run.export(export, fdr)
        return shared_script("score").score(self.pair, export)["all"]


def trial_of(folder: Path, name: str, label: str = "", **changes: object) -> Trial:
    pair = simulated_pair(folder, name)
    simulation = SIMULATIONS[name]
    options = {"purity": simulation.purity, "preset": simulation.preset}
    options["population_af"] = pair / "population.vcf" if simulation.has_population else None
    return Trial(pair, call(pair, folder / "runs" / f"{name}{label}", simulation.samples, **options | changes))


def realised(score: dict) -> str:
    return f"{score['fdr']:.1%} ({score['false']} of {score['calls']:,})" if score["calls"] else "No calls"


def trouble_rows(trials: dict[str, Trial]) -> Rows:
    for name, trial in trials.items():
        score = trial.score_export()
        yield name, f"{score['recall']:.2f}", realised(score), shares_found(trial.run)


def fdr_rows(trials: dict[str, Trial]) -> Rows:
    for name, trial in trials.items():
        yield name, *(realised(trial.score_export(limit)) for limit in LIMITS)


def recall_rows(trials: dict[str, Trial]) -> Rows:
    for name in ("DENSE", "OTHER", "SPARSE"):
        trial = trials[name]
        for label, score in (("5% FDR", trial.score_export()), ("95% precision", trial.score()["precision_95"])):
            yield name, label, *(f"{score[column]:.3f}" for column in ("recall", *CLASS_NAMES))


def doubt_rows(trials: dict[str, Trial]) -> Rows:
    for name in ("DENSE", "OTHER"):
        score = trials[name].score()
        bins = (score[key] for key in ("p_0.1_0.5", "p_0.5_0.9"))
        yield name, *(f"{found['stated']:.2f}, {found['true']:.2f} ({found['calls']} calls)" for found in bins)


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


def purity_of(run: ts.Run) -> str:
    found = run.manifest.learned["purity"]
    return "cannot tell" if found["doubt"] else f"{found['value']:.2f} ({found['low']:.2f}–{found['high']:.2f})"


def purity_rows(folder: Path) -> Rows:
    for name in CLEAN | ANEUPLOID:
        trial = trial_of(folder, name, "_auto", purity="auto")
        score = trial.score_export()
        yield name, SIMULATIONS[name].purity, purity_of(trial.run), f"{score['recall']:.2f}", realised(score)


def alone_rows(folder: Path) -> Rows:
    for name, simulation in ALONE.items():
        cells = []
        for label, changes in {"": {}, "_unlisted": {"population_af": None}}.items():
            trial = trial_of(folder, name, label, purity="auto", **changes)
            score = trial.score_export()
            cells += [purity_of(trial.run), f"{score['recall']:.2f}", realised(score)]
        yield name, simulation.purity, *cells


def hotspot_rows(folder: Path) -> Rows:
    """Lists of random SNVs, for a pair that has no somatic variant."""
    with pysam.FastaFile(str(simulated_pair(folder, "NULL") / "ref.fa")) as fasta:
        contig = fasta.references[0]
        genome = fasta.fetch(contig).upper()
    known = [place for place, base in enumerate(genome) if base != "N"]
    for seed in range(HOTSPOT_LISTS):
        rng = random.Random(seed)
        lines = ["chrom\tpos\tref\talt"]
        for place in rng.sample(known, HOTSPOTS):
            lines.append(f"{contig}\t{place + 1}\t{genome[place]}\t{rng.choice('ACGT'.replace(genome[place], ''))}")
        listed = folder / "runs/hotspots.tsv"
        listed.write_text("\n".join(lines) + "\n")
        run = trial_of(folder, "NULL", "_hotspots", hotspots=listed).run
        yield seed, len(run.accepted(0.05)), f"{run.calls.prob_somatic_tumor[run.calls.hotspot].max():.3f}"


def draw_calibration(trials: dict[str, Trial]) -> None:
    limits = np.arange(1, 31) * 0.005
    figure = Figure(figsize=(5.4, 4), dpi=120, layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 0.15], [0, 0.15], "--", color="grey", label="as promised")
    for (label, trial), colour in zip(trials.items(), ("#0072B2", "#009E73", "#D55E00"), strict=True):
        axes.plot(limits, [trial.score_export(limit)["fdr"] for limit in limits.tolist()], color=colour, label=label)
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
    scratch = folder / "runs/scratch"
    show_real_reads(scratch)

    troubled = {name: trial_of(folder, name) for name in TROUBLED}
    troubled["FOREIGN, no population file"] = trial_of(folder, "FOREIGN", "_unlisted", population_af=None)
    show("Troubled patients", ["Patient", "Recall", "Realised FDR", "Shares found"], trouble_rows(troubled))

    clean = {name: trial_of(folder, name) for name in CLEAN}
    clean["DENSE, uniform prior"] = trial_of(folder, "DENSE", "_uniform", prior="uniform")
    show("Realised FDR", ["Pair", *(f"At {limit:.0%}" for limit in LIMITS)], fdr_rows(clean))
    show("Doubtful calls: stated, true", ["Pair", "P from 0.1 to 0.5", "From 0.5 to 0.9"], doubt_rows(clean))
    show("Recall", ["Pair", "At", "All", *CLASS_NAMES.values()], recall_rows(clean))
    show("θc on DENSE", ["Class", "True calls", "Interval covers", "Mean error"], frequency_rows(*clean["DENSE"]))
    show("Purity", ["Pair", "True", "Estimate (90% interval)", "Recall", "Realised FDR"], purity_rows(folder))
    results = ["Purity", "Recall", "Realised FDR"]
    show("A tumor alone, with a population file and without", ["Tumor", "True", *results, *results], alone_rows(folder))
    show(f"{HOTSPOTS} hotspots on NULL", ["List", "Calls", "Highest P of a hotspot"], hotspot_rows(folder))
    draw_calibration({name: clean[name] for name in ("DENSE", "OTHER", "DENSE, uniform prior")})


if __name__ == "__main__":
    main()
