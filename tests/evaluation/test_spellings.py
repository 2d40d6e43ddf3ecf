"""One record against its pieces."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.handmade import GENOME, deletion, substitution, write_genome, write_vcf
from tests.synthetic import call, mixture, sequence
from thetascope.model.candidates.allele import Allele, normalize
from thetascope.model.candidates.call_list import KEY
from thetascope.model.evaluation.matching import NO_MATCH, Tolerance, match_once


def replacement(pos, length, inserted):
    return pos, GENOME[pos - 1 :][:length], inserted


def gap_and_mismatch(length):
    """As one record, and as two."""
    snv = substitution(304 + length)
    return [replacement(301, length + 4, GENOME[300 + length : 303 + length] + snv[2])], [deletion(300, length), snv]


SHIFTED = substitution(301)[2] + GENOME[300:304]
SPELLINGS = {
    "a gap and a mismatch": gap_and_mismatch(9),
    "a long gap and a mismatch": gap_and_mismatch(60),
    "two gaps": ([replacement(301, 20, GENOME[308:313])], [deletion(300, 8), deletion(313, 7)]),
    "an MNV as two gaps": (
        [replacement(301, 5, SHIFTED)],
        [(300, GENOME[299], GENOME[299] + SHIFTED[0]), deletion(304, 1)],
    ),
    "a gap that is aligned past the mismatch": ([(103, "ACACACA", "TCACA")], [(103, "A", "T"), (107, "ACA", "A")]),
}


@pytest.fixture
def evaluate(as_json, tmp_path):
    def run(calls, truth):
        files = write_vcf(tmp_path / "calls.vcf", calls), "--truth", write_vcf(tmp_path / "truth.vcf", truth)
        return as_json("evaluate", *files, "--reference", write_genome(tmp_path))

    return run


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_record_and_its_pieces_match_both_ways(evaluate, name):
    whole, pieces = SPELLINGS[name]
    for calls, truth in ((whole, pieces), (pieces, whole)):
        result = evaluate(calls, truth)
        assert (result["recall"], result["precision"]) == (1, 1)
        assert result["at_precision"][0]["recall"] == 1


def test_some_of_the_pieces_or_a_wrong_one_find_nothing(evaluate):
    whole, (gap, (pos, ref, alt)) = gap_and_mismatch(9)
    wrong = (pos, ref, next(base for base in "ACGT" if base not in (ref, alt)))
    for calls in ([gap], [gap, wrong]):
        result = evaluate(calls, whole)
        assert (result["true_calls"], result["missed"]) == (0, 1)


def test_the_better_spelling_finds_the_truth_and_the_other_is_a_second_call(evaluate):
    whole, pieces = gap_and_mismatch(9)
    result = evaluate([(*whole[0], 50), *((*piece, 10) for piece in pieces)], pieces)
    assert (result["true_calls"], result["false_calls"]) == (2, 2)
    assert result["at_precision"][0]["recall"] == 1


def test_an_snv_under_another_clones_mnv_is_no_second_call(as_json, tmp_path):
    truth = [substitution(1001, 2), substitution(1002)]
    mnv, snv = ((pos - 1, pos - 1 + len(ref), alt) for pos, ref, alt in truth)
    run = call(tmp_path, GENOME, mixture(GENOME, [mnv], 0.4) + sequence(GENOME, [snv], 15, 7), sequence(GENOME, seed=9))
    result = as_json("evaluate", run.folder, "--truth", write_vcf(tmp_path / "truth.vcf", truth))
    assert (result["true_calls"], result["false_calls"], result["at_precision"][0]["recall"]) == (3, 0, 1)


def test_a_run_of_listed_pieces_is_concordant_with_one_that_joins_them(as_json, tmp_path):
    pieces = [(1000, 1009, ""), (1013, 1014, substitution(1014)[2])]
    reads = mixture(GENOME, pieces, 0.4), sequence(GENOME, seed=9)
    runs = call(tmp_path / "listed", GENOME, *reads, pieces), call(tmp_path / "joined", GENOME, *reads)
    assert [len(run.accepted()) for run in runs] == [2, 1]
    assert as_json("compare", *(run.folder for run in runs))["by_min_frequency"][0]["concordance"] == 1


def fetch(_contig, start, end):
    return GENOME[max(0, start) : end]


def table_of(alleles):
    normalized = [normalize(allele, fetch) for allele in alleles]
    return pd.DataFrame([(each.contig, each.start, each.growth, each.inserted) for each in normalized], columns=KEY)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(80, 120), st.lists(st.tuples(st.integers(1, 9), st.integers(1, 9)), min_size=2, max_size=4))
def test_any_deletions_match_the_replacement_that_they_make(start, steps):
    """The stretch holds a repeat, along which some of them are left-aligned."""
    pieces = []
    end = start
    kept = ""
    for between, length in steps:
        kept += GENOME[end : end + between]
        end += between + length
        pieces.append(Allele("chr1", end - length, end, ""))
    matches = match_once(table_of(pieces), table_of([Allele("chr1", start, end, kept)]), Tolerance(), fetch)
    assert NO_MATCH not in matches.targets
    assert matches.finds.tolist() == [False] * (len(pieces) - 1) + [True]
