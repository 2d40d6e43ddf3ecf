from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

import thetascope as ts
from tests.browser.driver import index_of
from tests.synthetic import call, mixture, other_base, random_bases, sequence
from thetascope import sample_data
from thetascope.model.evaluation.truth import label_run


def test_the_slider_explains_itself(review, own_run):
    page = review.page
    strict, loose = own_run.accepted(0.05), own_run.accepted(0.2)
    expect(review.count).to_have_text(str(len(strict)))

    review.slide(20)
    expect(review.count).to_have_text(str(len(loose)))
    expect(page.locator(".readout")).to_contain_text(
        f"{round((1 - loose.prob_somatic_tumor).sum(), 1):g} expected false"
    )
    expect(page.locator(".figures")).to_contain_text(f"P = {loose.prob_somatic_tumor.min():.3f}")
    expect(page.locator(".moved")).to_contain_text(f"{len(loose) - len(strict)} just entered")
    review.choose_list("Just entered or left")
    review.expect_total(len(loose) - len(strict))
    assert set(review.listed()) <= set(loose.index) - set(strict.index)

    # While it is still held down.
    box = page.get_by_label("False discovery rate, in percent").bounding_box()
    page.mouse.move(box["x"] + box["width"] * 0.66, box["y"] + 8)
    page.mouse.down()
    page.mouse.move(box["x"] - 20, box["y"] + 8, steps=5)
    expect(page.locator(".moved")).to_contain_text(f"{len(loose) - len(own_run.accepted(0))} just left")
    page.mouse.up()

    review.slide(10)
    page.get_by_label("Control", exact=True).select_option("local")
    expect(review.count).to_have_text(str(len(own_run.accepted(0.1, local=True))))
    review.button("Events").click()
    page.get_by_label("Germline, heterozygous").check()
    review.button("Types").click()
    page.get_by_label("DEL", exact=True).check()
    review.button("Length").click()
    page.get_by_label("Shortest").fill("5")
    review.press("Enter")
    chosen = own_run.accepted(0.1, local=True, events=["somatic_tumor", "germline_het"], types="DEL", min_length=5)
    assert len(chosen) > 0
    expect(review.count).to_have_text(str(len(chosen)))
    page.get_by_label("Longest").fill("2")
    review.press("Enter")
    expect(page.locator(".readout .problem")).to_contain_text("No length is at least 5 and at most 2")

    # The address holds all of it, and the selected call.
    review.choose_list("Accepted")
    review.find("deletion")
    review.expect_selected(index_of(own_run, "deletion"))
    page.wait_for_url("**call=chr1:19000:*")
    assert parse_qs(urlsplit(page.url).query)["fdr"] == ["0.1"]
    page.reload()
    expect(review.count).to_have_text(str(len(chosen)))
    review.expect_selected(index_of(own_run, "deletion"))


def test_the_table_changes_only_the_view(review, own_run):
    page, calls, accepted = review.page, own_run.calls, own_run.accepted(0.05)
    first, second, third = review.listed()[:3]
    review.press("j", "ArrowDown", "k")
    review.expect_selected(second)
    review.rows.nth(2).click()
    review.expect_selected(third)
    expect(page.locator(".reading")).to_contain_text(f"{calls.contig[third]}:{calls.pos[third]:,}")

    for text, expected in {
        "demo3": calls.gene == "DEMO3",
        "1:12,000": calls.id == "subclonal_snv",
        "chr2:1000-3000": (calls.contig == "chr2") & (calls.pos <= 3000) & (calls.end >= 1000),
    }.items():
        review.find(text)
        review.expect_total(expected.sum())
        assert set(review.listed()) <= set(calls.index[expected])
    review.find("")
    review.expect_selected(first)

    page.get_by_role("columnheader", name="Change").click()
    expect(review.rows.first).to_have_attribute("data-index", str(calls.length.idxmax()))
    page.get_by_role("columnheader", name="Locus").click()
    expect(review.rows.first).to_have_attribute("data-index", "0")
    page.locator(".grid .scroller").evaluate("scroller => scroller.scrollTop = 1e9")
    expect(review.rows.last).to_have_attribute("data-index", str(len(calls) - 1))

    page.get_by_role("columnheader", name="P", exact=True).click()
    review.choose_list("Nearest to the cut")
    review.expect_total(40)
    review.press("c")
    expect(page.locator(".call.accepted + .cut + .call.rejected")).to_be_visible()
    expect(page.locator('[aria-selected="true"] + .cut')).to_have_text("the cut at FDR 5%")
    expect(review.count).to_have_text(str(len(accepted)))


