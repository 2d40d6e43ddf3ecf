"""A junction has two rows, and is one call."""

import pytest

from tests.store.made_up import bcftools, judge, make_run, mates, scored
from thetascope.model.fdr import Scope
from thetascope.model.store.verdicts import AlleleKey


@pytest.fixture
def run(tmp_path):
    """Rows 0 and 4 are a sure junction, and 2 and 3 a doubtful one. Row 5 is an insertion of unknown length."""
    sure = mates("sure", 10, 5000, 0.02)
    doubtful = mates("doubtful", 30, 4000, 0.7)
    insertion = scored(6000, type="INS", alt="<INS>", length=0)
    return make_run(tmp_path / "run", [sure[0], scored(20), *doubtful, sure[1], insertion])


def exported(run, path, **options):
    run.export(path, **options)
    if path.suffix == ".tsv":
        return [int(line.split("\t")[1]) for line in path.read_text().splitlines()[1:]]
    return [int(pos) for pos in bcftools("query", "-f", "%POS\n", path).split()]


def test_mates_find_each_other(run):
    assert [run.mate_of(row) for row in range(6)] == [4, None, 3, 2, 0, None]
    assert [run.call_of(row) for row in range(6)] == [0, 1, 2, 2, 0, 5]


def test_a_junction_is_ranked_and_counted_once(run):
    assert run.accepted().index.tolist() == [0, 1, 5]
    chosen = run.exported_set(0.05, False, Scope.of(run.scenario))
    assert (chosen.size, chosen.expected_false) == (3, pytest.approx(0.02))


@pytest.mark.parametrize("name", ["out.vcf", "out.bcf", "out.tsv"])
def test_an_export_writes_both_mates(run, tmp_path, name):
    assert exported(run, tmp_path / name) == [10, 20, 5000, 6000]
    assert exported(run, tmp_path / name, types="bnd") == [10, 5000]


@pytest.mark.parametrize(("sure", "doubtful"), [(0, 2), (4, 3)])
def test_a_verdict_on_either_mate_is_the_calls(run, tmp_path, sure, doubtful):
    judge(run, sure, "fail")
    judge(run, doubtful, "somatic")
    assert exported(run, tmp_path / "out.vcf") == [20, 30, 4000, 6000]
    assert bcftools("query", "-f", "%VERDICT ", tmp_path / "out.vcf") == ". somatic somatic . "
    chosen = run.exported_set(0.05, False, Scope.of(run.scenario))
    assert (chosen.added.tolist(), chosen.removed.tolist()) == ([2], [0])
    judge(run, run.mate_of(sure), "")
    assert set(run.reviewed()) == {2, 3}


def test_the_later_of_two_verdicts_on_mates_that_were_separate_calls_holds(run):
    judge(run, 0, "somatic")
    run.verdicts.record(AlleleKey.of(run.row(4)), "fail", seen_version=0)
    assert [run.reviewed()[row].verdict for row in (0, 4)] == ["fail", "fail"]


def test_an_unknown_length_is_longer_than_any_limit(run):
    assert run.accepted(min_length=10**6).index.tolist() == [0, 5]
    assert run.accepted(max_length=10**6).index.tolist() == [1]
