"""Structural callers' records as candidates."""

import numpy as np
import pytest

from tests.inputs.genome import summary, vcf_text
from thetascope.model.candidates.allele import UNKNOWN_STRETCH, Allele
from thetascope.model.candidates.candidate import Opinion
from thetascope.model.candidates.changes import DEFAULT_UNCERTAINTY
from thetascope.model.candidates.junction import LEFTWARD, RIGHTWARD, Breakend, Junction
from thetascope.model.candidates.merging import merge_candidates
from thetascope.model.candidates.population import PopulationFrequencies

# chr1 up to its fifth base, then chr2 from its third.
JOINED = Junction(Breakend("chr1", 5, RIGHTWARD), Breakend("chr2", 2, LEFTWARD))
INVERSION = Allele("chr1", 5, 31, "", inverted=True)


def only(collect, *records):
    (candidate,) = collect(vcf_text(*records)).candidates
    return candidate


@pytest.mark.parametrize(
    ("record", "change"),
    [
        ("chr1 5 . A A[chr2:3[", JOINED),
        ("1 5 . N n[2:3[", JOINED),
        ("chr1 4 . TA TA[chr2:3[", JOINED),
        ("chr1 3 . T TTA[chr2:3[", JOINED),
        ("chr2 3 . G ]chr1:5]G", JOINED),
        ("chr1 5 . N <TRA> . . CHR2=chr2;END=3;CT=3to5", JOINED),
        ("chr2 3 . G <BND> . . CHR2=1;END=4;POS2=5;CT=5to3", JOINED),
        ("chr1 5 . A G[chr2:3[", Junction(JOINED.first.advanced(-1), JOINED.second, "G")),
        ("chr2 3 . G ]chr1:5]GGG", JOINED._replace(inserted="GG")),
        ("chr1 5 . A A[HLA-A*01:01:3[", Junction(Breakend("HLA-A*01:01", 2, LEFTWARD), JOINED.first)),
        ("chr1 5 . A ACGGNNT.", Junction(Breakend("chr1", 6, RIGHTWARD), None, "GG")),
        ("chr1 5 . A .AGGA", Junction(Breakend("chr1", 4, LEFTWARD), None, "CCT")),
        ("chr1 2 . A A[chr1:7[", Allele("chr1", 2, 6, "")),
        ("chr1 3 . T ]chr1:6]T", Allele("chr1", 2, 2, "TTAC")),
        ("chr1 2 . A AGG[chr1:3[", Allele("chr1", 2, 2, "GG")),
        ("chr1 2045 . N N[chr1:45[", Allele("chr1", 44, 2045, "", duplicated=True)),
        ("chr1 5 . A <INV> . . END=31", INVERSION),
        ("chr1 5 . A <INV> . . SVLEN=26", INVERSION),
        ("chr1 5 . A <INV> . . END=41", INVERSION._replace(end=41)),
        ("chr1 5 . A <INS:ME:ALU> . . SVLEN=280;END=285", Allele("chr1", 5, 5, UNKNOWN_STRETCH)),
        ("chr1 5 . A <INS> . . LEFT_SVINSSEQ=GT;RIGHT_SVINSSEQ=TC", Allele("chr1", 5, 5, f"GT{UNKNOWN_STRETCH}TC")),
        ("chr1 5 . A <INS> . . SVINSSEQ=GTNANNTC", Allele("chr1", 5, 5, f"GT{UNKNOWN_STRETCH}TC")),
    ],
)
def test_what_a_record_is_read_as(collect, record, change):
    candidate = only(collect, record)
    assert (candidate.allele or candidate.junction, candidate.uncertainty) == (change, 0)


@pytest.mark.parametrize("order", [1, -1])
def test_mates_are_one_candidate(collect, order):
    records = ["chr1 5 one A A[chr2:3[ 7 PASS GENE=ONE", "chr2 3 two G ]chr1:5]G 7 PASS GENE=TWO"][::order]
    found = collect(vcf_text(*records))
    assert summary(found) == [("chr1", 5, "A", "A[chr2:3[")]
    (candidate,) = found.candidates
    assert (candidate.ids, candidate.mate_ids, set(candidate.genes)) == (("one",), ("two",), {"ONE", "TWO"})
    assert found.tally["list"] == {"records": 2, "alleles": 2, "scorable": 2, "merged": 1}


def test_each_id_stays_at_its_breakend_within_one_contig(collect):
    candidate = only(collect, "chr1 30 far G G]chr1:5]", "chr1 5 near A A]chr1:30]")
    assert (candidate.spelling.pos, candidate.ids, candidate.mate_ids) == (5, ("near",), ("far",))


def test_a_deletion_written_as_mates_has_both_ids(collect):
    assert only(collect, "chr1 2 one A A[chr1:7[", "chr1 7 two A ]chr1:2]A").ids == ("one", "two")


