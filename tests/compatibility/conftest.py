import shutil

import pytest

import thetascope as ts
from tests.compatibility.program import PAIR, REGION, STORED_RUN, write_vcf
from thetascope import sample_data


@pytest.fixture(scope="session")
def runs(demo_run, tmp_path_factory):
    """The pair, each sample alone, and a run with symbolic, unscored, listed and thinned alleles."""
    folder = tmp_path_factory.mktemp("runs")
    listed = {"reference": sample_data.REFERENCE, "candidates": [sample_data.CANDIDATES], "threads": 1}
    listed["regions"] = "chr1:4000-34000"
    odd_candidates = write_vcf(
        folder / "odd.vcf",
        "chr1 5000 clonal_snv C A . . GENE=ONE",
        "chr1 5000 twin C A . . .",
        "chr1 12000 long_deletion A <DEL> . . END=14000",
        "chr1 12000 long_duplication A <DUP> . . END=15000",
        "chr1 19000 breakend G G[chr2:100[ . . .",
        "chr1 19000 inversion G <INV> . . END=19500",
        "chr1 19000 unoriented G <TRA> . . CHR2=chr2;END=100",
        "chr1 19000 copy_number G <CNV> . . END=19500",
        "chr1 19000 no_length G <DEL> . . .",
        "chr1 19000 dispersed G <DUP:DISPERSED> . . END=19500",
        "chr1 19000 ambiguous G GNT . . .",
        f"chr1 19000 too_long G G{'AC' * 50_001} . . .",
        "chr1 19000 outside G <DEL> . . END=70000",
        "chr1 19000 mismatch T A . . .",
        "chr9 100 unknown A C . . .",
    )
    population = write_vcf(folder / "population.vcf", "chr1 5000 . C A . . AF=0.25")
    odd = {"candidates": [odd_candidates], "population_af": population, "max_depth": 20, "threads": 1}
    return {
        "pair": demo_run,
        "tumor": ts.call(tumor=sample_data.TUMOR, purity=0.75, out=folder / "tumor", **listed),
        "normal": ts.call(normal=sample_data.NORMAL, out=folder / "normal", **listed),
        "odd": ts.call(**PAIR, **odd, out=folder / "odd"),
        "discovered": ts.call(**PAIR, regions=REGION, purity=0.75, threads=1, out=folder / "discovered"),
    }


@pytest.fixture
def reviewed_run(tmp_path):
    return ts.open_run(shutil.copytree(STORED_RUN, tmp_path / "reviewed"))
