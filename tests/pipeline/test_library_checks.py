"""Libraries on which the FDR cannot be vouched for."""

import random
from dataclasses import replace

import pysam
import pytest

import thetascope as ts
from tests.synthetic import Read, call, other_base, random_bases, sequence, write_bam, write_reference

GENOME = random_bases(3000, 51)
LENGTH = 100


def plain_reads():
    return sequence(GENOME, (), 30, paired=False)


def with_gaps(letter, size, share):
    rng = random.Random(1)
    reads = plain_reads()
    for read in reads:
        cut = rng.randrange(20, 80)
        end = read.start + LENGTH + size
        if rng.random() < share and end <= len(GENOME):
            read.cigar = f"{cut}M{size}{letter}{LENGTH - cut}M"
            read.bases = GENOME[read.start : read.start + cut] + GENOME[read.start + cut + size : end]
    return reads


def with_substitutions(rate):
    rng = random.Random(2)
    return [
        replace(read, bases="".join(other_base(base) if rng.random() < rate else base for base in read.bases))
        for read in plain_reads()
    ]


def amplicons(flag=0):
    return [
        Read(f"{start}.{copy}", start, f"{LENGTH}M", GENOME[start : start + LENGTH], flag if copy else 0)
        for start in range(200, 2000, 80)
        for copy in range(40)
    ]


def doubts(run):
    return " ".join(notice for notice in run.manifest.notices if "vouched" in notice)


@pytest.mark.parametrize(
    ("reads", "cause"),
    [
        (lambda: with_gaps("D", 1, 0.4), "indel errors"),
        (lambda: with_gaps("N", 300, 0.2), "RNA"),
        (lambda: with_substitutions(0.04), "of its bases are wrong"),
        (lambda: [replace(read, qualities="*") for read in plain_reads()], "no base qualities"),
        (amplicons, "--preset amplicon"),
        (lambda: amplicons(flag=1024), "--preset amplicon"),
    ],
)
def test_the_cause_of_the_doubt_is_named(tmp_path, reads, cause):
    assert cause in doubts(call(tmp_path, GENOME, reads()))


def test_usual_libraries_raise_no_doubt(tmp_path, demo_run):
    deletions = [(place, place + 1, "") for place in range(100, 2900, 45)]
    assert not doubts(call(tmp_path / "true indels", GENOME, sequence(GENOME, deletions)))
    assert not doubts(call(tmp_path / "some errors", GENOME, with_substitutions(0.01)))
    assert not doubts(call(tmp_path / "amplicons", GENOME, amplicons(), preset="amplicon"))
    assert not doubts(call(tmp_path / "deep", GENOME[:400], sequence(GENOME[:400], (), 3000, paired=False)))
    assert not doubts(demo_run)


@pytest.mark.parametrize(("platform", "doubted"), [("Ion_Torrent", True), ("illumina", False), ("unknown", False)])
def test_the_header_names_the_platform(tmp_path, platform, doubted):
    plain = write_bam(tmp_path / "plain.bam", GENOME, plain_reads())
    tumor = str(tmp_path / "tumor.bam")
    pysam.addreplacerg("-r", f"@RG\tID:a\tPL:{platform}", "-o", tumor, str(plain))
    pysam.index(tumor)
    run = ts.call(reference=write_reference(tmp_path / "ref.fa", GENOME), tumor=tumor, out=tmp_path / "run")
    assert (platform in doubts(run)) == doubted
