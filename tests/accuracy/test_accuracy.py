"""From reads to the accepted set: the FDR holds, variants are found, and the stated probabilities can be trusted.

Each bound is the claim plus the slack of chance, so it holds for other seeds too: set ACCURACY_SEED to try one.
"""

import os

import numpy as np
import pytest
from scipy.stats import binom, poisson

from tests.accuracy.trial import DESIGNS, run_trial

SEED = int(os.environ.get("ACCURACY_SEED", "1"))
# How often a model that is exactly as good as it claims fails one bound.
RISK = 0.001
KINDS = ["snv", "short indel", "long indel"]
GERMLINE = ["germline_het", "germline_hom"]


@pytest.fixture(scope="module", params=DESIGNS)
def trial(request, tmp_path_factory):
    return run_trial(tmp_path_factory.mktemp("trial"), DESIGNS[request.param], SEED)


def at_most(count, share):
    return binom.ppf(1 - RISK, count, share)


def at_least(count, share):
    return binom.ppf(RISK, count, share)


def count_false(calls, truth):
    return (~calls.index.isin(truth.call.dropna())).sum()


def found(truth, calls):
    return truth[truth.call.isin(calls.index)]


def estimates(trial):
    """The true calls at 5%, with the true θc as `true_theta_c`."""
    truth = found(trial.truth, trial.run.accepted(0.05))
    return trial.run.calls.loc[truth.call].assign(true_theta_c=truth.theta_c.to_numpy(), kind=truth.kind.to_numpy())


@pytest.mark.parametrize("fdr", [0.01, 0.05, 0.1, 0.2])
def test_the_realised_fdr_is_within_the_nominal(trial, fdr):
    """There is no lower bound: the learned prior is cautious on purpose, and recall is bounded by itself."""
    accepted = trial.run.accepted(fdr)
    assert len(accepted) > len(trial.truth) / 2
    assert count_false(accepted, trial.truth) <= at_most(len(accepted), fdr)


@pytest.mark.parametrize(("fdr", "allowed"), [(0.01, 0), (0.05, 0), (0.1, 1), (0.2, 1)])
def test_errors_alone_give_no_calls(trial, fdr, allowed):
    """Where nothing is true, the FDR is the chance of any call. So a high one allows a single call."""
    assert len(trial.null_run.calls) > len(trial.germline)
    assert len(trial.null_run.accepted(fdr)) <= allowed


@pytest.mark.parametrize("kind", KINDS)
def test_as_many_variants_are_found_as_lie_on_three_fragments(trial, kind):
    """Discovery needs two fragments, but two are often no more than errors would give."""
    truth = trial.truth[trial.truth.kind == kind]
    expected_fragments = trial.design.fragment_depth * trial.design.purity * truth.theta_c
    on_three_or_more = poisson.sf(2, expected_fragments).mean()
    assert len(found(truth, trial.run.accepted(0.05))) >= at_least(len(truth), on_three_or_more)


def test_clonal_variants_are_found_at_a_strict_fdr(trial):
    clonal = trial.truth[trial.truth.theta_c == 0.5]
    assert len(found(clonal, trial.run.accepted(0.01))) >= at_least(len(clonal), 0.99)


def test_germline_variants_are_called_germline(trial):
    accepted = trial.run.accepted(0.01, events=GERMLINE)
    assert count_false(accepted, trial.germline) <= at_most(len(accepted), 0.01)
    assert len(found(trial.germline, accepted)) >= at_least(len(trial.germline), 0.99)
    assert len(found(trial.germline, trial.run.accepted(0.05, local=True))) == 0


@pytest.mark.parametrize(("above", "up_to"), [(0.01, 0.5), (0.5, 0.9), (0.9, 0.99), (0.5, 0.99), (0.99, 1.0)])
def test_calls_are_true_at_least_as_often_as_stated(trial, above, up_to):
    """The FDR rests on this side. The other is not claimed, and does not hold: faint variants are underrated."""
    calls = trial.run.calls
    in_bin = calls[calls.prob_somatic_tumor.between(above, up_to, inclusive="right")]
    expected_false = (1 - in_bin.prob_somatic_tumor).sum()
    stated_error = expected_false / max(1, len(in_bin))
    assert count_false(in_bin, trial.truth) <= at_most(len(in_bin), stated_error)


def test_calls_that_are_ruled_out_are_rarely_true(trial):
    ruled_out = trial.run.calls.query("prob_somatic_tumor <= 0.01")
    assert len(found(trial.truth, ruled_out)) <= at_most(len(ruled_out), 0.01)


@pytest.mark.parametrize("kind", KINDS)
def test_the_interval_of_theta_c_covers_nine_in_ten(trial, kind):
    calls = estimates(trial).query("kind == @kind")
    covered = calls.true_theta_c.between(calls.theta_c_low, calls.theta_c_high)
    assert covered.sum() >= at_least(len(calls), 0.9)


@pytest.mark.parametrize("kind", KINDS)
def test_theta_c_is_unbiased_and_about_as_precise_as_the_depth_allows(trial, kind):
    """Rare variants are left out: they are found when chance gave them more reads.

    The limit is the standard deviation √(αθ(1 − αθ)/n)/α of a binomial share of n fragments at purity α. A 90%
    interval spans 3.29 of them.
    """
    calls = estimates(trial).query("kind == @kind and true_theta_c >= 0.2")
    share_of_reads = trial.design.purity * calls.true_theta_c
    limit = np.sqrt(share_of_reads * (1 - share_of_reads) / trial.design.fragment_depth) / trial.design.purity
    errors = (calls.theta_c - calls.true_theta_c) / limit
    widths = (calls.theta_c_high - calls.theta_c_low) / limit
    assert abs(errors.mean()) <= 0.1 + 3.29 / np.sqrt(len(calls))
    assert widths.mean() <= 1.25 * 3.29
