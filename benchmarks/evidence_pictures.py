"""Retake the pictures of docs/evidence.md from the demo: python -m benchmarks.evidence_pictures"""

import io
import tempfile

from PIL import Image
from playwright.sync_api import sync_playwright

from benchmarks.screenshots import IMAGES, SETTLING_MILLISECONDS, show
from tests.browser.driver import Server, Tab, launch_chromium
from thetascope import call, sample_data

# The list of causes and the overview are longer than a laptop's screen.
TALL_WINDOW = {"width": 1440, "height": 1100}
TALLEST_WINDOW = {"width": 1440, "height": 1800}


def take(tab: Tab, name: str, first: str, last: str) -> None:
    """From the top of one element to the bottom of another."""
    tab.page.mouse.move(0, 0)
    tab.page.wait_for_timeout(SETTLING_MILLISECONDS)
    top, bottom = (tab.page.locator(f"{selector}:visible").last.bounding_box() for selector in (first, last))
    box = (top["x"] - 8, top["y"], top["x"] + top["width"] + 8, bottom["y"] + bottom["height"] + 4)
    picture = Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB").crop(box)
    picture.save(IMAGES / f"evidence-{name}.png", optimize=True)


def open_tab(tab: Tab, name: str) -> None:
    tab.page.get_by_role("tab", name=name, exact=True).click()


def take_all(tab: Tab) -> None:
    show(tab, "strand_artifact")
    take(tab, "headline", ".headline", ".pair")
    show(tab, "deletion")
    open_tab(tab, "Realignment")
    take(tab, "realignment", ".reads", ".reads")
    show(tab, "paralog")
    open_tab(tab, "Pileup")
    tab.page.locator(".reads:visible").get_by_role("button", name="Suspect").click()
    take(tab, "suspects", ".headline", ".reads")
    open_tab(tab, "What if")
    tab.page.locator(".noUi-target").last.click(position={"x": 128, "y": 4})
    take(tab, "what-if", ".evidence", ".scrolls")
    tab.page.set_viewport_size(TALL_WINDOW)
    show(tab, "translocation")
    open_tab(tab, "Realignment")
    take(tab, "junction", ".headline", ".reads")
    show(tab, "strand_artifact")
    open_tab(tab, "Why")
    take(tab, "why", ".evidence", ".causes")
    tab.page.set_viewport_size(TALLEST_WINDOW)
    open_tab(tab, "Overview")
    take(tab, "overview", ".totals", ".columns")


def take_tumor_alone(tab: Tab) -> None:
    show(tab, "subclonal_snv")
    open_tab(tab, "Why")
    take(tab, "tumor-only", ".headline", ".origin-odds")


if __name__ == "__main__":
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as home:
        browser = launch_chromium(playwright)
        with Server("demo", "--no-browser", home=home) as server:
            take_all(Tab(browser, server.url).ready())
            alone = call(
                reference=sample_data.REFERENCE, tumor=sample_data.TUMOR, purity=sample_data.PURITY, out=f"{home}/alone"
            )
            take_tumor_alone(Tab(browser, server.link(alone.folder)).ready())
