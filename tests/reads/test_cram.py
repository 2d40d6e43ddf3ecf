import os
import select
import socket

import numpy as np
import pysam
import pytest

from tests.reads.files import GENOME, load_all
from tests.synthetic import random_bases, write_reference
from thetascope.model.errors import InputError
from thetascope.model.reads.index import check_index


@pytest.fixture
def server(monkeypatch, tmp_path):
    """A loopback port that stands for a server of references. Nothing may connect to it."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        monkeypatch.setenv("REF_PATH", f"{address}/%s")
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
        yield address
        assert not select.select([listener], [], [], 0)[0]


@pytest.fixture
def cram(tmp_path, bam, fasta, server):
    path = tmp_path / "reads.cram"
    with pysam.AlignmentFile(bam) as source:
        header = {"SQ": [{"SN": "chr1", "LN": len(GENOME), "UR": f"{server}/ref.fa"}]}
        with pysam.AlignmentFile(path, "wc", header=header, reference_filename=str(fasta)) as file:
            for read in source:
                file.write(read)
    # Writing may have named the FASTA instead of the server.
    text = pysam.view("-H", "--no-PG", str(path)).replace(str(fasta), f"{server}/ref.fa")
    (tmp_path / "header.sam").write_text(text)
    pysam.reheader("-P", "-i", str(tmp_path / "header.sam"), str(path), catch_stdout=False)
    pysam.index(str(path))
    return path


@pytest.mark.parametrize("contig", ["chr1", "1"])
@pytest.mark.parametrize("compressed", [False, True])
def test_cram_equals_bam(tmp_path, bam, cram, contig, compressed, capfd, caplog):
    fasta = write_reference(tmp_path / "own.fa", GENOME.lower(), contig)
    if compressed:
        pysam.tabix_compress(str(fasta), str(fasta := tmp_path / "own.fa.gz"))
    expected, found = load_all(bam, fasta, contig), load_all(cram, fasta, contig)
    assert len(found.reads) > 1000
    assert all(np.array_equal(one, other) for one, other in zip(expected, found, strict=True))
    check_index(str(cram), f"{cram}.crai")
    assert not capfd.readouterr().err
    assert "stale" not in caplog.text


def test_a_wrong_reference_is_refused(tmp_path, cram):
    with pytest.raises(InputError, match="made with a reference other than"):
        load_all(cram, write_reference(tmp_path / "wrong.fa", random_bases(len(GENOME), 99)))


def test_a_truncated_cram_is_refused(cram, fasta):
    os.truncate(cram, cram.stat().st_size - 38)
    with pytest.raises(InputError, match="truncated"):
        load_all(cram, fasta)


def test_an_index_of_a_shorter_cram_is_reported(cram, caplog):
    cram.write_bytes(cram.read_bytes() * 2)
    check_index(str(cram), f"{cram}.crai")
    assert "stale" in caplog.text
