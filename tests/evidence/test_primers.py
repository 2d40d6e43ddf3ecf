"""Overlapping amplicons, of which one has its clipped primer over the allele."""

import pytest

from tests.evidence.loci import AT, GENOME, SINGLES, SNV, edited, fragments_of
from tests.synthetic import Read, random_bases
from thetascope.model.evidence.fragments import ALT, REF
from thetascope.model.reads.batch import MATE_REVERSE, PAIRED, REVERSE
from thetascope.model.settings import PRESETS

PRIMER = 22
LENGTH = 100
DELETION = (AT, AT + 6, "")
INSERTION = (AT, AT, "TAATC")


def read_of(start, left="", right="", **fields):
    """Of the reference from `start` on. `left` and `right` say how the primer at that end is clipped: S, H or not."""
    aligned_start = start + PRIMER if left else start
    aligned_end = start + LENGTH - PRIMER if right else start + LENGTH
    cigar = f"{aligned_end - aligned_start}M"
    cigar = (f"{PRIMER}{left}" if left else "") + cigar + (f"{PRIMER}{right}" if right else "")
    bases = GENOME[aligned_start if left == "H" else start : aligned_end if right == "H" else start + LENGTH]
    return Read("amplicon", aligned_start, cigar, bases, **fields)


def amplicon(start, clip, both_ends=True):
    """Both mates read all of it."""
    far_end = clip if both_ends else ""
    return [
        read_of(start, clip, far_end, flag=PAIRED | MATE_REVERSE),
        read_of(start, far_end, clip, flag=PAIRED | REVERSE),
    ]


def supports(reads, edit, **options):
    return fragments_of(reads, edit, preset=PRESETS["amplicon"], **options)["support"].tolist()


@pytest.mark.parametrize("edit", [DELETION, INSERTION, SNV])
@pytest.mark.parametrize("clip", ["S", "H"])
@pytest.mark.parametrize("both_ends", [True, False])
@pytest.mark.parametrize("start", [AT - 10, AT + 12 - LENGTH])
def test_a_clipped_primer_is_no_reference(edit, clip, both_ends, start):
    assert supports(amplicon(start, clip, both_ends), edit) == []


@pytest.mark.parametrize("clip", ["S", "H"])
@pytest.mark.parametrize("start", [AT + 3 - PRIMER, AT + 4 + PRIMER - LENGTH])
def test_a_primer_over_a_part_of_a_deletion_is_no_reference(clip, start):
    assert supports(amplicon(start, clip), DELETION) == []


def test_a_single_read_has_a_primer_at_either_end():
    assert supports([read_of(AT + 12 - LENGTH, "S", "S")], DELETION, profile=SINGLES) == []


@pytest.mark.parametrize("edit", [DELETION, INSERTION, SNV])
def test_an_allele_beside_a_primer_is_seen(edit):
    assert supports(amplicon(AT - PRIMER - 3, "S"), edit) == [REF]


def test_a_repeat_that_begins_under_the_primer_is_seen():
    genome = GENOME[: AT - 1] + "G" + "A" * 10 + "C" + GENOME[AT + 11 :]
    start = AT + 3 - PRIMER
    read = Read("amplicon", AT + 3, f"{PRIMER}S{LENGTH - PRIMER}M", genome[start : start + LENGTH])
    assert supports([read], (AT, AT + 2, ""), genome=genome, profile=SINGLES) == [REF]


@pytest.mark.parametrize("edit", [(AT, AT + 80, ""), (AT, AT, random_bases(40, 1)), (AT, AT, GENOME[AT : AT + 30])])
def test_the_clip_of_a_long_indel_is_no_primer(edit):
    read = Read("clipped", AT - 55, "55M45S", edited([edit])[AT - 55 : AT + 45])
    if edit[2] == GENOME[AT : AT + 30]:
        read.cigar = "85M15S"
    assert supports([read], edit, profile=SINGLES) == [ALT]


def test_an_amplicon_that_a_long_deletion_destroys_shows_the_reference():
    assert supports(amplicon(AT - 40, "S"), (AT, AT + 200, "")) == [REF]


def test_a_clip_of_the_mates_overlap_is_no_primer():
    forward = read_of(AT + 12 - LENGTH, right="S", flag=PAIRED | MATE_REVERSE)
    reverse = read_of(AT - 10, flag=PAIRED | REVERSE)
    assert supports([forward, reverse], DELETION) == [REF]
