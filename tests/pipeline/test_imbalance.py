"""An aneuploid tumor, from its reads to the segments, the purity and the calls."""

import numpy as np
import pytest

from tests.synthetic import call, other_base, random_bases, sequence

PURITY = 0.6
KARYOTYPES = [(1, 1), (1, 0), (2, 1), (2, 0), (1, 1)]
SEGMENT = 12_000
GENOME = random_bases(SEGMENT * len(KARYOTYPES), 13)
SNPS = range(400, len(GENOME) - 300, 600)
PRIVATE = SNPS[25:31]
LISTED = sorted(set(SNPS) - set(PRIVATE))
# In every cancer cell, so at 30% like the SNPs of the lost copy in the second segment.
SOMATIC = range(1_300, 11_000, 1_200)


def edits_at(places):
    return [(place, place + 1, other_base(GENOME[place], 2)) for place in places]


@pytest.fixture(scope="module")
def reads():
    haplotypes = [edits_at(SNPS[::2]), edits_at(SNPS[1::2])]
    tumor = []
    normal = []
    for copy, edits in enumerate(haplotypes):
        normal += sequence(GENOME, edits, 20, seed=copy)
        tumor += sequence(GENOME, edits, 100 * (1 - PURITY), seed=2 + copy)
        for number in range(2):
            acquired = edits_at(SOMATIC) if copy == 0 else []
            whole = sequence(GENOME, edits + acquired, 100 * PURITY, seed=4 + 2 * copy + number)
            tumor += [read for read in whole if KARYOTYPES[min(read.start, read.mate_start) // SEGMENT][copy] > number]
    return {"tumor": tumor, "normal": normal}


@pytest.fixture(scope="module", params=[("tumor", "normal"), ("tumor",)], ids=["pair", "alone"])
def run(request, reads, tmp_path_factory):
    samples = {name: reads[name] for name in request.param}
    folder = tmp_path_factory.mktemp("aneuploid")
    lines = ["##fileformat=VCFv4.2", "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"]
    lines += [f"chr1\t{end}\t.\t{GENOME[start]}\t{alt}\t.\t.\tAF=0.2" for start, end, alt in edits_at(LISTED)]
    (folder / "population.vcf").write_text("\n".join(lines) + "\n")
    return call(folder, GENOME, **samples, purity="auto", population_af=folder / "population.vcf")


def test_the_segments_are_stored_and_give_the_purity(run):
    segments = run.manifest.learned["imbalance"]["segments"]
    assert segments["start"] == pytest.approx(np.arange(5) * SEGMENT + 400, abs=1_300)
    assert segments["imbalance"] == pytest.approx([0, 0.214, 0.115, 0.3, 0], abs=0.03)
    estimate = run.manifest.learned["purity"]
    assert estimate["low"] <= PURITY <= estimate["high"]
    assert run.manifest.purity == pytest.approx(PURITY, abs=0.05)


def test_a_lost_copy_is_flagged_although_its_snps_stay_under_nine_tenths(run):
    snps = run.calls[(run.calls.pos - 1).isin(SNPS)]
    assert snps.groupby(snps.pos // SEGMENT).loh.mean().tolist() == pytest.approx([0, 1, 0, 1, 0], abs=0.2)


def test_the_somatic_variants_are_told_from_the_snps_that_show_as_often(run):
    by_place = run.calls.set_index(run.calls.pos - 1).prob_somatic_tumor
    assert by_place[list(SOMATIC)].median() > 0.5
    assert by_place[list(PRIVATE)].median() < 0.5
