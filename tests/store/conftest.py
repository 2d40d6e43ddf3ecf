import pytest

from tests.store.made_up import make_run, scored, unscored


@pytest.fixture
def run(tmp_path):
    """Rows 0 to 2 are accepted at 5%. Row 3 is a doubtful deletion, 4 is germline, and 5 is unscored."""
    rows = [
        scored(10),
        scored(20, 0.02),
        scored(30, 0.1),
        scored(40, 0.6, type="DEL", ref="AT", alt="A", end=41),
        scored(50, event="germline_het"),
        unscored(60),
    ]
    return make_run(tmp_path / "run", rows)
