import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.store.made_up import make_run, scored, unscored
from thetascope.app.address import call_name, state_from_address
from thetascope.model.store import queries
from thetascope.viewers.state import ReviewState

ROWS = [
    scored(10, 0.3, gene="TP53"),
    scored(10, 0.0, alt="G", id="rs10"),
    scored(40, 0.02, type="DEL", ref="A" * 61, alt="A", end=100, length=60, gene="abl1"),
    unscored(200, alt="A[chr2:5["),
    scored(5, 0.6, contig="HLA-A*01:01"),
]
CONTIGS = {"chr1": 1000, "HLA-A*01:01": 100}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return make_run(tmp_path_factory.mktemp("state") / "run", ROWS, contigs=CONTIGS)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("chr1:10", [0, 1]),
        ("1:70", [2]),
        ("chr1 11-1,000", [2, 3]),
        ("HLA-A*01:01:5", [4]),
        ("hla-a*01:01", [4]),
        (" tp5", [0]),
        ("RS10", [1]),
        ("(", []),
        ("9" * 40, []),
    ],
)
def test_search(run, text, rows):
    assert np.flatnonzero(queries.search(run.table, CONTIGS, text)).tolist() == rows


def test_blanks_sort_last_either_way(run):
    assert queries.sorted_rows(run.table, "gene", descending=False).tolist() == [2, 0, 1, 3, 4]
    assert queries.sorted_rows(run.table, "gene", descending=True).tolist() == [0, 2, 1, 3, 4]


def test_a_file_of_indels_has_no_say_on_snvs(tmp_path):
    def call(pos, kind, **statuses):
        return scored(pos, type=kind, opinions=json.dumps([[name, status, 1.5] for name, status in statuses.items()]))

    rows = [
        call(1, "SNV", snvs="PASS", both="PASS"),
        call(2, "SNV", snvs="PASS", discovery="PASS"),
        call(3, "SNV", snvs="low"),
        call(4, "DEL", indels="PASS", both="."),
        call(5, "DEL", indels="PASS", both="low"),
        scored(6),
    ]
    assert np.flatnonzero(queries.disputed(make_run(tmp_path / "run", rows).table)).tolist() == [1, 4]


def test_each_call_has_an_address(run):
    names = [call_name(run.allele_key(index)) for index in range(len(ROWS))]
    assert [state_from_address(run, None, {"call": name}).selected for name in names] == list(range(len(ROWS)))


@given(st.dictionaries(st.sampled_from(["fdr", "call", "events", "types", "min_length", "max_length"]), st.text()))
def test_any_address_opens(run, query):
    state = state_from_address(run, None, query)
    assert 0 <= state.fdr <= 1
    assert state.row is not None


def test_a_drag_is_one_move(run):
    state = ReviewState(run)
    state.slide(0.2, continued=False)
    state.slide(0.3, continued=True)
    assert [rows.tolist() for rows in state.moved()] == [[0, 4], []]
    state.types = ["DEL"]
    assert [rows.tolist() for rows in state.moved()] == [[], [1, 0, 4]]


def test_a_new_call_into_the_folder_keeps_the_selected_allele(tmp_path):
    state = ReviewState(make_run(tmp_path / "run", ROWS[:3]), selected=2)
    seen = []
    state.param.watch(lambda _: seen.append(state.row["pos"]), "selected")
    make_run(tmp_path / "run", ROWS[1:3])
    state.refresh()
    assert (state.selected, seen, state.accepted.tolist()) == (1, [40], [0, 1])
