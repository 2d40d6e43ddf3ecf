import pytest

from tests.inspection.rearranged import rearranged_run, run_of_kind  # noqa: F401 (fixtures)
from thetascope import sample_data


@pytest.fixture(scope="session")
def examples(demo_run):
    """The index label of each named example of the sample data."""
    ids = demo_run.calls["id"].str.split(";").explode()
    return {name: int(ids.index[ids == name][0]) for name in sample_data.EXAMPLES}
