import pytest

import thetascope as ts
from tests.inspection.rearranged import rearranged_run, run_of_kind  # noqa: F401 (fixtures)
from thetascope import sample_data


@pytest.fixture
def call_region(tmp_path):
    """Calls the sample data around its germline SNV, with other settings."""

    def call(**settings):
        usual = {"tumor": sample_data.TUMOR, "normal": sample_data.NORMAL, "regions": "chr1:32000-34000"}
        return ts.call(reference=sample_data.REFERENCE, threads=1, out=tmp_path / "run", **usual | settings)

    return call
