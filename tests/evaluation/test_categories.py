import pysam
import pytest

from tests.handmade import GENOME, write_genome
from thetascope.model.candidates.allele import Allele
from thetascope.model.evaluation import sites
from thetascope.model.evaluation.categories import categories_of
from thetascope.model.evaluation.sites import SiteCounts, inspect_sites
from thetascope.model.inputs.reference import Reference
from thetascope.model.reads.alignments import AlignmentFile

PLAIN = SiteCounts(depth=25, well_mapped_depth=25, support=5, best_mapq=31, nearby_snvs=4, nearby_indels=0)


@pytest.mark.parametrize(
    ("tumor", "normal", "expected"),
    [
        ({}, {}, "other"),
        ({"depth": 200}, {}, "other"),
        ({"depth": 201}, {}, "high_coverage"),
        ({"depth": 24, "support": 0}, {}, "low_coverage"),
        ({"support": 0, "best_mapq": 0}, {}, "low_support"),
        ({"best_mapq": 30}, {}, "low_quality"),
        ({"nearby_snvs": 5}, {}, "variable_region"),
        ({"nearby_indels": 1}, {"support": 1}, "variable_region sequencing_error_in_normal"),
        ({}, {"support": 12}, "in_normal"),
        ({}, {"well_mapped_depth": 24}, "low_quality_in_normal"),
        ({}, {"depth": 24, "well_mapped_depth": 3}, "low_coverage_in_normal"),
    ],
)
def test_the_papers_limits(tumor, normal, expected):
    normal_site = PLAIN._replace(**{"support": 0, **normal})
    assert categories_of(PLAIN._replace(**tumor), normal_site, missed=True) == expected.split()


def test_what_hides_a_variant_does_not_explain_a_false_call():
    assert categories_of(PLAIN._replace(support=1), PLAIN._replace(support=1), missed=False) == ["other"]


@pytest.mark.parametrize("most_reads", [5, 1000])
def test_what_the_reads_show(most_reads, tmp_path, monkeypatch):
    monkeypatch.setattr(sites, "MOST_READS", most_reads)
    reads = [("40M", GENOME[80:100] + "T" + GENOME[101:120], 20)] * 3
    reads += [("25M2D15M", GENOME[80:105] + GENOME[107:122], 60)] * 4
    reads += [("40M9S", GENOME[80:120] + GENOME[420:429], 40)]
    with pysam.AlignmentFile(tmp_path / "r.bam", "wb", reference_names=["chr1"], reference_lengths=[2000]) as file:
        for number, (cigar, bases, mapq) in enumerate(reads):
            line = f"r{number} 0 chr1 81 {mapq} {cigar} * 0 0 {bases} *".replace(" ", "\t")
            file.write(pysam.AlignedSegment.fromstring(line, file.header))
    pysam.index(str(tmp_path / "r.bam"))
    alleles = [(100, 101, "T"), (101, 103, ""), (120, 420, ""), (1999, 2000, "A")]

    with Reference(write_genome(tmp_path)) as reference, AlignmentFile(tmp_path / "r.bam", reference) as file:
        found = inspect_sites(file, [Allele("chr1", *allele) for allele in alleles])

    assert found == [
        SiteCounts(8, 5, 3, 20, 0, 1),
        SiteCounts(8, 5, 4, 60, 1, 0),
        SiteCounts(8, 5, 1, 40, 0, 0),
        SiteCounts(0, 0, 0, 0, 0, 0),
    ]
