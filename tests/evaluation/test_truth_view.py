import re

import pytest

from thetascope import sample_data
from thetascope.viewers.call.markup import Markup
from thetascope.viewers.state import ReviewState
from thetascope.viewers.truth import page


def text_of(view):
    return "".join(part.html for part in view.layout.select(Markup))


@pytest.fixture
def state(demo_run):
    return ReviewState(demo_run, truth=str(sample_data.TRUTH), fdr=0.2)


def test_long_lists_come_in_pages(state, monkeypatch):
    monkeypatch.setattr(page, "PAGE_LENGTH", 3)
    view, outcome = page.TruthView(state), state.labels.outcome(state.accepted)
    view._act("false 3")
    listed = re.findall(r'data-action="select (\d+)"', text_of(view))[:3]
    assert list(map(int, listed)) == state.labels.calls.alleles["record"][outcome.false[3:6]].tolist()


def test_a_large_truth_set_reads_the_alignments_only_on_request(state, monkeypatch):
    monkeypatch.setattr(page, "MOST_ALLELES_UNASKED", 10)
    view = page.TruthView(state)
    assert "Look at the reads" in text_of(view) and "Other" not in text_of(view)
    view._act("read")
    assert "Look at the reads" not in text_of(view) and "Other" in text_of(view)


@pytest.mark.parametrize(
    ("content", "words"),
    [("##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n", "no true"), ("", "empty")],
)
def test_an_empty_or_broken_truth_file_is_named_as_text(demo_run, tmp_path, content, words):
    (tmp_path / "<b>.vcf").write_text(content)
    shown = text_of(page.TruthView(ReviewState(demo_run, truth=str(tmp_path / "<b>.vcf"))))
    assert words in shown and "&lt;b&gt;.vcf" in shown
