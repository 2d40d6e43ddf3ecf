from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.store.made_up import make_run, scored, unscored
from thetascope.model.errors import UsageError
from thetascope.model.fdr import Ranking, Scope, error_probabilities
from thetascope.model.scenario.built_in import TUMOR_AND_NORMAL

# Multiples of 1/16 add up exactly, and tie often.
sixteenths = st.integers(0, 16).map(lambda count: count / 16)


def by_brute_force(errors, fdr):
    sets = [[row for row, error in enumerate(errors) if error <= cut] for cut in errors]
    within = [rows for rows in sets if sum(Fraction(errors[row]) for row in rows) <= Fraction(fdr) * len(rows)]
    return max(within, key=len, default=[])


@given(st.lists(sixteenths, max_size=30), sixteenths)
def test_global_control_accepts_the_largest_set_with_ties_together(errors, fdr):
    assert sorted(Ranking(np.array(errors)).accepted(fdr)) == by_brute_force(errors, fdr)


@given(st.lists(st.floats(0, 1), max_size=30), st.floats(0, 1))
def test_local_control_limits_each_call_and_is_stricter(errors, fdr):
    ranking = Ranking(np.array(errors))
    assert sorted(ranking.accepted(fdr, local=True)) == [row for row, error in enumerate(errors) if error <= fdr]
    assert ranking.count(fdr, local=True) <= ranking.count(fdr)


def test_rounding_does_not_reject_calls_that_lie_on_the_limit():
    assert Ranking(np.full(3, 0.1)).count(0.1) == 3


def test_summaries_and_curve():
    ranking = Ranking(np.array([0.5, np.nan, 0.0, 0.25]))
    assert ranking.accepted(0.2).tolist() == [2, 3]
    assert (ranking.expected_false(2), ranking.weakest_probability(2)) == (0.25, 0.75)
    assert (ranking.expected_false(0), ranking.weakest_probability(0)) == (0, None)
    assert ranking.curve(np.array([0, 0.125, 0.2, 1])).tolist() == [1, 2, 2, 3]


def test_calls_near_certainty_keep_their_order():
    probabilities = {"somatic_tumor": np.ones(2), "absent": np.array([1e-20, 1e-30])}
    assert Ranking(error_probabilities(probabilities, ["somatic_tumor"])).accepted(1e-25).tolist() == [1]


def test_the_scope_changes_the_set_that_is_controlled(tmp_path):
    rows = [
        *(scored(pos) for pos in range(1, 10)),
        scored(20, 0.3, type="DEL", length=40),
        scored(30, 0.01, type="INS", length=5),
        scored(40, event="germline_het"),
        scored(50, event="germline_hom"),
        unscored(60),
    ]
    run = make_run(tmp_path, rows)
    assert run.accepted().index.tolist() == list(range(11))
    assert run.accepted(local=True).index.tolist() == [*range(9), 10]
    assert run.accepted(types=["del", "INS"]).index.tolist() == [10]
    assert run.accepted(0.3, min_length=40, max_length=40).index.tolist() == [9]
    assert run.accepted(events=["GERMLINE_HET", "germline_hom"]).index.tolist() == [11, 12]
    assert len(run.accepted(1, min_probability=0)) == 13
    assert run.accepted().equals(run.calls.loc[:10])


@pytest.mark.parametrize("fdr", [5, -0.1, float("nan"), "0.05", None])
def test_an_fdr_must_be_a_fraction(fdr):
    with pytest.raises(UsageError, match=r"0\.05 for 5%"):
        Ranking(np.zeros(1)).count(fdr)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"events": "somatik"}, "somatic_tumor"),
        ({"events": []}, "no event"),
        ({"types": "indel"}, "INS, DEL"),
        ({"min_length": -1}, "0 or more"),
        ({"min_length": 9, "max_length": 3}, "Swap"),
    ],
)
def test_a_senseless_scope_is_refused(choice, message):
    with pytest.raises(UsageError, match=message):
        Scope.of(TUMOR_AND_NORMAL, **choice)
