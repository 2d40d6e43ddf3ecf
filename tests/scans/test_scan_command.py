import random

import numpy as np
import pysam
import pytest

from tests.shared_data import SHARED, needs_shared
from thetascope import sample_data
from thetascope.app.cli import main
from thetascope.model.candidates.collect import collect_candidates
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.regions import Region
from thetascope.model.reads.alignments import AlignmentFile
from thetascope.model.reads.pileup import NO_FLOORS
from thetascope.model.scans import haarz, pieces

METHODS = ["haarz", "snvsniffer"]
PAIR = ["--reference", sample_data.REFERENCE, "--tumor", sample_data.TUMOR, "--normal", sample_data.NORMAL]
GENOME = "".join(random.Random(3).choices("ACGT", k=400))


def scan(method, out, *inputs):
    assert main(["scan", "--method", method, *map(str, inputs), "-o", str(out)]) == 0
    return list(pysam.VariantFile(out))


def snvs(records):
    return {(record.pos, record.alts[0]) for record in records if len(record.ref + record.alts[0]) == 2}


def changed(start, end, *sites):
    return "".join("CGTA"["ACGT".index(GENOME[at])] if at in sites else GENOME[at] for at in range(start, end))


@pytest.fixture
def write_reads(tmp_path):
    """write_reads([(start, CIGAR, bases, flag), ...]) -> the options that name them and their reference."""

    def write(reads, tags=()):
        (tmp_path / "ref.fa").write_text(f">c\n{GENOME}\n")
        header = pysam.AlignmentHeader.from_references(["c"], [len(GENOME)])
        with pysam.AlignmentFile(tmp_path / "reads.bam", "wb", header=header) as file:
            for number, (start, cigar, bases, flag) in enumerate(sorted(reads)):
                fields = [f"r{number}", flag, "c", start + 1, 60, cigar, "*", 0, 0, bases, "I" * len(bases), *tags]
                file.write(pysam.AlignedSegment.fromstring("\t".join(map(str, fields)), header))
        pysam.index(str(tmp_path / "reads.bam"))
        return ["--reference", tmp_path / "ref.fa", "--normal", tmp_path / "reads.bam"]

    return write


@needs_shared
@pytest.mark.parametrize(("method", "least_recall"), [("snvsniffer", 0.95), ("haarz", 0.9)])
def test_germline_snvs_of_na12878(method, least_recall, tmp_path):
    pair = SHARED / "pairs" / "na12878_halves"
    found = snvs(scan(method, tmp_path / "o.vcf", "--reference", pair / "ref.fa.gz", "--normal", pair / "normal.bam"))
    true = snvs(pysam.VariantFile(pair / "germline.vcf"))
    assert len(found & true) >= least_recall * len(true) > 150
    assert len(found & true) >= 0.8 * len(found)


@pytest.mark.parametrize(("method", "name"), [("haarz", "o.vcf.gz"), ("snvsniffer", "o.bcf")])
def test_pair_gives_sorted_candidates_and_passes_the_somatic_ones(method, name, tmp_path):
    records = scan(method, tmp_path / name, *PAIR)
    truth = list(pysam.VariantFile(sample_data.TRUTH))
    passing = snvs(record for record in records if "PASS" in record.filter)
    clonal = snvs(record for record in truth if record.info["THETA"] >= 0.5)

    assert len(passing & clonal) >= 0.8 * len(clonal) > 0
    assert len(passing & snvs(truth)) >= 0.7 * len(passing)
    assert all(("PASS" in record.filter) == (record.info["STATUS"] == "Somatic") for record in records)
    assert "Germline" in {record.info["STATUS"] for record in records}
    places = [(record.rid, record.pos) for record in records]
    assert places == sorted(places)
    with Reference(sample_data.REFERENCE) as reference:
        assert collect_candidates([tmp_path / name], reference).tally[name]["scorable"] == len(records)


@pytest.mark.parametrize("method", METHODS)
def test_result_does_not_depend_on_the_pieces(method, tmp_path, monkeypatch):
    whole = scan(method, tmp_path / "whole.vcf", *PAIR, "--regions", "chr2:1-20000")
    monkeypatch.setattr(pieces, "PIECE_LENGTH", 7_001)
    monkeypatch.setattr(pieces, "MOST_READS", 700)
    cut = scan(method, tmp_path / "cut.vcf", *PAIR, "--regions", "chr2:1-20000")
    assert list(map(str, cut)) == list(map(str, whole)) != []


def test_too_deep_a_place_is_sampled(write_reads, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(pieces, "MOST_READS", 100)
    reads = [(0, "50M", changed(0, 50, 0), 0), (0, "50M", GENOME[:50], 0)] * 150
    (record,) = scan("snvsniffer", tmp_path / "o.vcf", *write_reads(reads))
    assert (record.pos, record.samples["normal"]["GT"]) == (1, (0, 1))
    assert 30 < record.samples["normal"]["DP"] < 100
    assert "a sample of its fragments" in capsys.readouterr().err


def test_indels_and_a_site_with_two_new_bases(write_reads, tmp_path):
    one, other = (base for base in "ACGT" if base not in (GENOME[399], changed(399, 400, 399)))
    reads = [(10, "20M5I20M", GENOME[10:30] + each + GENOME[30:50], 0) for each in ("TCGTA", "AAGTA", "ACGTT") * 2]
    reads += [(100, "3S20M7D20M", "TTT" + GENOME[100:120] + GENOME[127:147], 16)] * 6
    reads += [(200, "40M", changed(200, 240, 220), 1024)] * 9
    reads += [(360, "40M", GENOME[360:399] + base, 0) for base in (one, other) * 5]

    records = scan("snvsniffer", tmp_path / "o.vcf", *write_reads(reads))

    assert [(record.pos, *record.alleles) for record in records] == [
        (30, GENOME[29], GENOME[29] + "ACGTA"),
        (120, GENOME[119:127], GENOME[119]),
        (400, GENOME[399], one),
        (400, GENOME[399], other),
    ]


def test_characteristics_of_a_base(write_reads):
    bases = "GG" + changed(100, 110, 102) + changed(113, 121, 115)
    _, fasta, _, bam = write_reads([(100, "2S10M3D8M", bases, 0), (100, "2S10M3D8M", bases, 16)], tags=["NH:i:3"])
    with Reference(fasta) as reference, AlignmentFile(bam, reference) as file:
        source = pieces.Pieces(reference, {"normal": file}, [Region("c", 101, 105)])
        (piece,) = source.load(source.regions[0], NO_FLOORS, count_hits=True)
        sites, found, rates = haarz.characterize(source, piece, "normal")
    assert (sites.tolist(), rates.tolist()) == ([1], [1])
    assert np.array(found[2:]).tolist() == [[40, 40], [5 / 20, 16 / 20], [3, 3], [3, 3]]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("reads", [[], [(5, "30M", GENOME[5:35], 0)], [(390, "20M", "N" * 20, 0)]])
def test_nothing_to_find(method, reads, write_reads, tmp_path):
    assert scan(method, tmp_path / "o.bcf", *write_reads(reads)) == []


@pytest.mark.parametrize(
    ("inputs", "out", "words"),
    [(PAIR[:2], "o.vcf", "no reads were given"), (PAIR, "o.txt", "no ending"), (PAIR, "none/o.vcf", "does not exist")],
)
def test_refusals(inputs, out, words, tmp_path, capsys):
    assert main(["scan", "--method", "haarz", *map(str, inputs), "-o", str(tmp_path / out)]) > 0
    assert words in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
