"""Records that are one rearrangement make one call, and neighbours that are not leave it alone."""

import pytest

from tests.pipeline.test_rearrangements import (
    DEPTH,
    ELEMENT,
    GENOME,
    HEAD,
    NORMAL,
    SIZE,
    TRANSLOCATED,
    TRANSLOCATION,
    assert_is_at,
    exported,
    fetch,
    inverted,
    only_call,
    tumor_with,
)
from tests.rearranged import BACKWARD, Stretch, call, sequence, unchanged


def translocation(name, off=0):
    return f"chr1 {2000 + off} {name} N N[chr2:{3001 + off}[ . . ."


def inversion(name, off=0):
    return f"chr1 {2000 + off} {name} N <INV> . . END={4000 - off}"


@pytest.mark.parametrize("off", [-20, -2, 20])
@pytest.mark.parametrize("discover", [False, True], ids=["both listed", "the right one discovered"])
def test_of_two_near_spellings_the_reads_choose(tmp_path, off, discover):
    records = [translocation("wrong", off), translocation("right")][: 2 - discover]
    run = call(tmp_path, GENOME, tumor_with(TRANSLOCATION), NORMAL, records, discover=discover)
    _, row = only_call(run)
    assert_is_at(row, TRANSLOCATED)
    assert "wrong" in row.id.split(";")
    assert len(run.calls) == len(exported(run)) == 2


@pytest.mark.parametrize("off", [-20, 20])
def test_of_two_near_inversions_the_reads_choose(tmp_path, off):
    run = call(
        tmp_path, GENOME, tumor_with(inverted(2000, 4000)), NORMAL, [inversion("wrong", off), inversion("right")]
    )
    _, row = only_call(run)
    assert (row.pos, row.id) == (pytest.approx(2000, abs=3), "right;wrong")


@pytest.mark.parametrize("off", [-40, 40, 90])
@pytest.mark.parametrize(("pieces", "record"), [(TRANSLOCATION, translocation), (inverted(2000, 4000), inversion)])
def test_a_spelling_farther_off_keeps_its_row_and_names_the_right_one(tmp_path, pieces, record, off):
    run = call(tmp_path, GENOME, tumor_with(pieces), NORMAL, [record("wrong", off), record("right")])
    _, right = only_call(run)
    (wrong,) = run.calls[run.calls.id == "wrong"].itertuples()
    assert right.id == "right"
    assert (wrong.unscored, wrong.part_of) == ("SameEvent", f"chr1:{right.pos}:{right.ref}>{right.alt}")


@pytest.mark.parametrize(("first", "second"), [(2000, 3100), (2060, 3060)])
def test_two_true_junctions_that_the_same_pairs_fit_are_two_calls(tmp_path, first, second):
    other = sequence(GENOME, [Stretch("chr1", 0, first), Stretch("chr2", second, SIZE)], DEPTH, "other")
    assert len(call(tmp_path, GENOME, tumor_with(TRANSLOCATION) + other, NORMAL).accepted()) == 2


def test_two_inversions_side_by_side_on_one_copy_are_two_calls(tmp_path):
    first, second = (Stretch("chr1", start, start + 120, BACKWARD) for start in (2000, 2200))
    tumor = tumor_with([HEAD, first, Stretch("chr1", 2120, 2200), second, Stretch("chr1", 2320, SIZE)])
    records = ["chr1 2000 a N <INV> . . END=2120", "chr1 2200 b N <INV> . . END=2320"]
    assert call(tmp_path, GENOME, tumor, NORMAL, records).accepted().id.tolist() == ["a", "b"]


@pytest.mark.parametrize(("leaves", "resumes"), [(2000, 2200), (2200, 2000)], ids=["deletion", "duplication"])
@pytest.mark.parametrize("side", ["left", "right"])
def test_a_single_breakend_of_a_short_jump_is_no_second_call(tmp_path, leaves, resumes, side):
    records = {
        "left": f"chr1 {leaves} single N N{fetch('chr1', resumes, resumes + 50)}. . . .",
        "right": f"chr1 {resumes + 1} single N .{fetch('chr1', leaves - 50, leaves)}N . . .",
    }
    tumor = tumor_with([Stretch("chr1", 0, leaves), Stretch("chr1", resumes, SIZE)])
    run = call(tmp_path, GENOME, tumor, NORMAL, [records[side]], discover=True)
    assert only_call(run)[1].length == 200
    assert run.calls.unscored[run.calls.id == "single"].tolist() == ["SameEvent"]


@pytest.mark.parametrize("rest", [TRANSLOCATION[1], Stretch("chr1", 4000, SIZE)], ids=["junction", "deletion"])
@pytest.mark.parametrize("new", [ELEMENT[:40], fetch("chr1", 1920, 1960)], ids=["foreign", "doubled"])
def test_an_inherited_insertion_nearby_does_not_hide_a_junction(tmp_path, rest, new):
    inherited = [Stretch("chr1", 0, 1960), new, Stretch("chr1", 1960, SIZE)]
    tumor, normal = (unchanged(GENOME, 20, seed) + sequence(GENOME, inherited, 25, seed) for seed in "tn")
    run = call(tmp_path, GENOME, tumor + sequence(GENOME, [HEAD, rest], DEPTH, "variant"), normal)
    assert only_call(run)[1].pos == pytest.approx(2000, abs=4)
    assert run.accepted(events="germline_het").length.tolist() == [40]


def test_a_junction_to_the_origin_of_a_spelled_insertion_names_it(tmp_path):
    tumor = tumor_with([HEAD, Stretch("chr2", 3000, 3060), Stretch("chr1", 2000, SIZE)])
    run = call(tmp_path, GENOME, tumor, NORMAL, [translocation("pair")], discover=True)
    assert only_call(run)[1].length == 60
    assert run.calls.unscored[run.calls.type == "BND"].tolist() == ["SameEvent"] * 2


def test_an_inherited_deletion_nearby_does_not_hide_a_single_breakend(tmp_path):
    inherited = [Stretch("chr1", 0, 1940), Stretch("chr1", 1980, SIZE)]
    tumor, normal = (unchanged(GENOME, 20, seed) + sequence(GENOME, inherited, 25, seed) for seed in "tn")
    tumor += sequence(GENOME, [HEAD, ELEMENT], DEPTH, "variant")
    run = call(tmp_path, GENOME, tumor, normal, [f"chr1 2000 single N N{ELEMENT[:50]}. . . ."], discover=True)
    assert only_call(run)[1].id == "single"


def test_a_spelling_of_an_echo_names_the_insertion_too(tmp_path):
    tumor = tumor_with([HEAD, Stretch("chr2", 3000, 3300), "A" * 30, Stretch("chr1", 1988, SIZE)])
    run = call(tmp_path, GENOME, tumor, NORMAL, [translocation("off", 90)], discover=True)
    _, insertion = only_call(run)
    assert set(run.calls.part_of[run.calls.type == "BND"]) == {f"chr1:{insertion.pos}:{insertion.ref}><INS>"}
