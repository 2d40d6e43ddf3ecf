import pytest

from tests.store.made_up import scored, unscored
from thetascope.model.inspection.changes import change_of
from thetascope.model.inspection.wording import cautions_of, sentence_of, within_sentence
from thetascope.model.scenario.built_in import built_in_scenario
from thetascope.viewers.text import frequency, probability, stated_probability

PAIR = built_in_scenario(["tumor", "normal"])
TUMOR_ALONE = built_in_scenario(["tumor"])
NORMAL_ALONE = built_in_scenario(["normal"])
COUNTS = {"tumor_alt": 9, "tumor_depth": 41, "tumor_alt_forward": 4, "tumor_alt_reverse": 5, "normal_depth": 33}


@pytest.mark.parametrize(
    ("columns", "scenario", "sentence"),
    [
        ({}, PAIR, "9 of 41 tumor fragments support it, on both strands; none of 33 in the normal."),
        ({}, TUMOR_ALONE, "9 of 41 tumor fragments support it, on both strands."),
        ({}, NORMAL_ALONE, "None of 33 normal fragments supports it."),
        ({"tumor_depth": 0, "normal_depth": 0}, PAIR, "No tumor fragment covers it; the normal has no coverage here."),
        (
            {"tumor_alt_reverse": 0, "event": "artifact", "artifact_cause": "forward_strand", "normal_alt": 2},
            PAIR,
            "9 of 41 tumor fragments support it, all on the forward strand; 2 of 33 in the normal; "
            "it looks like an artifact, seen only on the forward strand.",
        ),
        (
            {"tumor_alt": 1, "tumor_alt_forward": 0, "tumor_alt_reverse": 1, "prob_absent": 0.9},
            TUMOR_ALONE,
            "1 of 41 tumor fragments supports it, on the reverse strand; errors explain that better.",
        ),
        (
            {"normal_alt": 2},
            PAIR,
            "9 of 41 tumor fragments support it, on both strands; 2 of 33 in the normal, which noise can explain.",
        ),
    ],
)
def test_the_sentence_follows_the_counts(columns, scenario, sentence):
    assert sentence_of(scored(1, **COUNTS | columns), scenario) == sentence


@pytest.mark.parametrize(
    ("cause", "columns", "words"),
    [
        ("fold_back", {}, "it looks like an artifact of library preparation, from fragments whose end folded back"),
        ("other_copy", {}, "it looks like another copy of a repeat"),
        ("contamination", {"prob_artifact": 0.3}, "it may be another person's DNA"),
        ("fold_back", {"tumor_alt": 0}, "what hints at it looks like an artifact of library preparation."),
        ("forward_strand", {}, "seen mostly on the forward strand"),
        ("shared_noise", {}, "it looks like stutter or a noisy site."),
    ],
)
def test_a_cause_is_named_in_words_that_agree_with_the_counts(cause, columns, words):
    row = scored(1, event="artifact", artifact_cause=cause, **COUNTS | columns)
    assert words in sentence_of(row, PAIR)


def test_an_unscored_row_says_why():
    assert sentence_of(unscored(1, "RefMismatch"), PAIR) == "Not scored. REF differs from the reference."


def test_cautions_name_what_limits_a_call():
    assert cautions_of(scored(1, **COUNTS), PAIR) == []
    (alone,) = cautions_of(scored(1, **COUNTS), TUMOR_ALONE)
    lost, sampled = cautions_of(scored(1, **COUNTS, loh=True, tumor_sampled_out=1000), PAIR)
    assert alone.startswith("Tumor only") and lost.startswith("Loss of heterozygosity")
    assert sampled == "Depth was sampled: the counts are of 3.9% of the tumor."


@pytest.mark.parametrize(
    ("kind", "ref", "alt", "length", "words"),
    [
        ("SNV", "C", "T", 1, "C>T"),
        ("DEL", "CAG", "C", 2, "2 bp deletion of AG"),
        ("DEL", "AGC", "C", 2, "2 bp deletion of AG"),
        ("INS", "C", "CTT", 2, "2 bp insertion of TT"),
        ("DUP", "C", "<DUP>", 2500, "2,500 bp duplication"),
        ("COMPLEX", "C" * 40, "AT", 38, "40 bp replaced by 2 bp"),
        ("OTHER", "C", "<INV>", 0, "C → <INV>"),
    ],
)
def test_changes_in_words(kind, ref, alt, length, words):
    assert change_of({"type": kind, "ref": ref, "alt": alt, "length": length}) == words


def test_numbers_never_round_to_certainty_or_to_nothing():
    assert [probability(value) for value in (1.0, 0.9994, 1e-9, float("nan"))] == [">0.999", "0.999", "<0.001", "–"]
    assert [frequency(value) for value in (0.5, 0.0512, 0.0049, 0.0)] == ["0.50", "0.051", "0.0049", "0.00"]


def test_a_label_keeps_the_capitals_of_names_within_a_sentence():
    assert within_sentence("Germline, heterozygous") == "germline, heterozygous"
    assert within_sentence("LOH of TP53") == "LOH of TP53"


def test_a_stated_probability_has_one_sign():
    assert [stated_probability(value) for value in (1.0, 0.41, 0.0)] == ["P > 0.999", "P = 0.410", "P < 0.001"]
