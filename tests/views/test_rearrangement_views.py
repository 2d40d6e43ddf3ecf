import pytest

from tests.inspection.rearranged import index_of_kind
from tests.store.made_up import judge, make_run, mates, scored
from tests.views.test_report import listed, report
from tests.views.test_views import open_views, shown
from thetascope import sample_data
from thetascope.model.evidence.stage import STAGE_CONTIG
from thetascope.model.inspection.what_if import Assumptions, outcome_of
from thetascope.viewers.call.callers import CallersView
from thetascope.viewers.call.headline import Headline
from thetascope.viewers.overview.page import Overview
from thetascope.viewers.state import ReviewState
from thetascope.viewers.truth.page import TruthView
from thetascope.viewers.workbench.listing import BY_RANK, Listing


@pytest.mark.parametrize("kind", ["inversion", "translocation", "single"])
def test_every_view_draws_it_and_none_names_the_stage(run_of_kind, kind):
    state, views = open_views(run_of_kind[kind])
    state.selected = index = index_of_kind(run_of_kind[kind], kind)
    state.selected_fragment = "tumor", 0
    for view in views.values():
        text = shown(view)
        assert f'data-call="{index}"' in text or f'"call":{index}' in text or isinstance(view, CallersView | Overview)
        assert f"{STAGE_CONTIG}:" not in text and f'"{STAGE_CONTIG}"' not in text


@pytest.mark.parametrize("kind", ["inversion", "translocation"])
def test_what_if_starts_from_the_stored_call_and_follows_the_purity(rearranged_run, kind):
    state = ReviewState(rearranged_run, selected=index_of_kind(rearranged_run, kind))
    stored, pure = (
        outcome_of(rearranged_run, state.selected, state.locus, Assumptions(purity, "learned"))
        for purity in (sample_data.PURITY, 1.0)
    )
    assert stored.estimate.value == pytest.approx(state.row["theta_c"], abs=1e-3)
    assert pure.estimate.value == pytest.approx(sample_data.PURITY * stored.estimate.value, rel=0.1)


def test_a_junction_is_one_line_of_every_list_and_is_found_at_either_end(tmp_path):
    first, second = mates("joined", 10, 5000)
    run = make_run(tmp_path / "run", [first, scored(20, 0.01), second])
    judge(run, 2, "fail")
    state = ReviewState(run, selected=2)
    listing = Listing(state)
    assert listing.rows("everything", "", *BY_RANK).tolist() == [0, 1]
    assert listing.rows("reviewed", "", *BY_RANK).tolist() == [0]
    for search in ("chr1:10", "chr1:5000", "alias"):
        assert listing.rows("controlled", search, *BY_RANK).tolist() == [0]
    assert state.row["pos"] == 10


def test_a_contigs_name_stays_text(tmp_path):
    name = "<img>"
    rows = [scored(10, type="BND", alt=f"A[{name}:50[", length=0), scored(5, contig=name, type="INV", length=9, end=14)]
    state = ReviewState(make_run(tmp_path / "run", rows, contigs={"chr1": 100, name: 100}), selected=0)
    for view in (Headline(state), Overview(state)):
        assert "&lt;img&gt;" in shown(view) and name not in shown(view)


def test_the_report_has_one_line_for_a_junction(rearranged_run, tmp_path):
    page = report(rearranged_run, tmp_path / "report.html", "--type", "BND")
    assert "chr3:7,000" in listed(page) and "chr4:3,000" not in listed(page)
    assert "translocation to chr4:3,000" in page and '"label":"chr4"' in page


def test_the_truth_page_names_missed_rearrangements(rearranged_run):
    truth = rearranged_run.folder.with_name(sample_data.TRUTH.name)
    # Neither is inherited, so both are missed.
    state = ReviewState(rearranged_run, truth=str(truth), events=["germline_hom"], types=["BND", "INV"])
    page = shown(TruthView(state))
    assert ">breakend<" in page and ">2,300 bp inv<" in page and "chr3:2,000" in page and "chr3:7,000" in page
