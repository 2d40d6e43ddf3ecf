import gzip
import os
import pickle

import pysam
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.inputs.genome import CONTIGS, FIRST, fasta_text
from thetascope.model.errors import InputError
from thetascope.model.inputs.contigs import check_lengths, match_contigs
from thetascope.model.inputs.reference import Reference


@given(st.lists(st.tuples(st.sampled_from(list(CONTIGS)), st.integers(-9, 4100), st.integers(0, 5000))))
def test_fetch_gives_plain_bases_clipped_to_the_contig(reference, queries):
    for contig, start, end in queries:
        assert reference.fetch(contig, start, end) == CONTIGS[contig].upper().replace("R", "N")[max(start, 0) : end]


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("writable", [False, True])
def test_a_missing_index_is_built(tmp_path, monkeypatch, compressed, writable):
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: tmp_path / "cache")
    monkeypatch.setattr(os, "access", lambda path, mode: writable)
    path = tmp_path / "ref.fa"
    path.write_bytes(fasta_text().replace("\n", "\r\n").encode())
    if compressed:
        pysam.tabix_compress(str(path), str(path := tmp_path / "ref.fa.gz"))
    with Reference(path) as reference:
        assert reference.lengths == {name: len(bases) for name, bases in CONTIGS.items()}
        assert pickle.loads(pickle.dumps(reference)).fetch("chr2", 0, 4) == "TTGA"
        assert (reference.index_path == f"{path}.fai") == writable
    assert any(tmp_path.glob("ref.*i")) == writable


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "does not begin with '>'"),
        (b"chr1\t5\n", "does not begin with '>'"),
        (gzip.compress(b">a\nACGT\n", mtime=0), "use bgzip"),
        (b">a\nAC\nACGT\nA\n", "uneven length"),
    ],
)
def test_what_is_no_usable_fasta_is_refused(tmp_path, content, cause):
    (tmp_path / "ref.fa").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        Reference(tmp_path / "ref.fa")


@pytest.mark.parametrize(
    "changed", [fasta_text()[:-5], fasta_text().replace(">chr1", ">chr1 new"), fasta_text() + ">b\nA\n"]
)
def test_an_index_of_an_earlier_file_is_refused(tmp_path, changed):
    path = tmp_path / "ref.fa"
    path.write_text(fasta_text())
    Reference(path).close()
    path.write_text(changed)
    with pytest.raises(InputError, match="does not fit its index"):
        Reference(path)


def test_contig_names_are_matched_with_one_notice(reference, caplog):
    caplog.set_level("INFO")
    assert match_contigs(["1", "MT", "chr2", "2", "7"], reference, "a.bam") == {
        "1": "chr1",
        "MT": "chrM",
        "chr2": "chr2",
    }
    assert len(caplog.messages) == 1


def test_other_lengths_mean_another_build(reference):
    check_lengths({"1": len(FIRST), "unplaced": 5}, reference, "a.bam")
    with pytest.raises(InputError, match=r"a\.bam belongs to another genome build.*'MT' has 11 bases"):
        check_lengths({"1": len(FIRST), "MT": 11}, reference, "a.bam")
