"""Reads for which the reference has no bases."""

import re

import pysam
import pytest

import thetascope as ts
from tests.reads.files import write_lines
from tests.synthetic import call, random_bases, sequence, write_reference

GENOME = random_bases(6000, 61)
GAP = range(1500, 2500)
MASKED = GENOME[: GAP.start] + "N" * len(GAP) + GENOME[GAP.stop :]


def notices(run):
    return " ".join(run.manifest.notices)


@pytest.mark.usefixtures("small_pieces")
def test_reads_on_n_are_counted_once_across_pieces(tmp_path):
    reads = sequence(GENOME)
    on_gap = sum(read.start + 50 in GAP for read in reads)
    expected = f"{on_gap} reads ({on_gap / len(reads):.0%}) that lie on N"
    assert expected in notices(call(tmp_path / "all", MASKED, normal=reads))
    assert not notices(call(tmp_path / "elsewhere", MASKED, normal=reads, regions="chr1:1-1000,chr1:3000-"))


def test_reads_that_hang_over_a_gap_or_cross_a_few_n_are_usual(tmp_path):
    reads = [read for read in sequence(GENOME, paired=False) if read.start + 50 not in GAP]
    assert not notices(call(tmp_path, MASKED[:4000] + "N" * 10 + MASKED[4010:], normal=reads))


@pytest.mark.parametrize(
    ("ending", "on_other", "expected"),
    [
        ("bam", 100, r"100 reads \(25%\) on contigs .* lacks: 'other'\."),
        ("cram", 100, r"reads \(about \d+% of the file\) on contigs .* lacks: 'other'\."),
        ("bam", 0, "^$"),
        ("cram", 0, "^$"),
    ],
)
def test_contigs_that_the_reference_lacks_matter_if_they_have_reads(tmp_path, ending, on_other, expected):
    lines = [
        (f"{contig}.{start}", 0, contig, start + 1, 60, "100M", "*", 0, 0, GENOME[start : start + 100], "I" * 100)
        for contig, count in {"chr1": 300, "other": on_other}.items()
        for start in range(0, 10 * count, 10)
    ]
    path = write_lines(tmp_path / "reads.bam", lines, dict.fromkeys(["chr1", "empty", "other"], len(GENOME)))
    if ending == "cram":
        cram = tmp_path / "reads.cram"
        pysam.view("-O", "cram,no_ref", "-o", str(cram), str(path), catch_stdout=False)
        pysam.index(str(cram))
        path = cram
    run = ts.call(reference=write_reference(tmp_path / "ref.fa", GENOME), normal=path, out=tmp_path / "run")
    assert re.search(expected, notices(run))
