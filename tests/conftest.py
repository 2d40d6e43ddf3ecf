import logging
import shutil

import pytest
from hypothesis import settings

import thetascope as ts
from thetascope import sample_data

settings.register_profile("quick", max_examples=60, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def demo_run(tmp_path_factory):
    """The sample pair, called once by each test process, with discovery and its candidates. Do not change it."""
    return ts.call(
        reference=sample_data.REFERENCE,
        tumor=sample_data.TUMOR,
        normal=sample_data.NORMAL,
        candidates=[sample_data.CANDIDATES],
        discover=True,
        purity=sample_data.PURITY,
        threads=1,
        out=tmp_path_factory.mktemp("demo") / "run",
    )


@pytest.fixture
def own_run(demo_run, tmp_path):
    """A copy of `demo_run` that the test may change."""
    return ts.open_run(shutil.copytree(demo_run.folder, tmp_path / "own_run"))


@pytest.fixture(autouse=True)
def notices_reach_caplog():
    """The command line takes over the package's logger, which would hide notices from the tests that follow."""
    logger = logging.getLogger("thetascope")
    logger.handlers, logger.propagate = [], True
    logger.setLevel(logging.NOTSET)