def test_the_realised_fdr_stands_beside_the_nominal(review, own_run):
    review.slide(30)
    accepted = own_run.accepted(0.3).index
    false = accepted[~label_run(own_run, sample_data.TRUTH).is_true[accepted]]
    expect(review.page.locator(".figures")).to_contain_text(f"({len(false)} false)")
    review.choose_list("Accepted but false")
    review.expect_total(len(false))
    assert set(review.listed()) <= set(false)


@pytest.fixture
def two_callers(tmp_path):
    header = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    records = {"agreed": "5000\t.\tC\tA", "filtered": "12000\t.\tA\tC", "unlisted": "33000\t.\tT\tC"}
    files = {"one.vcf": ["PASS", "PASS", "PASS"], "other.vcf": ["PASS", "weak"]}
    for name, filters in files.items():
        lines = [f"chr1\t{record}\t9\t{status}\t.\n" for record, status in zip(records.values(), filters, strict=False)]
        (tmp_path / name).write_text(header + "".join(lines))
    samples = {"reference": sample_data.REFERENCE, "tumor": sample_data.TUMOR, "normal": sample_data.NORMAL}
    return ts.call(**samples, candidates=[tmp_path / name for name in files], threads=1, out=tmp_path / "run")


def test_lists_the_calls_on_which_callers_disagree(open_tab, server, two_callers):
    tab = open_tab(server.link(two_callers.folder)).ready()
    tab.choose_list("Callers disagree")
    tab.expect_total(2)
    assert sorted(two_callers.calls.pos[tab.listed()]) == [12_000, 33_000]


def test_enter_waits_for_the_newest_search(review, own_run):
    review.page.get_by_label("Search", exact=True).evaluate(
        """search => {
            for (search.value of ["chr2", "1:12,000"]) search.dispatchEvent(new Event("input"))
            search.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }))
        }"""
    )
    review.expect_selected(own_run.calls.index[own_run.calls.id == "subclonal_snv"][0])


def test_the_slider_says_when_the_floor_ends_the_set(review, own_run):
    floor = review.page.locator(".readout .floor")
    expect(floor).to_have_text("ended by the floor, P ≥ 0.5")
    expect(review.count).to_have_text(str((own_run.calls.prob_somatic_tumor >= 0.5).sum()))
    review.page.get_by_label("Control", exact=True).select_option("local")
    expect(floor).to_have_text("")


def test_an_allele_that_cannot_be_placed_shows_its_reads_and_no_probability(open_tab, server, tmp_path):
    genome = random_bases(1500)
    snv = (750, 751, other_base(genome[750]))
    tumor = [replace(read, mapq=0) for read in mixture(genome, [snv], 0.4)]
    run = call(tmp_path, genome, tumor, sequence(genome, seed=9), [snv])
    tab = open_tab(server.link(run.folder)).ready()
    tab.choose_list("Not covered or not placed")
    expect(tab.selected).to_contain_text("unplaced")
    expect(tab.page.locator(".headline .verdict")).to_have_text("Cannot be placed")
    for view in "234561":
        tab.press(view)
        expect(tab.page.locator(".reading")).not_to_contain_text("cannot be shown")
    expect(tab.page.locator(".reading")).not_to_contain_text("Absent")


HOLD_MESSAGES = """() => {
  const send = WebSocket.prototype.send
  window.held = []
  WebSocket.prototype.send = function (data) { held.push({ data, go: () => send.call(this, data) }) }
  window.release = (count) => held.splice(0, count).forEach((message) => message.go())
  window.releaseAll = () => { release(held.length); WebSocket.prototype.send = send }
}"""


def test_a_late_answer_does_not_untick_a_newer_choice(review, own_run):
    page = review.page
    events = ["somatic_tumor", "germline_het"]
    page.evaluate(HOLD_MESSAGES)
    review.button("Events").click()
    page.get_by_label("Germline, heterozygous").check()
    page.wait_for_function("held.some((message) => String(message.data).includes('germline_het'))")
    first_request = page.evaluate("held.length")
    review.button("Types").click()
    page.get_by_label("DEL", exact=True).check()

    page.evaluate("(count) => release(count)", first_request)
    expect(review.count).to_have_text(str(len(own_run.accepted(events=events))))
    assert page.get_by_label("DEL", exact=True).is_checked()
    page.get_by_label("INS", exact=True).check()
    page.evaluate("releaseAll()")
    expect(review.count).to_have_text(str(len(own_run.accepted(events=events, types=["DEL", "INS"]))))
