"""What a call needs besides the FDR: a probability above the floor, a fragment, and not to be likelier germline."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.store.made_up import judge, make_run, scored
from tests.store.test_fdr import by_brute_force, sixteenths
from thetascope import InputError
from thetascope.app.cli import main
from thetascope.model.fdr import Ranking, Scope, probability_floor
from thetascope.viewers.state import ReviewState
from thetascope.viewers.workbench.listing import BY_RANK, Listing

CERTAIN = list(range(100))
UNSUPPORTED, LIKELY, LIKELIER_GERMLINE, DOUBTFUL, UNLIKELY, GERMLINE = range(100, 106)
GERMLINE_EVENTS = ["germline_het", "germline_hom"]


@pytest.fixture
def run(tmp_path):
    rows = [scored(pos + 1) for pos in CERTAIN]
    rows += [
        scored(200, 0.1, tumor_alt=0, normal_alt=1),
        scored(210, 0.4),
        scored(220, 0.6, prob_absent=0.1, prob_germline_het=0.25, prob_germline_hom=0.25),
        scored(230, 0.7),
        scored(240, 0.99),
        scored(250, event="germline_het", tumor_alt=0),
    ]
    return make_run(tmp_path / "run", rows)


def doubtful_in(table):
    return [row for row in table.index if row not in CERTAIN]


@pytest.mark.parametrize(("fdr", "floor"), [(0, 0.5), (0.01, 0.5), (0.05, 0.5), (0.1, 0.25), (0.25, 0.1), (1, 0.025)])
def test_the_floor_sinks_as_the_fdr_rises(fdr, floor):
    assert probability_floor(fdr) == pytest.approx(floor)


def test_certain_calls_do_not_pay_for_unlikely_unsupported_or_germline_ones(run):
    assert doubtful_in(run.accepted(0.05)) == [LIKELY]
    assert doubtful_in(run.accepted(0.1)) == [LIKELY, DOUBTFUL]
    assert doubtful_in(run.accepted(0.8, local=True)) == [LIKELY, DOUBTFUL]


def test_a_given_floor_replaces_the_default_and_zero_is_the_papers_rule(run):
    assert doubtful_in(run.accepted(min_probability=0.9)) == []
    assert doubtful_in(run.accepted(min_probability=0.001)) == [LIKELY, DOUBTFUL, UNLIKELY]
    assert len(run.accepted(min_probability=0)) == len(run.calls)


def test_a_germline_call_may_rest_on_the_normal_and_an_absent_allele_on_nothing(run):
    assert run.accepted(0.01, events=GERMLINE_EVENTS).index.tolist() == [GERMLINE]
    assert LIKELIER_GERMLINE in run.accepted(events=["somatic_tumor", *GERMLINE_EVENTS]).index
    assert Scope.of(run.scenario, "absent").witnesses == ()


@given(st.lists(st.tuples(sixteenths, st.booleans()), max_size=30), sixteenths, sixteenths)
def test_the_set_lies_within_the_papers_holds_its_fdr_and_grows_with_it(calls, fdr, other_fdr):
    errors = np.array([error for error, _ in calls])
    barred = np.array([is_barred for _, is_barred in calls], bool)
    ranking = Ranking(errors, barred=barred, min_probability=None)
    accepted = ranking.accepted(fdr)
    papers = by_brute_force(errors.tolist(), fdr)
    allowed = [row for row in papers if not barred[row] and 1 - errors[row] >= probability_floor(fdr)]
    assert sorted(accepted) == [allowed[place] for place in by_brute_force(errors[allowed].tolist(), fdr)]
    assert ranking.count(min(fdr, other_fdr)) <= ranking.count(max(fdr, other_fdr))


def test_filter_records_the_rule_and_says_when_the_floor_ends_the_set(run, tmp_path, capsys):
    out = tmp_path / "out.vcf"
    assert main(["filter", str(run.folder), "-o", str(out)]) == 0
    assert "floor of P ≥ 0.5 ends the set. The FDR would leave room for 2 less" in capsys.readouterr().err
    assert "##thetascope_min_probability=0.5\n" in out.read_text()
    assert "##thetascope_rule=fdr,min_probability,supporting_fragment,not_likelier_germline\n" in out.read_text()

    assert main(["filter", str(run.folder), "--min-probability", "0", "-o", str(tmp_path / "out.tsv")]) == 0
    assert "floor" not in capsys.readouterr().err
    table = pd.read_csv(tmp_path / "out.tsv", sep="\t")
    assert (len(table), table.filter_rule[0], table.filter_min_probability[0]) == (len(run.calls), "fdr", 0)


@pytest.mark.parametrize("floor", [50, -0.1, float("nan"), "0.5"])
def test_a_floor_must_be_a_fraction(run, floor):
    with pytest.raises(InputError, match="minimum probability"):
        run.accepted(min_probability=floor)


def test_a_verdict_adds_a_barred_call_and_removes_none(run):
    judge(run, UNSUPPORTED, "somatic")
    judge(run, LIKELIER_GERMLINE, "fail")
    chosen = run.exported_set(0.1, False, Scope.of(run.scenario))
    assert (chosen.added.tolist(), chosen.removed.tolist()) == ([UNSUPPORTED], [])


def test_the_app_lists_a_barred_call_by_its_probability_but_under_the_cut(run):
    state = ReviewState(run)
    assert sorted(state.accepted) == run.accepted().index.tolist()
    listed = Listing(state).rows("controlled", "", *BY_RANK).tolist()
    assert listed[len(CERTAIN) :] == [LIKELY, UNSUPPORTED, LIKELIER_GERMLINE, DOUBTFUL, UNLIKELY, GERMLINE]
