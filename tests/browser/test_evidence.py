"""The views of one call, as a reviewer meets them."""

import re

import pysam
import pytest
from playwright.sync_api import expect

import thetascope as ts
from benchmarks.deep_loci import make_deep_run
from tests.browser.driver import SPECTRUM_HOLDS, index_of
from thetascope import sample_data
from thetascope.app.cli import main
from thetascope.viewers import palette
from thetascope.viewers.text import frequency

MARKUP = "<img/src=x/onerror=alert(1)>$$x$$"
COUNT_PIXELS = """(canvas, { color, from, to }) => {
  const wanted = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16))
  const { width, height } = canvas
  const { data } = canvas.getContext("2d").getImageData(from * width, 0, (to - from) * width, height)
  return data.filter((_, at) => at % 4 === 0 && wanted.every((value, channel) => data[at + channel] === value)).length
}"""
SOURCE_DATA = """(name) => [...Bokeh.documents[0].all_models].filter((model) => model.name === name)
  .map(({ data }) => Object.fromEntries(Object.entries(data).map(([column, values]) => [column, [...values]])))"""


def show(tab, run, example, view):
    index = index_of(run, example)
    tab.find(f"{run.calls.contig[index]}:{run.calls.pos[index]}")
    expect(tab.page.locator(".headline")).to_have_attribute("data-call", str(index))
    open_view(tab, view)
    expect(tab.page.locator(".evidence:visible [data-call]").first).to_have_attribute("data-call", str(index))
    return run.row(index)


def open_view(tab, name):
    tab.page.get_by_role("tab", name=name, exact=True).click()


def tumor_reads(tab):
    return tab.page.locator('.reads:visible [data-sample="tumor"] .scroller canvas')


def choose(tab, setting, option):
    tab.page.locator(".reads:visible").get_by_role("group", name=setting).get_by_text(option, exact=True).click()


def mismatch_pixels(canvas, start=0.0, end=1.0):
    colors = [palette.BASE_COLORS[base] for base in "ACGT"]
    return sum(canvas.evaluate(COUNT_PIXELS, {"color": color, "from": start, "to": end}) for color in colors)


def test_the_top_of_the_page_explains_the_call(review, own_run):
    page, row = review.page, show(review, own_run, "strand_artifact", "Why")
    expect(page.locator(".headline .verdict")).to_contain_text("Artifact")
    expect(page.locator(".sentence")).to_contain_text(f"{row['tumor_alt']} of {row['tumor_depth']} tumor fragments")
    strands = page.locator('[data-row="tumor alt"] td').all_inner_texts()[:3]
    assert strands == [str(row[name]) for name in ("tumor_alt", "tumor_alt_forward", "tumor_alt_reverse")]
    (curves,) = [data for data in page.evaluate(SOURCE_DATA, "curves") if "forward_strand" in data]
    peak = curves["x"][curves["unbiased"].index(1)]
    assert row["theta_c_low"] < peak < row["theta_c_high"] and max(curves["forward_strand"]) == 1
    for part in (".headline .events", "table.counts", ".legend[data-call]"):
        box = page.locator(part).bounding_box()
        assert box["x"] + box["width"] <= 1440 and box["y"] + box["height"] < 500

    expect(page.locator(".causes .strong")).to_contain_text("only on the forward strand")
    expect(page.locator(".account tr", has_text="(DP)").locator("td").first).to_have_text(str(row["tumor_depth"]))
    expect(page.locator(".tag")).to_contain_text(["Directional"])
    assert page.evaluate(SOURCE_DATA, "joint")[0]["width"] == [1]

    show(review, own_run, "deletion", "Why")
    expect(page.locator('[data-cause="clipping"]')).to_contain_text("Not tested")
    show(review, own_run, "loss_of_heterozygosity", "Why")
    expect(page.locator(".headline .notice")).to_contain_text("Loss of heterozygosity")

    open_view(review, "Overview")
    expect(page.locator(".totals")).to_contain_text(f"{len(own_run.accepted(0.05))} calls")
    review.slide(20)
    expect(page.locator(".totals")).to_contain_text(f"{len(own_run.accepted(0.2))} calls")
    expect(page.get_by_text("neutral line")).to_be_visible()
    expect(page.locator(".facts", has_text="Insert size")).to_be_visible()
    page.wait_for_function(SPECTRUM_HOLDS, arg=len(own_run.accepted(0.2)))


