"""The real pairs and the hard loci beside the checkout."""

import csv

import pysam
import pytest

import thetascope as ts
from benchmarks.pairs import shared_script
from tests.shared_data import SHARED, needs_shared
from thetascope.app.cli import main

pytestmark = needs_shared

STRELKA_FILES = ("strelka.snvs.vcf.gz", "strelka.indels.vcf.gz")
# docs/accuracy.md explains these.
KNOWN_MISSES = {"test_giab_12", "test_giab_26"}


def call(name, out, samples=("tumor", "normal"), candidates=()):
    pair = SHARED / "pairs" / name
    reads = {sample: pair / f"{sample}.bam" for sample in samples}
    lists = [pair / file for file in candidates]
    return ts.call(reference=min(pair.glob("ref.fa*")), **reads, candidates=lists, threads=1, out=out)


def alleles(calls):
    return set(zip(calls.pos, calls.ref, calls.alt, strict=True))


@pytest.mark.parametrize("candidates", [STRELKA_FILES, ()], ids=["listed", "discovered"])
def test_all_of_strelkas_calls_are_accepted(tmp_path, candidates):
    records = [record for file in STRELKA_FILES for record in pysam.VariantFile(SHARED / "pairs/strelka_demo" / file)]
    passing = {(record.pos, record.ref, record.alts[0]) for record in records if "PASS" in record.filter}
    assert len(passing) == 18
    assert alleles(call("strelka_demo", tmp_path, candidates=candidates).accepted(0.05)) == passing


@pytest.mark.parametrize("candidates", [["deepsomatic.vcf.gz"], []], ids=["listed", "discovered"])
def test_the_somatic_snv_of_hcc1395_is_accepted(tmp_path, candidates):
    accepted = call("hcc1395", tmp_path, candidates=candidates).accepted(0.05)
    assert accepted.set_index("pos").theta_c[10019468] > 0.9
    assert len(accepted) <= 2


def test_two_halves_of_one_sample_differ_in_nothing(tmp_path):
    assert len(call("na12878_halves", tmp_path).accepted(0.05)) <= 1


def test_a_normal_alone_gives_its_germline_variants(tmp_path):
    pair = SHARED / "pairs/na12878_halves"
    calls = call("na12878_halves", tmp_path / "found", ["normal"]).calls
    germline = alleles(calls[calls.prob_germline_het + calls.prob_germline_hom > 0.5])
    known = alleles(call(pair.name, tmp_path / "listed", ["normal"], ["germline.vcf"]).calls)
    assert len(known & germline) >= 0.95 * len(known)


def test_the_hard_loci_hold(tmp_path):
    runner = shared_script("run_cases")
    with (SHARED / "cases/cases.tsv").open() as table:
        cases = list(csv.DictReader(table, delimiter="\t"))
    faults = {}
    for case in cases:
        folder, out = SHARED / "cases" / case["case"], tmp_path / case["case"]
        words = ["call", "--reference", folder / "ref.fa", "--candidates", folder / "candidates.vcf", "-o", out]
        words += [word for bam in folder.glob("*.bam") for word in (f"--{bam.stem}", bam)]
        assert main([*map(str, words), "--prior", "uniform", *case["args"].split()]) == 0
        target = next(pysam.VariantFile(folder / "candidates.vcf")).id
        record = next(record for record in pysam.VariantFile(out / "calls.bcf") if target in record.id.split(";"))
        if fault := runner.judge(case, record):
            faults[case["case"]] = fault
    assert faults.keys() <= KNOWN_MISSES, faults
