import pytest

from thetascope.model.inputs.reference import Reference
from thetascope.model.reads.alignments import AlignmentFile
from thetascope.model.reads.loading import BoundedLoader

SPANS = [(0, 600)]


@pytest.fixture
def file(bam, fasta):
    with Reference(fasta) as reference, AlignmentFile(bam, reference) as opened:
        yield opened


def test_reads_that_do_not_fit_are_complete_as_far_as_is_said(file):
    starts = file.load("chr1", SPANS).reads["start"]
    reads, complete_to = BoundedLoader({"a": file, "b": file}, len(starts) // 2).load("chr1", SPANS, 1)
    assert 1 < complete_to < 600
    for batch, share in reads.values():
        assert share == 1
        assert (batch.reads["start"] < complete_to).sum() == (starts < complete_to).sum()


def test_reads_that_are_needed_but_do_not_fit_are_thinned(file):
    count = len(file.load("chr1", SPANS).reads)
    reads, complete_to = BoundedLoader({"a": file}, count // 3).load("chr1", SPANS, 600)
    assert (complete_to, reads["a"].share) == (600, 0.25)
    assert len(reads["a"].batch.reads) == pytest.approx(count / 4, rel=0.25)
