"""Rearrangements, larger events and linked variants in words."""

import pytest

from tests.store.made_up import SCENARIO, make_run, scored
from thetascope.model.inspection.changes import change_of, larger_event, shape_of
from thetascope.model.inspection.phase import phase_sentence
from thetascope.model.inspection.wording import cautions_of
from thetascope.viewers.workbench.labels import change_label


@pytest.mark.parametrize(
    ("alt", "change", "label", "shape"),
    [
        (
            "A[chr2:1234[",
            "translocation to chr2:1,234",
            "to chr2:1,234",
            "It joins chr1 up to 50 to chr2 from 1,234, on the same strand.",
        ),
        (
            "]HLA-A*01:01:7]GGA",
            "translocation to HLA-A*01:01:7",
            "to HLA-A*01:01:7",
            "It joins chr1 from 50 to HLA-A*01:01 up to 7, on the same strand, with 2 bp between them.",
        ),
        (
            "A]chr1:900]",
            "inverted join to chr1:900",
            "to chr1:900",
            "It joins chr1 up to 50 to chr1 up to 900, on opposite strands.",
        ),
        ("A.", "single breakend", "breakend", "It joins chr1 up to 50 to sequence that cannot be placed."),
        (
            ".CCTA",
            "single breakend",
            "breakend",
            "It joins chr1 from 50 to sequence that cannot be placed. Its first 3 bp are known.",
        ),
    ],
)
def test_a_breakend_is_named_and_explained(alt, change, label, shape):
    row = scored(50, type="BND", alt=alt, length=0)
    assert (change_of(row), change_label(row), shape_of(row)) == (change, label, shape)


def test_inversions_and_open_insertions_are_named_and_explained():
    inversion = scored(50, type="INV", alt="<INV>", end=2350, length=2300)
    assert (change_of(inversion), change_label(inversion)) == ("2,300 bp inversion", "2,300 bp inv")
    assert "51 to 2,350" in shape_of(inversion)
    insertion = scored(50, type="INS", alt="<INS>", length=0)
    assert (change_of(insertion), change_label(insertion)) == ("insertion of unknown length", "long ins")
    assert "middle is unknown" in shape_of(insertion)
    assert shape_of(scored(50, type="INS", alt="AC", length=1)) == ""


def test_a_guessed_breakpoint_is_a_caution():
    (caution,) = cautions_of(scored(50, uncertainty=61), SCENARIO)
    assert "guessed" in caution and "61 bp" in caution


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("AC>GT", "AC>GT"),
        ("AGGAATTAAGAGAAGC>A", "the 15 bp deletion"),
        ("A>AGGAATTAAG", "the 9 bp insertion"),
        ("GGAATTAAGAGAAGC>TTC", "the replacement of 15 bp by 3 bp"),
        ("A><INV>", "the inversion"),
    ],
)
def test_any_larger_event_is_named_briefly(change, words):
    assert larger_event(f"chr1:1200:{change}") == f"{words} at chr1:1,200"


def test_the_nearest_linked_variants_are_named_by_their_copy(tmp_path):
    copies = {100: 1, 130: 2, 150: 1, 160: 1, 400: 2}
    rows = [scored(pos, phase_set=100, phase_copy=copy) for pos, copy in copies.items()]
    rows[1] = scored(130, event="germline_het", phase_set=100, phase_copy=2)
    rows += [scored(500), scored(510), scored(150, contig="chr2", phase_set=100, phase_copy=1)]
    run = make_run(tmp_path / "run", rows, contigs={"chr1": 1000, "chr2": 1000})
    assert phase_sentence(run, 2, run.row(2)) == (
        "On the same copy as A>C at chr1:160 (somatic) and A>C at chr1:100 (somatic); "
        "on the other copy from A>C at chr1:130 (germline, heterozygous); linked with 1 more."
    )
    assert [phase_sentence(run, index, run.row(index)) for index in (5, 7)] == ["", ""]
