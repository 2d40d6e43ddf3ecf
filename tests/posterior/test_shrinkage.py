import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from thetascope.model.posterior.shrinkage import cautious_factor, ready_factor


@given(st.floats(0, 1e6), st.floats(1e-6, 1e6), st.sampled_from([0.7, 1.0]))
def test_the_ready_factor_solves_its_equation(seen, expected, spread):
    root = brentq(lambda x: seen - expected * np.exp(x) - x / spread**2, -50, 50)
    assert np.log(ready_factor(np.array(seen), np.array(expected), spread)) == pytest.approx(root, abs=0.02)


def test_a_dozen_events_overrule_the_rate_of_an_artifact_but_not_of_a_variant():
    seen = np.array(12.0)
    expected = np.array(0.01)
    assert expected * ready_factor(seen, expected, 1.0) > 4
    assert expected * cautious_factor(seen, expected, 1.0) < 0.2
