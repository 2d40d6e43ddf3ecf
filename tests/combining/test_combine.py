from statistics import NormalDist

import numpy as np
import pysam
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from tests.handmade import GENOME, deletion, substitution, write_genome, write_vcf
from thetascope import sample_data
from thetascope.app.cli import main
from thetascope.model.combining.ranks import combine_ranks, whitening_weights


def test_two_callers_worked_by_hand():
    """Ranks 1, 2, 3 become the normal scores z, 0, -z. Here they correlate by r = 1/2, and the sum has variance 3."""
    combination = combine_ranks(np.array([[9, 0.2], [5, 0.7], [1, -np.inf]]))
    z = 1.5**0.5
    assert combination.ranks.tolist() == [[1, 2], [2, 1], [3, 3]]
    assert combination.correlation[0, 1] == pytest.approx(0.5)
    assert combination.scores == pytest.approx(np.array([z, z, -2 * z]) / 3**0.5)


def test_ranks_become_normal_scores():
    normal = np.array([NormalDist().inv_cdf(share) for share in (7 / 8, 5 / 8, 3 / 8, 1 / 8)])
    assert combine_ranks(np.array([[1000], [3], [2], [1]])).scores == pytest.approx(normal / normal.std())


def test_correlated_callers_share_their_weight():
    weights = whitening_weights(np.array([[1, 0.8, 0], [0.8, 1, 0], [0, 0, 1]]))
    assert weights == pytest.approx(np.array([1.8**-0.5, 1.8**-0.5, 1]) / 3**0.5)


def test_copies_of_one_caller_rank_as_it_does():
    scores = np.array([[3.0], [1], [2]])
    assert combine_ranks(scores.repeat(3, axis=1)).scores == pytest.approx(combine_ranks(scores).scores)


@given(arrays(float, st.tuples(st.integers(0, 9), st.integers(2, 5)), elements=st.sampled_from([-np.inf, 0, 1, 2, 7])))
def test_an_allele_that_no_caller_ranks_lower_never_scores_lower(scores):
    combined = combine_ranks(scores).scores
    no_worse = (scores[:, None] >= scores[None]).all(axis=2)
    assert (combined[:, None] >= combined[None] - 1e-9)[no_worse].all()
    assert combine_ranks(scores[:, ::-1]).scores == pytest.approx(combined, abs=1e-6)


@pytest.fixture
def combine(tmp_path):
    def run(*arguments):
        out = tmp_path / "out.bcf"
        assert main(["combine", *arguments, "--reference", write_genome(tmp_path), "-o", str(out)]) == 0
        return list(pysam.VariantFile(out))

    return run


def best_first(records):
    return [record.pos for record in sorted(records, key=lambda record: -record.qual)]


def test_spellings_merge_and_agreement_wins(combine, tmp_path):
    one = [(101, "GCA", "G", 30), (*substitution(10, 2), 20), (*substitution(300), 10), (*deletion(400, 1200), 5)]
    other = [(107, "ACA", "A", 9), (*substitution(11), 8), (*substitution(500), 99, "weak")]
    records = combine(write_vcf(tmp_path / "a.vcf", one), write_vcf(tmp_path / "b; c.vcf", other, contig="1"))

    assert [record.pos for record in records][:4] == [10, 11, 101, 300]
    assert best_first(records)[:4] == [101, 11, 10, 300]
    assert records[2].info["CALLERS"] == ("a.vcf", "b%3B%20c.vcf")
    assert records[1].info["RANKS"] == (2.5, 2)
    assert (records[4].alts, records[4].stop - records[4].pos, len(records)) == (("<DEL>",), 1200, 5)


def test_known_and_named_score_fields(combine, tmp_path):
    calls = [(*substitution(10), 1, "PASS", "TLOD=9;P=0.5"), (*substitution(20), 2, "PASS", "TLOD=3;P=0.1")]
    calls.append((*substitution(30), 3, "germline", "TLOD=99;P=0.01"))
    files = write_vcf(tmp_path / "mutect.vcf", calls), write_vcf(tmp_path / "empty.vcf", [])
    assert best_first(combine(*files)) == [10, 20]
    assert best_first(combine(*files, "--score", "mutect.vcf=-INFO/P")) == [20, 10]
    assert best_first(combine(*files, "--keep-filtered")) == [10, 20, 30]


