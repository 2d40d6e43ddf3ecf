from playwright.sync_api import expect

from tests.browser.test_layout import CLIPPED
from tests.inspection.segmented import tumor_alone  # noqa: F401 (a fixture)
from thetascope.app.cli import main


def test_the_overview_plots_the_segments_and_its_calls_follow_the_slider_and_open(review, own_run):
    page = review.page
    page.get_by_role("tab", name="Overview").click()
    segments = own_run.manifest.learned["imbalance"]["segments"]
    expect(page.locator(".shares .segment")).to_have_count(len(segments["contig"]))
    expect(page.locator(".balance")).to_contain_text("The depth is corrected")
    dots = page.locator(".balance .somatic")
    review.slide(1)
    expect(dots).to_have_count(len(own_run.accepted(fdr=0.01)))

    index = int(dots.last.get_attribute("data-action").removeprefix("select "))
    dots.last.scroll_into_view_if_needed()
    box = dots.last.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    review.expect_selected(index)
    expect(page.locator(".local-balance")).to_contain_text("SNP")
    expect(page.locator(".origins")).to_have_count(0)


def test_a_tumor_alone_shows_why_a_call_is_germline(open_tab, server, tumor_alone):  # noqa: F811
    tab = open_tab(server.link(tumor_alone.folder)).ready()
    tab.find("chr1:33000")
    expect(tab.page.locator(".headline h2")).to_contain_text("chr1:33,000")
    expect(tab.page.locator(".origins")).to_be_in_viewport(ratio=0.99)
    tab.page.get_by_role("tab", name="Why").click()
    expect(tab.page.locator(".origin-odds .strong")).to_contain_text("germline,")
    assert tab.page.evaluate(CLIPPED) == []


def test_the_report_has_both_plots(open_tab, tumor_alone, tmp_path):  # noqa: F811
    path = tmp_path / "report.html"
    main(["report", str(tumor_alone.folder), "--fdr", "0.05", "-o", str(path)])
    page = open_tab("about:blank").page
    page.set_content(path.read_text())
    expect(page.locator(".balance")).to_contain_text("The depth is not corrected")
    assert page.locator(".profile.shares").bounding_box()["height"] == 170
    page.locator("details.call").first.click()
    expect(page.locator(".origins").first).to_be_visible()
    expect(page.locator(".local-balance").first).to_be_visible()
