"""The real pairs and the hard loci beside the checkout."""

import pysam
import pytest

import thetascope as ts
from benchmarks.pairs import shared_script
from benchmarks.real_reads import PROGRAM, missed_cases, split_rows
from tests.shared_data import SHARED, needs_shared

pytestmark = needs_shared

STRELKA_FILES = ("strelka.snvs.vcf.gz", "strelka.indels.vcf.gz")
# docs/accuracy.md explains these.
KNOWN_MISSES = {"test_giab_12", "test_giab_26"}
UNSOLVED_TROUBLES = {"egfr_l861q", "flt3_itd_amplicon"}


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


@pytest.mark.parametrize("prior", ["uniform", "learned"])
def test_the_hard_loci_hold(tmp_path, prior):
    count, misses = missed_cases(tmp_path, prior)
    assert count == 60
    assert set(misses) <= KNOWN_MISSES


def test_a_library_against_itself_makes_few_calls(tmp_path):
    assert sum(false for *_, false in split_rows(tmp_path / "run")) <= 2


def test_the_troubles_hold():
    faults = shared_script("run_troubles").run_all(SHARED / "troubles", PROGRAM)
    assert len(faults) == 28
    assert {name for name, fault in faults.items() if fault} <= UNSOLVED_TROUBLES