def test_reads_are_grouped_zoomed_realigned_and_picked(review, own_run):
    page, row = review.page, show(review, own_run, "deletion", "Pileup")
    reads = tumor_reads(review)
    expect(reads).to_have_attribute(
        "aria-label", re.compile(f"Variant {row['tumor_alt']}, Reference {row['tumor_ref']}")
    )
    assert reads.bounding_box()["y"] < page.locator('[data-sample="normal"]').bounding_box()["y"]
    for setting, option, label in (
        ("Group", "Strand", "Forward"),
        ("Group", "MAPQ", "MAPQ 60"),
        ("Group", "Allele", "Variant"),
    ):
        choose(review, setting, option)
        expect(reads).to_have_attribute("aria-label", re.compile(label))
    by_mapq = {"color": palette.MAPQ_COLORS[-1], "from": 0, "to": 1}
    before = reads.evaluate(COUNT_PIXELS, by_mapq)
    choose(review, "Colour", "MAPQ")
    assert reads.evaluate(COUNT_PIXELS, by_mapq) > 1000 + before
    expect(page.locator(".reads:visible")).to_have_attribute("data-panes", "1")
    choose(review, "Zoom", "Bases")
    expect(page.locator(".reads:visible")).to_have_attribute("data-panes", "2")

    show(review, own_run, "deletion", "Realignment")
    choose(review, "Zoom", "Bases")
    reads = tumor_reads(review)
    # At this zoom only variant reads are in sight: clipped against the reference, clean against the variant.
    assert mismatch_pixels(reads, 0, 0.55) > 20 * max(50, mismatch_pixels(reads, 0.57, 1))

    reads.click(position={"x": 200, "y": 32})
    sheet = page.locator(".sheet:visible")
    expect(sheet).to_contain_text("supports the variant")
    name = sheet.locator("p b").inner_text()
    assert (
        sheet.locator(".bases").first.locator("b").count()
        == own_run.manifest.learned["profiles"]["tumor"]["read_length"]
    )
    open_view(review, "Fragments")
    expect(page.locator(".fragments .picked .name")).to_have_text(name)

    page.get_by_role("button", name="Weight").click()
    expect(page.locator('.fragments [aria-sort="descending"]')).to_have_text("Weight")
    page.get_by_role("button", name="Weight").click()
    first = page.locator(".fragments tbody tr").first
    expect(first).to_contain_text("reference")
    first.click()
    expect(page.locator(".fragment:visible")).to_contain_text("supports the reference")
    open_view(review, "Realignment")
    expect(sheet).to_contain_text("supports the reference")
    sheet.get_by_text("Close").click()
    expect(sheet).to_have_count(0)


def test_what_if_moves_beside_the_stored_call_until_it_is_applied(review, own_run):
    page, row = review.page, show(review, own_run, "subclonal_snv", "What if")

    def compared(label):
        return page.locator(".comparison tr", has=page.get_by_text(label, exact=True)).locator("td")

    stored = f"{row['tumor_alt']}/{row['tumor_depth']}"
    page.locator(".droppable input").first.click()
    expect(compared("Variant in the tumor")).to_have_text([stored, f"{row['tumor_alt'] - 1}/{row['tumor_depth'] - 1}"])
    review.button("Reset").click()
    expect(compared("Variant in the tumor")).to_have_text([stored, stored])
    review.button("Drop forward").click()
    expect(compared("Variant in the tumor")).to_have_text([stored, re.compile(f"^{row['tumor_alt_reverse']}/")])
    review.button("Both strands").click()

    purity = page.locator(".noUi-target").first
    purity.click(position={"x": purity.bounding_box()["width"] - 8, "y": 4})
    expect(compared("θc").last).not_to_have_text(frequency(row["theta_c"]))
    expect(compared("θc").first).to_have_text(frequency(row["theta_c"]))
    review.button("Apply to the whole run…").click()
    expect(review.button("Rewrite the run")).to_be_visible()
    assert ts.open_run(own_run.folder).manifest.purity == sample_data.PURITY
    review.button("Rewrite the run").click()
    expect(page.locator(".actions")).to_contain_text("The run now has a purity of")
    rewritten = ts.open_run(own_run.folder)
    theta = rewritten.row(index_of(rewritten, "subclonal_snv"))["theta_c"]
    assert rewritten.manifest.purity > 0.9 and theta < 0.9 * row["theta_c"]
    expect(compared("θc").first).to_have_text(frequency(theta))


