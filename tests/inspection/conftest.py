import pytest

from tests.inspection.rearranged import rearranged_run  # noqa: F401 (a fixture)
from thetascope import sample_data


@pytest.fixture(scope="session")
def examples(demo_run):
    """The index label of each named example of the sample data."""
    ids = demo_run.calls["id"].str.split(";").explode()
    return {name: int(ids.index[ids == name][0]) for name in sample_data.EXAMPLES}
