"""The page of the hotspots and the list of uncertain origin, in the app and in the report."""

import pandas as pd
from playwright.sync_api import expect

from tests.hotspots import panel
from tests.synthetic import other_base
from thetascope.app.cli import main
from thetascope.viewers.report import lists


def open_hotspots(tab):
    tab.page.get_by_role("tab", name="Hotspots").click()
    expect(tab.page.locator("tr.hotspot").first).to_be_visible()


def line_of(tab, run, name):
    return tab.page.locator(f'tr.hotspot[data-index="{panel.index_of(run, name)}"]')


def test_the_hotspots_follow_the_slider_and_the_verdicts(open_tab, server, panel_run):
    tab = open_tab(server.link(panel_run.folder)).ready()
    open_hotspots(tab)
    for name, outcome in panel.OUTCOMES.items():
        expect(line_of(tab, panel_run, name)).to_have_attribute("data-outcome", outcome)
    expect(line_of(tab, panel_run, "clean")).to_contain_text(panel.MARKUP)

    driver = line_of(tab, panel_run, "driver")
    tab.slide(0)
    expect(driver).to_have_attribute("data-outcome", "not_accepted")
    tab.slide(5)
    expect(driver).to_have_attribute("data-outcome", "found")

    driver.click()
    expect(tab.page.locator(".headline h2")).to_be_visible()
    expect(tab.page.locator(".headline h2")).to_contain_text("KRAS · hotspot · driver")
    tab.press("f")
    expect(tab.status).to_contain_text("Saved")
    open_hotspots(tab)
    expect(driver).to_contain_text("A reviewer judged it a failure.")
    table = pd.read_csv(tab.download("Hotspots"), sep="\t", index_col="id")
    assert table.outcome.to_dict() == panel.OUTCOMES | {"driver": "not_accepted"}


def test_a_hotspot_is_sought_and_leads_to_its_larger_allele(open_tab, server, panel_run):
    tab = open_tab(server.link(panel_run.folder)).ready()
    open_hotspots(tab)
    lines = tab.page.locator("tr.hotspot")
    tab.button("Not scored 4").click()
    expect(lines).to_have_count(4)
    tab.page.get_by_label("Search the hotspots").fill("jak2")
    expect(lines).to_have_count(1)
    tab.page.get_by_label("Search the hotspots").fill("")
    tab.button("All 12").click()
    tab.button("Open that allele").click()
    tab.expect_selected(panel_run.calls.index[panel_run.calls.type == "MNV"][0])
    expect(tab.selected).to_be_visible()


def test_one_click_lists_the_variants_of_uncertain_origin(open_tab, server, lone_run):
    tab = open_tab(server.link(lone_run.folder)).ready()
    banner = tab.page.locator("button.uncertain")
    expect(banner).to_contain_text("3 real variants of uncertain origin")
    banner.click()
    tab.expect_total(3)
    assert sorted(lone_run.calls.pos[tab.listed()]) == [701, 1401, 2801]
    expect(tab.page.locator(".headline .notice")).to_contain_text("of uncertain origin")
    tab.press("g")
    expect(banner).to_contain_text("2 real variants")
    assert len(pd.read_csv(tab.download("Uncertain"), sep="\t")) == 2
    assert "2 other real variants are of uncertain origin" in tab.download("Report").read_text()


def test_the_report_lists_every_hotspot(open_tab, panel_run, tmp_path, monkeypatch):
    monkeypatch.setattr(lists, "MOST_UNFOLDED", 10)
    report = tmp_path / "report.html"
    assert not main(["report", str(panel_run.folder), "-o", str(report)])
    page = open_tab("about:blank").page
    page.set_content(report.read_text())
    lines = page.locator("#hotspots tbody tr:visible")
    expect(lines).to_have_count(10)
    expect(page.locator("#hotspots tbody tr")).to_have_count(len(panel.OUTCOMES))
    page.get_by_label("Search").fill("excluded")
    expect(lines).to_have_count(1)
    expect(lines).to_contain_text(panel.MARKUP)


def test_a_long_list_comes_in_sheets(open_tab, server, panel_inputs, tmp_path):
    path = tmp_path / "long.tsv"
    bases = enumerate(panel.GENOME[2000:2150], 2001)
    path.write_text("chrom pos ref alt\n" + "".join(f"chr1 {pos} {base} {other_base(base)}\n" for pos, base in bases))
    tab = open_tab(server.link(panel.call(panel_inputs, tmp_path / "run", hotspots=path).folder)).ready()
    open_hotspots(tab)
    expect(tab.page.locator(".range")).to_have_text("1–100 of 150")
    tab.button("Next").click()
    expect(tab.page.locator("tr.hotspot")).to_have_count(50)
    expect(tab.page.locator("tr.hotspot").first).to_contain_text("chr1:2,101")
    expect(tab.button("Next")).to_be_disabled()
