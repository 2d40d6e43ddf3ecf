import os
import struct
from pathlib import Path

import pysam
import pytest

from tests.reads.files import GENOME, load_all, write_lines
from tests.synthetic import sequence, write_bam, write_reference
from thetascope.model.errors import InputError
from thetascope.model.reads.header import read_header
from thetascope.model.reads.index import check_index

PLACED = ("a", 0, "chr1", 5, 60, "4M", "*", 0, 0, "ACGT", "*")
FAR_REACHING = ("b", 0, "chr1", 1, 60, "2M200N2M", "*", 0, 0, "ACGT", "*")
UNPLACED = ("c", 4, "*", 0, 0, "*", "*", 0, 0, "ACGT", "*")
SUMMARY_BIN = 37450


def read_checked(path, fasta):
    check_index(str(path), read_header(str(path)).index_path)
    return load_all(path, fasta)


def strip_summaries(index):
    """Leave out what the specification makes optional: each contig's summary bin, and the count of unplaced reads."""
    data, position = index.read_bytes(), 8
    kept = data[:8]
    for _ in range(struct.unpack_from("<i", data, 4)[0]):
        count, position, bins = struct.unpack_from("<i", data, position)[0], position + 4, []
        for _ in range(count):
            number, chunks = struct.unpack_from("<Ii", data, position)
            bins += [data[position : position + 8 + 16 * chunks]] * (number != SUMMARY_BIN)
            position += 8 + 16 * chunks
        end = position + 4 + 8 * struct.unpack_from("<i", data, position)[0]
        kept, position = kept + struct.pack("<i", len(bins)) + b"".join(bins) + data[position:end], end
    index.write_bytes(kept)


@pytest.mark.parametrize("index", ["bai", "csi", "bare", "two end markers"])
@pytest.mark.parametrize("lines", [[], [UNPLACED], [PLACED], [FAR_REACHING, PLACED], [PLACED, UNPLACED]])
def test_no_good_file_is_refused(tmp_path, fasta, lines, index):
    path = write_lines(tmp_path / "a.bam", lines, {"chr0": 50, "chr1": len(GENOME), "chr2": 50})
    if index == "csi":
        Path(f"{path}.bai").unlink()
        pysam.index("-c", str(path))
    elif index == "bare":
        strip_summaries(Path(f"{path}.bai"))
    elif index == "two end markers":
        path.write_bytes(path.read_bytes() + path.read_bytes()[-28:])
    assert len(read_checked(path, fasta).reads) == len(lines) - lines.count(UNPLACED)


@pytest.mark.parametrize("depth", [0, 50, 390, 2000])
def test_the_index_of_another_file_is_refused(tmp_path, bam, fasta, depth):
    other = write_bam(tmp_path / "other.bam", GENOME, sequence(GENOME, depth=depth))
    Path(f"{other}.bai").replace(f"{bam}.bai")
    with pytest.raises(InputError, match="stale"):
        read_checked(bam, fasta)


def cut_out_middle(path):
    data = path.read_bytes()
    path.write_bytes(data[: len(data) // 2] + data[len(data) // 2 + 100 :])


def zero_middle(path):
    data = path.read_bytes()
    path.write_bytes(data[: len(data) // 2] + bytes(100) + data[len(data) // 2 + 100 :])


def sort_by_name(path):
    pysam.sort("-n", "-o", f"{path}.new.bam", str(path))
    Path(f"{path}.new.bam").replace(path)


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (Path.unlink, "no such file"),
        (lambda path: path.write_bytes(b""), "not a readable BAM"),
        (lambda path: path.write_text("@SQ\tSN:chr1\tLN:600\n"), "If it is SAM"),
        (lambda path: os.truncate(path, 5000), "truncated"),
        (cut_out_middle, "samtools index"),
        (zero_middle, "damaged"),
        (sort_by_name, "sorted by name"),
        (lambda path: Path(f"{path}.bai").unlink(), "no index"),
        (lambda path: os.truncate(f"{path}.bai", 30), "samtools index"),
        (lambda path: os.truncate(f"{path}.bai", 0), "samtools index"),
    ],
)
def test_harm_is_named_and_htslib_stays_silent(bam, fasta, harm, cause, capfd):
    harm(bam)
    with pytest.raises(InputError, match=cause) as refusal:
        read_checked(bam, fasta)
    assert str(bam) in str(refusal.value)
    assert not capfd.readouterr().err


def test_another_build_is_refused(tmp_path, bam):
    with pytest.raises(InputError, match="another genome build"):
        load_all(bam, write_reference(tmp_path / "other.fa", GENOME + "A"))


def test_unsorted_reads_are_refused_even_with_an_index(tmp_path, fasta):
    with pysam.AlignmentFile(write_lines(tmp_path / "sorted.bam", [FAR_REACHING, PLACED])) as source:
        reads = list(source)
        for name, order in (("a.bam", reads), ("b.bam", reads[::-1])):
            with pysam.AlignmentFile(tmp_path / name, "wb0", template=source) as file:
                for read in order:
                    file.write(read)
    pysam.index(str(tmp_path / "a.bam"), str(tmp_path / "b.bam.bai"))
    with pytest.raises(InputError, match="not sorted"):
        read_checked(tmp_path / "b.bam", fasta)
