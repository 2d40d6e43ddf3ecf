"""Junctions and inversions, as a reviewer meets them."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from tests.browser.test_evidence import COUNT_PIXELS, mismatch_pixels, open_view, tumor_reads
from tests.inspection.rearranged import index_of_kind

# The tints of the ruler's bands and of a turned read.
FORWARD_BAND = "#f8e2b3"
REVERSE_BAND = "#bbe1f6"
TURNED_READ = "#db7626"


@pytest.fixture
def tab(open_tab, server, rearranged_run, tmp_path):
    return open_tab(server.link(shutil.copytree(rearranged_run.folder, tmp_path / "run"))).ready()


def pixels(canvas, color, start=0.0, end=1.0):
    return canvas.evaluate(COUNT_PIXELS, {"color": color, "from": start, "to": end})


def test_a_translocation_is_found_by_its_far_end_and_shown_with_both_loci(tab, rearranged_run):
    page = tab.page
    index = index_of_kind(rearranged_run, "translocation")
    tab.find("chr4:3000")
    tab.expect_selected(index)
    tab.expect_total(1)
    expect(page.locator(".headline h2")).to_contain_text("chr3:7,000 · translocation to chr4:3,000")
    reads = page.locator(".reads:visible")
    expect(reads).to_have_attribute("data-call", str(index))
    expect(reads).to_have_attribute("data-panes", "2")
    ruler = reads.locator("canvas").first
    assert pixels(ruler, FORWARD_BAND, 0, 0.5) > 1000 > pixels(ruler, FORWARD_BAND, 0.6, 1)
    assert pixels(ruler, REVERSE_BAND, 0.6, 1) > 1000 > pixels(ruler, REVERSE_BAND, 0, 0.5)

    open_view(tab, "Realignment")
    expect(reads).to_have_attribute("data-panes", "3")
    tumor_reads(tab).hover(position={"x": 200, "y": 4})
    expect(reads.locator(".tooltip")).to_contain_text(re.compile(r"Variant · chr3:6,\d{3} \([+−]\)"))
    open_view(tab, "Fragments")
    page.locator(".fragments tbody tr", has_text="chr4:").first.click()
    expect(page.locator(".fragment:visible")).to_contain_text(re.compile(r"at chr4:2,\d{3} as .*shown turned round"))


def test_an_inversion_shows_both_ends_and_its_turned_reads(tab, rearranged_run):
    tab.find("chr3:2000")
    reads = tab.page.locator(".reads:visible")
    expect(reads).to_have_attribute("data-call", str(index_of_kind(rearranged_run, "inversion")))
    expect(reads.locator(".legend")).to_contain_text("turned by the inversion")
    for half in ((0.1, 0.55), (0.55, 1)):
        assert pixels(tumor_reads(tab), TURNED_READ, *half) > 200
        assert mismatch_pixels(tumor_reads(tab), *half) > 50


def test_the_type_filter_has_the_new_kinds(tab, rearranged_run):
    tab.button("Types").click()
    tab.page.get_by_label("INV (inversions)").check()
    tab.expect_total(1)
    tab.expect_selected(index_of_kind(rearranged_run, "inversion"))


def test_the_map_follows_the_slider_and_leads_to_the_call(tab, rearranged_run):
    tab.find("chr3:7000")
    tab.expect_selected(index_of_kind(rearranged_run, "translocation"))
    open_view(tab, "Overview")
    arcs = tab.page.locator(".arcs g")
    expect(arcs).to_have_text(["chr3:7,000 · translocation to chr4:3,000"])
    tab.slide(0)
    expect(arcs).to_have_count(0)
    tab.slide(5)
    tab.page.locator(".genome").get_by_title("chr3:2,000 · 2,300 bp inversion").click()
    expect(tab.page.locator(".headline h2")).to_contain_text("2,300 bp inversion")
    expect(arcs).to_be_hidden()
