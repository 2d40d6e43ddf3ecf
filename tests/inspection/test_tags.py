import pytest

from tests.inspection.reads import CONTIG, locus_of, read, substituted
from tests.store.made_up import SCENARIO, scored, unscored
from thetascope.model.candidates.allele import Allele
from thetascope.model.evidence.fragments import ALT, BOTH_STRANDS, REF, RIVAL
from thetascope.model.inspection.tags import suggest_tags

SNV = Allele("c", 2000, 2001, "A")
CLEAN = {"tumor_alt": 10, "tumor_alt_forward": 5, "tumor_alt_reverse": 5, "tumor_depth": 40, "normal_depth": 30}
STARTS = range(1940, 1960, 4)
REFERENCE_READS = [read(start, support=REF) for start in range(1910, 1990, 3)]


def variant_reads(*mismatches, **fields):
    return [substituted(start, 2000, *mismatches, support=ALT, **fields) for start in STARTS]


@pytest.mark.parametrize(
    ("columns", "tags"),
    [
        ({}, []),
        ({"normal_depth": 0}, ["NCN"]),
        ({"normal_depth": 19, "tumor_depth": 19}, ["LCN", "LCT"]),
        ({"tumor_depth": 201}, ["LVF"]),
        ({"normal_alt": 1}, ["TN"]),
        ({"normal_alt": 6, "normal_depth": 5000}, []),
        ({"normal_alt": 15, "prob_germline_het": 1.0}, []),
        ({"tumor_alt_forward": 0, "tumor_alt_reverse": 10}, ["D"]),
        ({"repeat_unit": "A", "repeat_copies": 9}, ["MN"]),
        ({"repeat_unit": "A", "repeat_copies": 3}, []),
        ({"repeat_unit": "AC", "repeat_copies": 5}, ["DN"]),
        ({"repeat_unit": "ACG", "repeat_copies": 4}, ["TR"]),
    ],
)
def test_tags_from_the_stored_counts(columns, tags):
    assert list(suggest_tags(scored(1, **CLEAN | columns), SCENARIO, None)) == tags


@pytest.mark.parametrize(
    ("reads", "tags"),
    [
        (variant_reads(), []),
        (variant_reads(1990), []),
        (variant_reads(mapq=3), ["LM"]),
        (variant_reads(end_distance=4), ["E"]),
        (variant_reads(strand=BOTH_STRANDS), ["SIO"]),
        (variant_reads(strand=BOTH_STRANDS) + variant_reads()[:1], ["SI"]),
        (variant_reads()[:1] * 4, ["SSE"]),
        (variant_reads() + [read(1950, support=RIVAL)] * 2, ["MV"]),
        (variant_reads(1980, 1990, 2020), ["HDR"]),
        ([substituted(at, 2000, at + 21, at + 30, at + 71, support=ALT) for at in STARTS], ["MM"]),
        (
            [
                read(at, f"{2005 - at}M2D{at - 1905}M", CONTIG[at:2005] + CONTIG[2007 : at + 102], support=ALT)
                for at in STARTS
            ],
            ["AI"],
        ),
    ],
)
def test_tags_from_the_reads(reads, tags):
    assert list(suggest_tags(scored(1, **CLEAN), SCENARIO, locus_of(SNV, REFERENCE_READS + reads))) == tags


def test_what_all_reads_of_an_amplicon_share_is_no_tag():
    shared = {"strand": BOTH_STRANDS, "end_distance": 10}
    reads = [read(1910, support=REF, **shared)] * 30 + [substituted(1910, 2000, support=ALT, **shared)] * 10
    assert suggest_tags(scored(1, **CLEAN), SCENARIO, locus_of(SNV, reads)) == {}


def test_an_unscored_row_has_no_tags():
    assert suggest_tags(unscored(1), SCENARIO, None) == {}