@pytest.mark.parametrize("key", ["MATEID", "PARID"])
def test_mates_that_disagree_are_paired_by_name_and_become_a_guess(collect, key):
    candidate = only(collect, f"chr1 5 one A A[chr2:3[ . . {key}=two", f"chr2 6 two C ]chr1:5]C . . {key}=one")
    assert (candidate.junction, candidate.ids, candidate.mate_ids) == (JOINED, ("one",), ("two",))
    assert candidate.uncertainty == 3


def test_partners_and_far_namesakes_are_no_mates(collect):
    partners = ["chr1 5 one A A[chr2:3[ . . PARID=two", "chr1 6 two C ]chr2:2]C . . PARID=one"]
    assert len(collect(vcf_text(*partners)).candidates) == 2
    namesakes = ["chr1 5 one A A[chr2:3[ . . MATEID=two", "chr2 3 two G ]chr1:3000]G"]
    assert len(collect(vcf_text(*namesakes)).candidates) == 2


@pytest.mark.parametrize(
    ("other_half", "uncertainty"),
    [("END=31;CT=5to5;IMPRECISE;CIPOS=-40,40", 0), ("END=31;INV5", 2)],
)
def test_the_halves_of_an_inversion_are_one_candidate(collect, other_half, uncertainty):
    candidate = only(collect, f"chr1 7 b N <INV> . . {other_half}", "chr1 5 a N <INV> . . END=31;CT=3to3")
    assert (candidate.allele, set(candidate.ids), candidate.uncertainty) == (INVERSION, {"a", "b"}, uncertainty)


@pytest.mark.parametrize(
    ("info", "uncertainty"),
    [
        ("CIPOS=0,4", 0),
        ("PRECISE;CIPOS=-5,5", 0),
        ("IMPRECISE;CIPOS=-50,20;CIEND=-10,70", 70),
        ("IMPRECISE;CIPOS=0,0", 1),
        ("IMPRECISE;CIPOS=.", DEFAULT_UNCERTAINTY),
    ],
)
@pytest.mark.parametrize("alt", ["<DEL>", "<DUP>", "<INV>", "<INS>", "A[chr2:3["])
def test_an_imprecise_record_has_an_uncertainty(collect, alt, info, uncertainty):
    candidate = only(collect, f"chr1 5 . A {alt} . . END=31;{info}")
    assert candidate.uncertainty == uncertainty
    assert not uncertainty or candidate.spelling.alt == alt


def test_a_deletion_that_any_record_gives_precisely_is_no_guess(collect):
    candidate = only(collect, "chr1 2 a A <DEL> . . END=6;IMPRECISE", "chr1 2 b ATTAC A")
    assert (candidate.spelling.ref, candidate.uncertainty, candidate.ids) == ("ATTAC", 0, ("a", "b"))


def test_of_two_open_insertions_the_better_known_is_kept(collect):
    candidate = only(collect, "chr1 5 . A <INS:ME>", "chr1 5 . A <INS> . . LEFT_SVINSSEQ=GT")
    assert candidate.allele.inserted == "GT" + UNKNOWN_STRETCH


def test_candidates_that_were_merged_can_be_merged_again(collect):
    (guess,) = collect(vcf_text("chr1 2 a A <DEL> 3 . END=6;IMPRECISE")).candidates
    other = guess._replace(ids=("b",), opinions=(Opinion("one", ".", 1), Opinion("two", ".", 2)), uncertainty=9)
    (merged,) = merge_candidates([guess, other])
    assert (merged.ids, merged.uncertainty, len(merged.opinions)) == (("a", "b"), 9, 3)


@pytest.mark.parametrize(("heading", "cell"), [("Imprecise", "true"), ("uncertainty", DEFAULT_UNCERTAINTY)])
def test_a_table_holds_rearrangements_too(collect, heading, cell):
    rows = [f"chrom,pos,end,ref,alt,{heading}", "chr1,5,6,A,A[chr2:3[,0", f"chr1,5,31,A,<INV>,{cell}"]
    junction, inversion = collect("\n".join(rows)).candidates
    assert (junction.junction, junction.uncertainty) == (JOINED, 0)
    assert (inversion.allele, inversion.uncertainty) == (INVERSION, DEFAULT_UNCERTAINTY)
    assert collect("chr1\t5\tA\tA[chr2:3[\n").candidates[0].junction == JOINED


def test_a_population_file_may_hold_rearrangements(write, reference):
    path = write(vcf_text("chr1 5 . A A[chr2:3[ . . AF=0.5", "chr1 5 . A <INV> . . END=31;AF=0.25"), "population")
    frequencies = PopulationFrequencies(path, reference).lookup([INVERSION, INVERSION._replace(inverted=False)])
    np.testing.assert_array_equal(frequencies, [0.25, np.nan])


@pytest.mark.parametrize(("info", "direction"), [("CT=3to3", RIGHTWARD), ("INV5", LEFTWARD)])
def test_a_lone_half_of_an_inversion_is_one_junction(collect, info, direction):
    candidate = only(collect, f"chr1 5 a N <INV> . . END=31;{info}")
    first, second = candidate.junction.breakends
    assert (first.direction, second.direction, first.position + second.position) == (direction, direction, 36)
    assert (candidate.allele, candidate.ids) == (None, ("a",))
