import numpy as np
import pytest

from tests.store.made_up import make_run, scored
from thetascope.model.inspection import genome_map as maps

CONTIGS = {"chr1": 60_000, "decoy": 10, "chr2": 39_000, "virus": 990}
ROWS = [
    scored(100, type="DEL", end=200, length=100),
    scored(200, type="OTHER", alt="A[chr9:5[", length=0),
    scored(6_000, type="INV", alt="<INV>", end=6_100, length=100),
    scored(10_000, type="DUP", alt="<DUP>", end=30_000, length=20_000),
    scored(40_000, type="BND", alt="A]chr1:50000]", length=0),
    scored(45_000, type="INS", alt="<INS>", length=0),
    scored(50_000, type="BND", alt="A.", length=0),
    scored(1_000, contig="chr2", type="BND", alt="A[virus:495[", length=0),
]


@pytest.fixture
def run(tmp_path):
    return make_run(tmp_path / "run", ROWS, contigs=CONTIGS)


def test_each_rearrangement_lies_in_its_lane_between_its_two_ends(run):
    drawn = maps.genome_map(run, np.arange(len(ROWS))[::-1])
    assert [contig.name for contig in drawn.contigs] == ["chr1", "chr2", "virus"]
    links = {lane: (link.call, link.left, link.right) for lane, (link,) in drawn.lanes.items()}
    assert links == {
        "Translocations": pytest.approx((7, 0.61, 0.995)),
        "Inverted joins": pytest.approx((4, 0.4, 0.5)),
        "Inversions": pytest.approx((2, 0.06, 0.061)),
        "Duplications": pytest.approx((3, 0.1, 0.3)),
        "Insertions": pytest.approx((5, 0.45, 0.45)),
        "Single breakends": pytest.approx((6, 0.5, 0.5)),
    }


def test_of_too_many_the_first_are_drawn_and_all_are_counted(run, monkeypatch):
    monkeypatch.setattr(maps, "MOST_DRAWN", 1)
    drawn = maps.genome_map(run, np.array([0, 3, 2]))
    assert (list(drawn.lanes), drawn.total) == (["Duplications"], 2)
    assert [contig.name for contig in drawn.contigs] == ["chr1", "chr2"]
