from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.inspection.reads import CONTIG, fetch
from thetascope.model.candidates.allele import Allele
from thetascope.model.inspection.alignment import align
from thetascope.model.inspection.haplotypes import haplotypes_of
from thetascope.model.reads.batch import decode, encode

sequences = st.text("ACGTN", min_size=1, max_size=25)


def aligned(read, target, expected=0):
    score, start, cigar = align(encode(read), encode(target), expected)
    return score, start, [(int(part["length"]), "MIDNS"[part["operation"]]) for part in cigar]


def pair(base, other):
    return -1 if "N" in (base, other) else 1 if base == other else -4


def best_score(read, target):
    """Every way to go on from a matched pair of bases."""

    @cache
    def onward(row, column, last):
        choices = [-5 * (row < len(read))] if last == "M" else [-999]
        if row < len(read) and column < len(target):
            choices.append(pair(read[row], target[column]) + onward(row + 1, column + 1, "M"))
        if row < len(read):
            choices.append(onward(row + 1, column, "I") - (1 if last == "I" else 7))
        if column < len(target):
            choices.append(onward(row, column + 1, "D") - (1 if last == "D" else 7))
        return max(choices)

    starts = [(row, column) for row in range(len(read)) for column in range(len(target))]
    return max(pair(read[row], target[at]) - 5 * (row > 0) + onward(row + 1, at + 1, "M") for row, at in starts)


def score_of(read, target, column, cigar):
    row = score = 0
    for size, operation in cigar:
        if operation == "M":
            score += sum(pair(read[row + step], target[column + step]) for step in range(size))
        else:
            score -= 5 if operation == "S" else 6 + size
        row += size * (operation != "D")
        column += size * (operation in "MD")
    assert row == len(read)
    return score


@given(sequences, sequences, st.text("ACGT", max_size=4), st.text("ACGT", max_size=4))
def test_the_path_has_the_best_score_of_all(left, right, in_read, in_target):
    read, target = left + in_read + right, f"GG{left}{in_target}{right}"
    score, start, cigar = aligned(read, target)
    assert score == best_score(read, target) == score_of(read, target, start, cigar)


@given(sequences, sequences)
def test_unrelated_sequences_get_their_best_path_too(read, target):
    score, start, cigar = aligned(read, target)
    assert score == best_score(read, target) == score_of(read, target, start, cigar)


def test_a_gap_in_a_repeat_stands_leftmost():
    left, right = CONTIG[:40] + "C", "G" + CONTIG[50:90]
    assert aligned(left + "A" * 7 + right, left + "A" * 9 + right)[2] == [(41, "M"), (2, "D"), (48, "M")]


def test_a_read_within_a_repeat_stays_where_it_is_expected():
    assert aligned("AC" * 10, "AC" * 40, expected=22)[1] == 22


def test_nothing_aligns_to_nothing():
    assert aligned("", "ACGT")[2] == aligned("ACGT", "")[2] == []


@pytest.mark.parametrize(
    ("allele", "variant"),
    [
        (Allele("c", 100, 101, "N"), CONTIG[:100] + "N" + CONTIG[101:]),
        (Allele("c", 0, 70, ""), CONTIG[70:]),
        (Allele("c", 100, 3000, ""), CONTIG[:100] + CONTIG[3000:]),
        (Allele("c", 6000, 6000, "ACGTT"), CONTIG + "ACGTT"),
        (Allele("c", 100, 130, "AT" * 300), CONTIG[:100] + "AT" * 300 + CONTIG[130:]),
        (Allele("c", 100, 100, CONTIG[100:160]), CONTIG[:160] + CONTIG[100:]),
        (Allele("c", 100, 2500, "", True), CONTIG[:2500] + CONTIG[100:]),
    ],
    ids=["substitution", "first bases", "long deletion", "last bases", "replacement", "repeat", "duplication"],
)
def test_windows_hold_the_haplotype_around_every_breakpoint(allele, variant):
    for haplotype, whole in zip(haplotypes_of(allele, fetch), (CONTIG, variant), strict=True):
        starts, offsets, codes = haplotype.windows(200)
        held = {
            start + at: letter
            for window, start in enumerate(starts)
            for at, letter in enumerate(decode(codes[offsets[window] : offsets[window + 1]]))
        }
        near = [at for at in range(len(whole)) if any(-200 <= at - point < 200 for point in haplotype.breakpoints)]
        assert held == {at: whole[at] for at in near}
        assert all(whole[haplotype.lift(at)] == CONTIG[at] for at in (90, 5000) if haplotype.lift(at))
