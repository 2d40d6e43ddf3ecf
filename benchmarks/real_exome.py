"""The allele counts of a real tumor's exome and its normal, taken from the likelihoods to the calls.

    python -m benchmarks.real_exome example_vcf.vcf.gz

The file is the example of PureCN (Riester et al. 2016, Artistic-2.0), in `extdata` of Debian's `r-bioc-purecn`. Only
its AD are used. Its flag DB stands in for a population file, and its flag SOMATIC, which MuTect set, for the truth.
"""

import argparse
import gzip
import logging
import tempfile
from pathlib import Path

import numpy as np

import thetascope as ts
from benchmarks.pairs import Rows, show
from tests.posterior.made_up import calls_of
from tests.store.made_up import batch_of, manifest_of, scored
from thetascope.model.pipeline.finish import finish_run
from thetascope.model.pipeline.workers import Workers
from thetascope.model.posterior.classes import SNV_FACTOR, snv_class
from thetascope.model.settings import Settings
from thetascope.model.store.folder import claim_folder

SAMPLES = ("tumor", "normal")
# The file holds a part of the exome. This many bases have about as many heterozygous SNPs.
COVERED_BASES = 3_000_000
LISTED_FREQUENCY = 0.2


def row_of(fields: list[str], samples: tuple[str, ...], has_population: bool) -> dict:
    contig, pos, _, ref, alt, _, _, info, _, *columns = fields
    row = scored(int(pos), contig=contig, ref=ref, alt=alt, id="somatic" if "SOMATIC" in info else "")
    row |= {"variant_class": snv_class(ref, alt), "class_share": SNV_FACTOR, "error_rate": 0.0, "error_spread": 0.0}
    row["population_af"] = LISTED_FREQUENCY if has_population and "DB" in info.split(";") else np.nan
    for sample, column in zip(SAMPLES, columns, strict=True):
        refs, alts = map(int, column.split(":")[1].split(",")) if sample in samples else (0, 0)
        calls = calls_of([(alts, refs + alts) if refs + alts else None])
        row |= {f"{sample}_ref": refs, f"{sample}_alt": alts, f"{sample}_depth": refs + alts}
        row |= {f"{sample}_curve": calls.curves[0, 0], "artifact_evidence": calls.artifact_evidence[0]}
    return row


def run_of(records: list[list[str]], samples: tuple[str, ...], has_population: bool, out: Path) -> ts.Run:
    rows = [row_of(fields, samples, has_population) for fields in records]
    reads = {sample: f"{sample}.bam" for sample in samples}
    settings = Settings("ref.fa", reads, purity="auto", population_af="population.vcf" if has_population else None)
    depths = {sample: np.median([row[f"{sample}_depth"] for row in rows]) for sample in samples}
    counts = {"alleles": len(rows), "covered_bases": COVERED_BASES, "mean_depths": depths}
    contigs = {row["contig"]: row["pos"] for row in rows}
    manifest = manifest_of(settings, 1.0, contigs=contigs, counts=counts)
    finish_run(claim_folder(out, settings), manifest, lambda: [batch_of(rows)], Workers())
    return ts.open_run(out)


def result_rows(records: list[list[str]], folder: Path) -> Rows:
    ways = {"With the normal": (SAMPLES, True), "Alone": (SAMPLES[:1], True), "Alone, no list": (SAMPLES[:1], False)}
    for name, way in ways.items():
        run = run_of(records, *way, folder / name)
        purity = run.manifest.learned["purity"]
        is_somatic = run.calls.id == "somatic"
        accepted = run.accepted(0.05).index
        uncertain = run.calls.index[run.calls.uncertain_origin].difference(accepted)
        found = (f"{is_somatic[rows].sum()} of {len(rows)}" for rows in (accepted, uncertain))
        yield name, f"{purity['value']} ({purity['low']}–{purity['high']})", is_somatic.sum(), *found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("vcf", type=Path)
    logging.getLogger("thetascope").setLevel(logging.ERROR)
    with gzip.open(parser.parse_args().vcf, "rt") as file:
        records = [line.split() for line in file if not line.startswith("#")]
    headings = ["Called", "Purity", "Somatic", "Somatic, of the accepted", "Of those of uncertain origin"]
    with tempfile.TemporaryDirectory() as folder:
        show(f"{len(records):,} sites of a real exome", headings, result_rows(records, Path(folder)))


if __name__ == "__main__":
    main()