def test_a_run_gives_its_somatic_alleles_by_their_posteriors(demo_run, tmp_path):
    files = [str(demo_run.folder), write_vcf(tmp_path / "empty.vcf", [])]
    assert main(["combine", *files, "--reference", str(sample_data.REFERENCE), "-o", str(tmp_path / "o.vcf")]) == 0
    quality = {(each.chrom, each.pos, each.alts[0]): each.qual for each in pysam.VariantFile(tmp_path / "o.vcf")}
    snvs = demo_run.calls.query("type == 'SNV'").set_index(["contig", "pos", "alt"])["prob_somatic_tumor"]
    listed = [quality[allele] for allele in snvs[snvs > 0.5].sort_values().index]
    assert listed[0] < listed[len(listed) // 4] < listed[-1]
    germline = demo_run.calls.query("prob_germline_het > 0.9").set_index(["contig", "pos", "alt"]).index
    assert len(germline) and not quality.keys() & set(germline)


def test_files_without_calls(combine, tmp_path):
    assert combine(write_vcf(tmp_path / "a.vcf", []), write_vcf(tmp_path / "b.vcf", [])) == []


def test_records_are_sorted_by_position(combine, tmp_path):
    calls = [substitution(102), (101, "G", "GCA"), substitution(101), (102, "CAC", "TT"), (1, GENOME[:3], GENOME[2])]
    records = combine(write_vcf(tmp_path / "a.vcf", calls), write_vcf(tmp_path / "b.vcf", []))
    assert [record.pos for record in records] == [1, 101, 101, 102, 102]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("a.vcf a.vcf -o out.vcf", "two or more different files"),
        ("a.vcf b.vcf -o b.vcf", "would be overwritten"),
        ("a.vcf b.vcf --score QUAL -o out.vcf", "FILE=FIELD"),
        ("a.vcf b.vcf --score c.vcf=QUAL -o out.vcf", "none of the files"),
        ("a.vcf b.vcf --score a.vcf=INFO/X -o out.vcf", "no score field"),
    ],
)
def test_refusals(arguments, words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("a.vcf", "b.vcf"):
        write_vcf(tmp_path / name, [substitution(10)])
    assert main(["combine", *arguments.split(), "--reference", write_genome(tmp_path)]) > 0
    assert words in capsys.readouterr().err
    assert not (tmp_path / "out.vcf").exists()


def test_each_of_many_callers_has_its_rank(combine, tmp_path):
    """BCF writes the length of a list in another way from 15 values on."""
    files = [write_vcf(tmp_path / f"{number}.vcf", [substitution(10)]) for number in range(16)]
    common, rare = combine(*files, write_vcf(tmp_path / "other.vcf", [substitution(20)]))
    assert common.info["RANKS"] == (1,) * 16
    assert rare.info["RANKS"] == (1,)


def test_the_noise_between_near_copies_does_not_decide_their_weights():
    """Two callers are all but one, and a third happens to agree a little more with the first."""
    correlation = np.array([[1, 0.999, 0.52], [0.999, 1, 0.48], [0.52, 0.48, 1]])
    first, second, _ = whitening_weights(correlation)
    assert first == pytest.approx(second, rel=0.2)


def test_callers_that_report_different_alleles_count_as_independent():
    """The first two never agree, which must not raise their weights above that of the third."""
    silent = -np.inf
    scores = np.array([[1, silent, 1], [1, silent, silent], [silent, 1, 1], [silent, 1, silent]])
    assert combine_ranks(scores).weights == pytest.approx(np.full(3, 3**-0.5))


def test_a_caller_that_repeats_many_others_never_counts_against_an_allele():
    correlation = np.eye(10)
    correlation[0, 1:] = correlation[1:, 0] = 0.31
    assert whitening_weights(correlation).min() >= 0
