import numpy as np
import pytest

from tests.store.made_up import make_run, scored
from thetascope.model.inspection.overview import neutrality_of, summarize


def test_calls_are_counted_by_class(tmp_path):
    rows = [
        scored(1, ref="C", alt="T"),
        scored(2, ref="G", alt="A"),
        scored(3, ref="A", alt="C", theta_c=1.0),
        scored(4, type="DEL", length=30),
        scored(5, type="DEL", length=31),
        scored(6, type="DUP", length=5000),
        scored(7, ref="C", alt="A"),
    ]
    run = make_run(tmp_path / "run", rows)
    summary = summarize(run, np.array([5, 0, 1, 2, 3, 4]))
    assert summary.types == {"SNV": 3, "DEL": 2, "DUP": 1}
    assert {change: count for change, count in summary.substitutions.items() if count} == {"C>T": 2, "T>G": 1}
    assert summary.indel_lengths["deletions"].tolist() == [0, 0, 0, 1, 1, 0]
    assert summary.indel_lengths["insertions"].tolist() == [0, 0, 0, 0, 0, 1]
    assert (summary.spectrum[6], summary.spectrum[-1], summary.spectrum.sum()) == (5, 1, 6)

    empty = summarize(run, np.array([], np.int64))
    assert (empty.calls, empty.spectrum.sum(), empty.neutrality.line) == (0, 0, None)


def test_a_neutral_spectrum_lies_on_its_line():
    thetas = 1 / (1 / 0.5 + np.arange(1, 2001) / 100)
    fit = neutrality_of(thetas)
    assert fit.r_squared > 0.999
    assert fit.line == pytest.approx(100 * (1 / fit.frequencies - 1 / 0.24), rel=0.01)
    assert fit.counts == pytest.approx(fit.line, rel=0.01, abs=1.5)


def test_a_subclone_does_not():
    assert neutrality_of(np.random.default_rng(0).normal(0.15, 0.005, 500)).r_squared < 0.5