@pytest.fixture
def odd_run(tmp_path):
    """A deep sample with markup in its read names, and two callers with markup in their IDs and filters."""
    make_deep_run(tmp_path, 600, 1)
    with (
        pysam.AlignmentFile(tmp_path / "tumor.bam") as source,
        pysam.AlignmentFile(tmp_path / "named.bam", "wb", template=source) as target,
    ):
        for read in source:
            read.query_name += MARKUP
            target.write(read)
    pysam.index(str(tmp_path / "named.bam"))
    *header, record = (tmp_path / "candidates.vcf").read_text().splitlines()
    contig, pos, _, ref, alt, *_ = record.split("\t")
    records = {
        "first.vcf": [contig, pos, MARKUP, ref, alt, "37", "<b>low</b>", "."],
        "second.vcf": [contig, pos, ".", ref, "<CNV>", ".", "PASS", "END=2500"],
    }
    for name, fields in records.items():
        (tmp_path / name).write_text("\n".join([*header, "\t".join(fields), ""]))
    inputs = {"reference": tmp_path / "reference.fa", "tumor": tmp_path / "named.bam"}
    return ts.call(**inputs, candidates=[tmp_path / name for name in records], threads=1, out=tmp_path / "odd")


def test_a_deep_tumor_alone_with_odd_names_and_two_callers(open_tab, server, odd_run):
    tab = open_tab(server.link(odd_run.folder)).ready()
    page = tab.page
    expect(page.locator(".headline")).to_contain_text(MARKUP)
    expect(page.locator(".headline .notice")).to_contain_text("Tumor only")
    expect(page.get_by_text("Sampled for display")).to_be_visible()
    tumor_reads(tab).click(position={"x": 500, "y": 20})
    expect(page.locator(".sheet p b")).to_contain_text(MARKUP)
    for view, names in (("Fragments", ".fragments .name"), ("What if", ".droppable .name")):
        open_view(tab, view)
        expect(page.locator(names).first).to_contain_text(MARKUP)
    open_view(tab, "Fragments")
    page.locator(".fragments .picked").click()
    page.get_by_role("button", name="Next", exact=True).click()
    expect(page.locator(".pager")).to_contain_text(re.compile("[12]01–"))
    open_view(tab, "Callers")
    expect(page.locator(".callers tbody").last.locator("td")).to_have_text(["<b>low</b>", "37", "not reported", "–"])
    expect(page.locator("img")).to_have_count(0)


def test_the_report_works_from_a_file_alone(browser, odd_run, tmp_path):
    path = tmp_path / "report.html"
    assert main(["report", str(odd_run.folder), "--fdr", "1", "--min-probability", "0", "-o", str(path)]) == 0
    page, seen = browser.new_page(offline=True), []
    for event in ("request", "console", "pageerror", "dialog"):
        page.on(event, lambda what: seen.append(getattr(what, "url", what)))
    page.goto(path.as_uri())
    call = page.locator("details.call")
    call.locator("summary").click()
    expect(call.locator(".headline")).to_contain_text(MARKUP)
    expect(call.locator(".scroller canvas")).to_have_attribute("aria-label", re.compile("Variant"))
    page.get_by_label("Search").fill("chr9")
    expect(call).to_be_hidden()
    assert seen == [path.as_uri()]
    assert mismatch_pixels(call.locator(".scroller canvas")) > 100
    page.close()
