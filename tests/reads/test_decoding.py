import re

import numpy as np
import pysam
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.reads.files import GENOME, load_all, odd_lines, write_lines
from thetascope.model.inputs.reference import Reference
from thetascope.model.reads import alignments


def line(name, flag, position, mate=0, size=0, *tags):
    return name, flag, "chr1", position, 60, "4M", "=" if mate else "*", mate, size, "ACGT", "IIII", *tags


@given(st.lists(odd_lines(), max_size=12))
def test_the_decoder_agrees_with_pysam(tmp_path_factory, fasta, lines):
    path = write_lines(tmp_path_factory.mktemp("odd") / "reads.bam", lines)
    batch = load_all(path, fasta)
    with pysam.AlignmentFile(path) as file:
        records = list(file)
    assert len(batch.reads) == len(records)
    for row, (read, record) in enumerate(zip(batch.reads, records, strict=True)):
        assert batch.name(row) == record.query_name
        assert (read["start"], read["mapq"]) == (record.reference_start, record.mapping_quality)
        if record.is_unmapped:
            continue
        assert read["flag"] == record.flag
        assert batch.cigar(row) == [(0 if code > 6 else code, size) for code, size in record.cigartuples]
        if record.flag & 0xF00 or not record.query_sequence:
            assert read["excluded"]
        if read["excluded"]:
            continue
        assert read["end"] == record.reference_end
        places = record.get_reference_positions(full_length=True)
        expected = "".join(
            base if base != "=" else "N" if place is None else GENOME[place : place + 1] or "N"
            for base, place in zip(record.query_sequence, places, strict=False)
        )
        if "P" not in record.cigarstring:
            assert batch.sequence(row) == re.sub("[^ACGT]", "N", expected)
        qualities = record.query_qualities or [20] * read["length"]
        assert batch.base_qualities(row).tolist() == [min(quality, 63) for quality in qualities]


def test_read_groups_find_their_library(tmp_path, fasta):
    groups = "@RG\tID:a\tLB:x\tSM:s\n@RG\tID:b\tLB:y\tSM:s\n@RG\tID:c\tLB:x\tSM:s\n"
    lines = [line(name, 0, 5, 0, 0, f"RG:Z:{name}") for name in "abcd"] + [line("e", 0, 5)]
    batch = load_all(write_lines(tmp_path / "a.bam", lines, extra_header=groups), fasta)
    assert batch.reads["library"].tolist() == [0, 1, 0, 0, 0]


def test_two_first_reads_of_one_name_are_no_pair(tmp_path, fasta):
    lines = [line("a", 99, 5, 50), line("a", 99, 9, 90), line("a", 147, 50, 5), line("a", 147, 90, 9)]
    assert load_all(write_lines(tmp_path / "a.bam", lines), fasta).reads["mate"].tolist() == [2, 3, 0, 1]


def test_reads_without_names_are_paired_and_sampled(tmp_path, fasta):
    lines = [line("*", 99, 5, 90, 89), line("*", 99, 9, 50, 45), line("*", 147, 50, 9, -45), line("*", 147, 90, 5, -89)]
    assert load_all(write_lines(tmp_path / "a.bam", lines), fasta).reads["mate"].tolist() == [3, 2, 1, 0]
    single = write_lines(tmp_path / "b.bam", [line("*", 0, 5)] * 2000)
    assert len(load_all(single, fasta, share=0.25).reads) == pytest.approx(500, abs=70)


def test_a_sample_keeps_whole_fragments_and_nests(bam, fasta):
    everything, half, quarter = (load_all(bam, fasta, share=share).reads for share in (1, 0.5, 0.25))
    assert len(half) == pytest.approx(len(everything) / 2, rel=0.1)
    assert (half["mate"] >= 0).all()
    assert set(quarter["name_hash"]) < set(half["name_hash"])


def test_neither_growing_the_batch_nor_cutting_the_span_changes_the_reads(bam, fasta, monkeypatch):
    whole = load_all(bam, fasta)
    monkeypatch.setattr(alignments, "RESERVED_READS", 1)
    with Reference(fasta) as reference, alignments.AlignmentFile(bam, reference) as file:
        cut = file.load("chr1", [(-5, 200), (210, 220), (230, 9999)])
    assert all(np.array_equal(one, other) for one, other in zip(whole, cut, strict=True))


def test_a_header_in_a_legacy_encoding_is_read(tmp_path, fasta):
    text = f"@SQ\tSN:chr1\tLN:{len(GENOME)}\n@RG\tID:a\tSM:José\n".encode("latin-1")
    sizes = [number.to_bytes(4, "little") for number in (len(text), 1, 5, len(GENOME))]
    with pysam.BGZFile(str(tmp_path / "a.bam"), "wb") as file:
        file.write(b"BAM\1" + sizes[0] + text + sizes[1] + sizes[2] + b"chr1\0" + sizes[3])
    pysam.index(str(tmp_path / "a.bam"))
    with Reference(fasta) as reference, alignments.AlignmentFile(tmp_path / "a.bam", reference) as file:
        assert file.sample_names == ["Jos\ufffd"]


@given(st.lists(odd_lines(), max_size=12), st.lists(st.tuples(st.integers(0, 700), st.integers(1, 60)), max_size=4))
def test_spans_give_the_reads_that_overlap_them_once(tmp_path_factory, fasta, lines, places):
    lines = [(f"r{number}", *rest) for number, (_, *rest) in enumerate(lines)]
    path, spans = write_lines(tmp_path_factory.mktemp("odd") / "a.bam", lines), [(at, at + size) for at, size in places]
    with pysam.AlignmentFile(path) as file:
        expected = {read.query_name for span in spans for read in file.fetch("chr1", *span)}
    with Reference(fasta) as reference, alignments.AlignmentFile(path, reference) as file:
        batch = file.load("chr1", spans)
    assert sorted(map(batch.name, range(len(batch.reads)))) == sorted(expected)
