from pathlib import Path

import numpy as np
import pytest

from tests.inspection.segmented import BALANCED, LOST, learned, snp
from tests.store.made_up import make_run, scored, unscored
from thetascope import open_run
from thetascope.model.inputs.spans import CONTIG_SPAN
from thetascope.model.inspection import balance_map
from thetascope.model.inspection.balance_map import BalanceMap
from thetascope.model.inspection.genome_axis import GenomeAxis
from thetascope.viewers.overview.balance import balance_markup, depth_y, share_y

NOWHERE = np.zeros(0, np.int64)
CONTIGS = {"chr1": 99_999, "chr2": 50_000}
ROWS = [
    snp(10_000),
    snp(20_000, type="DEL"),
    snp(40_000, normal_depth=25, tumor_sampled_out=100),
    scored(50_000, tumor_alt=10, tumor_depth=80),
    snp(60_000, alt=10, depth=40),
    snp(90_000, alt=75),
    scored(500, contig="chr2"),
]


@pytest.fixture
def run(tmp_path):
    return make_run(tmp_path / "run", ROWS, contigs=CONTIGS, learned=learned(BALANCED, LOST))


def test_snps_lie_at_their_share_and_at_their_depth_over_the_normals(run):
    points = BalanceMap(run).points
    assert points.x == pytest.approx([0.1, 0.4, 0.6, 0.9])
    assert points.shares == pytest.approx([0.5, 0.5, 0.25, 0.75])
    assert points.depths == pytest.approx([1, 4, 0.4, 1])


def test_segments_reach_from_their_first_snp_to_their_last(run):
    lost, balanced = BalanceMap(run).bands
    assert (balanced.left, balanced.right, lost.left, lost.right) == pytest.approx((0.1, 0.4, 0.6, 0.9))
    assert lost.title == (
        "chr1:60,000–90,000 · imbalanced, with LOH · 40 SNPs at 23–26% or 74–77% · "
        "depth 0.62 × the median, corrected by the normal"
    )


def test_only_somatic_calls_are_dots_and_those_off_the_map_are_counted(run):
    (dot,), total = BalanceMap(run).somatic_dots(np.arange(len(ROWS)))
    assert (dot.call, dot.x, dot.share, total) == pytest.approx((3, 0.5, 0.125, 2))


def test_an_unscored_record_that_a_verdict_added_is_no_dot(tmp_path):
    run = make_run(tmp_path / "run", [*ROWS, unscored(900, contig="chr2")], contigs=CONTIGS)
    assert BalanceMap(run).somatic_dots(np.array([len(ROWS)])) == ([], 0)


def test_too_many_are_thinned_along_the_whole_genome(tmp_path, monkeypatch):
    for limit in ("MOST_SNPS", "MOST_CALLS", "MOST_SEGMENTS"):
        monkeypatch.setattr(balance_map, limit, 5)
    starts = range(1000, 100_000, 5000)
    rows = [row for start in starts for row in (snp(start), scored(start + 1))]
    segments = [BALANCED._replace(start=start, end=start) for start in starts]
    drawn = BalanceMap(make_run(tmp_path / "run", rows, contigs=CONTIGS, learned=learned(*segments)))
    evenly = pytest.approx([0.01, 0.21, 0.41, 0.61, 0.81], abs=0.002)
    assert drawn.points.x == evenly
    assert [dot.x for dot in drawn.somatic_dots(np.arange(40)).drawn] == evenly
    assert [band.left for band in drawn.bands] == evenly
    markup = balance_markup(drawn, np.arange(40))
    for words in ("5 of 20 heterozygous SNPs", "5 of 20 accepted somatic calls", "5 of 20 segments"):
        assert words in markup


def test_the_genes_of_a_panel_fill_the_axis():
    sites = np.array([gene + offset for gene in (5_000_000, 90_000_000) for offset in (0, 100, 200, 300)])
    axis = GenomeAxis({"chr1": 200_000_000}, sites, NOWHERE)
    assert 3000 * axis.shares_of(sites) == pytest.approx([800, 900, 1000, 1100, 1900, 2000, 2100, 2200])
    assert axis.labels() == [("chr1, SNPs from 5,000,000 to 90,000,300", 0, 1)]


def test_thousands_of_contigs_share_a_label_and_keep_their_bases_apart():
    lengths = {f"scaffold{number}": 3 for number in range(20_000)}
    sites = (np.arange(20_000)[:, None] * CONTIG_SPAN + [1, 2, 3]).ravel()
    axis = GenomeAxis(lengths, sites, NOWHERE)
    assert axis.labels() == [("20,000 contigs", 0, 1)]
    assert 80_000 * axis.shares_of(sites[-3:]) == pytest.approx([79_997, 79_998, 79_999], abs=0.01)


def test_the_scales_put_the_middle_at_one_half_and_at_the_median():
    assert share_y(np.array([0, 0.5, 1])).tolist() == [200, 100, 0]
    assert depth_y(np.array([0, 0.5, 1, 2, 50])).tolist() == [200, 150, 100, 50, 0]


@pytest.mark.parametrize(("rows", "words"), [([scored(5)], "no heterozygous SNP."), ([snp(5)], "only 1 heterozygous")])
def test_without_snps_it_says_that_there_is_nothing_to_plot(tmp_path, rows, words):
    markup = balance_markup(BalanceMap(make_run(tmp_path / "run", rows, learned=learned())), np.arange(1))
    assert f"Nothing to plot: this run holds {words}" in markup
    assert "<svg" not in markup


def test_a_run_of_format_1_has_points_but_no_segments():
    drawn = BalanceMap(open_run(Path(__file__).parents[1] / "store" / "format_1"))
    assert (len(drawn.points.x), drawn.bands) == (drawn.snp_count, [])
    assert "An earlier version made this run" in balance_markup(drawn, NOWHERE)


def test_a_contigs_name_stays_text(tmp_path):
    name = "a&amp;b"
    rows = [snp(pos, contig=name) for pos in (10_000, 20_000, 40_000)] + [scored(45_000, contig=name)]
    run = make_run(tmp_path / "run", rows, contigs={name: 50_000}, learned=learned(BALANCED._replace(contig=name)))
    markup = balance_markup(BalanceMap(run), np.arange(4))
    assert "a&amp;amp;b:10,000" in markup
    assert name not in markup
