"""False calls whose cause a reviewer can see in the reads."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.test_evidence import COUNT_PIXELS, choose, open_view, show, tumor_reads
from tests.browser.test_layout import CLIPPED
from tests.inspection import troubled
from thetascope.app.cli import main
from thetascope.viewers import palette


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return troubled.call_troubled_pair(tmp_path_factory.mktemp("troubled"))


@pytest.fixture
def tab(open_tab, server, run):
    return open_tab(server.link(run.folder)).ready()


def underlined_pixels(canvas, mark):
    return canvas.evaluate(COUNT_PIXELS, {"color": palette.SUSPICION_COLORS[mark], "from": 0, "to": 1})


def test_fold_backs_show_in_every_view(tab, run):
    page = tab.page
    count = troubled.HAIRPINS
    show(tab, run, f"c{troubled.FOLDED}", "Pileup")
    expect(page.locator(".sentence")).to_contain_text("folded back on itself")
    expect(page.locator('[data-row="tumor alt"] td').last).to_have_text(str(count))
    choose(tab, "Group", "Suspect")
    expect(tumor_reads(tab)).to_have_attribute("aria-label", re.compile(f"Folded {count}, Not suspect"))
    assert underlined_pixels(tumor_reads(tab), "folded") > 500
    assert underlined_pixels(tumor_reads(tab), "divergent") == 0
    page.set_viewport_size({"width": 1280, "height": 900})
    page.wait_for_function(f"({CLIPPED})().length === 0")

    open_view(tab, "Fragments")
    folded = page.locator(".fragments tbody tr", has_text="folded")
    expect(folded).to_have_count(count)
    folded.first.click()
    expect(page.locator(".fragment:visible")).to_contain_text("reverse complement")

    open_view(tab, "Why")
    expect(page.locator(".causes tbody tr").first).to_contain_text(f"folded: {count} of {count} variant fragments")

    open_view(tab, "What if")
    tab.button("Drop folded and divergent").click()
    supports = page.locator(".comparison tr", has_text="Variant in the tumor").locator("td")
    expect(supports).to_have_text([re.compile(f"^{count}/"), re.compile("^0/")])


def test_other_copies_duplicates_and_another_person(tab, run):
    page = tab.page
    show(tab, run, f"c{troubled.DIVERGENT}", "Realignment")
    expect(tumor_reads(tab)).to_have_attribute("aria-label", re.compile(f"Variant {troubled.OTHER_COPIES}"))
    assert underlined_pixels(tumor_reads(tab), "divergent") > 500

    copies = troubled.FAMILY_SIZE - 1
    show(tab, run, f"c{troubled.COPIED}", "Pileup")
    expect(tumor_reads(tab)).to_have_attribute("aria-label", re.compile(f"Variant 1, .*Left out {copies}"))
    expect(page.get_by_text(f"Left out: {copies} unmarked copies")).to_be_in_viewport()

    show(tab, run, f"c{troubled.FOREIGN}", "Why")
    first_cause = page.locator(".causes tbody tr").first
    expect(first_cause).to_contain_text("would show in 5% of the tumor's fragments, or in 10% if homozygous")
    expect(first_cause).to_be_in_viewport()

    open_view(tab, "Overview")
    expect(page.locator(".facts tr", has_text="Another person's DNA")).to_contain_text("fixed at 10%")


def test_the_report_shows_them_too(open_tab, run, tmp_path):
    path = tmp_path / "report.html"
    assert main(["report", str(run.folder), "--event", "artifact", "--fdr", "0.3", "-o", str(path)]) == 0
    page = open_tab("about:blank").page
    page.set_content(path.read_text(encoding="utf-8"))
    call = page.locator("details.call").first
    call.locator("summary").click()
    reads = call.locator('[data-sample="tumor"] .scroller canvas')
    expect(reads).to_have_attribute("aria-label", re.compile("Variant"))
    assert underlined_pixels(reads, "folded") > 500
    page.locator("details.about summary").click()
    expect(page.locator(".facts tr", has_text="Another person's DNA")).to_contain_text("fixed at 10%")
