"""A real Chromium and real servers. A test fails if its page logs an error or asks another host for anything."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import PATIENCE, Server, Tab, launch_chromium
from tests.hotspots.conftest import called_panel, lone_run, panel_inputs, panel_run  # noqa: F401 (fixtures)
from tests.inspection.rearranged import rearranged_run  # noqa: F401 (a fixture)
from thetascope import sample_data

expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def browser():
    """Not for the session: Playwright holds this thread's event loop while it lives."""
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture
def open_tab(browser):
    """open_tab(url) -> Tab, whose `page` is Playwright's."""
    tabs = []

    def opener(url, **options):
        tabs.append(Tab(browser, url, **options))
        return tabs[-1]

    yield opener
    problems = [problem for tab in tabs for problem in tab.close()]
    assert problems == []


@pytest.fixture(scope="session")
def server(demo_run, tmp_path_factory):
    """`thetascope review` with no run, and its own home for the demo. `server.link(run)` opens any run."""
    with Server("review", "--no-browser", home=tmp_path_factory.mktemp("home")) as started:
        yield started


@pytest.fixture
def review(open_tab, server, own_run):
    """The review screen of `own_run`, with its truth."""
    return open_tab(server.link(own_run.folder, truth=sample_data.TRUTH)).ready()
