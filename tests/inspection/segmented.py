"""Runs with made-up segments, and the sample data's tumor without its normal."""

import pytest

import thetascope as ts
from tests.store.made_up import scored
from thetascope import sample_data
from thetascope.model.inspection.balance_segments import Segment

BALANCED = Segment("chr1", 10_000, 40_000, 30, 0.0, 0.0, 0.02, False, 0.0, 1.0)
LOST = Segment("chr1", 60_000, 90_000, 40, 0.25, 0.24, 0.27, True, 0.97, 0.62)


def learned(*segments):
    columns = {field: [getattr(segment, field) for segment in segments] for field in Segment._fields}
    return {"imbalance": {"scatter": {"usual_deviation": 0.01, "far_share": 0.03}, "segments": columns}}


def snp(pos, alt=50, depth=100, **columns):
    counts = {"tumor_alt": alt, "tumor_ref": depth - alt, "tumor_depth": depth, "normal_depth": 50}
    return scored(pos, event="germline_het", **counts | columns)


@pytest.fixture(scope="session")
def tumor_alone(tmp_path_factory):
    out = tmp_path_factory.mktemp("alone") / "run"
    return ts.call(reference=sample_data.REFERENCE, tumor=sample_data.TUMOR, purity=0.5, threads=1, out=out)
