import shutil

import pytest

import thetascope as ts
from tests.hotspots import panel
from tests.inspection.rearranged import rearranged_run  # noqa: F401 (a fixture)


@pytest.fixture(scope="session")
def panel_inputs(tmp_path_factory):
    return panel.write_inputs(tmp_path_factory.mktemp("panel"))


@pytest.fixture(scope="session")
def called_panel(panel_inputs, tmp_path_factory):
    return panel.call(panel_inputs, tmp_path_factory.mktemp("called_panel") / "run")


@pytest.fixture
def panel_run(called_panel, tmp_path):
    """A copy that the test may change."""
    return ts.open_run(shutil.copytree(called_panel.folder, tmp_path / "run"))


@pytest.fixture
def lone_run(panel_inputs, tmp_path):
    """The tumor without its normal and without the list."""
    return panel.call(panel_inputs, tmp_path / "alone", normal=None, hotspots=None)
