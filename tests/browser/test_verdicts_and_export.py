import gzip

import pysam
from playwright.sync_api import expect

from tests.store.made_up import judge
from thetascope.app.cli import main


def stored(run, index):
    return run.verdicts.get(run.allele_key(index))


def test_keys_give_verdicts_tags_and_notes(review, own_run):
    page = review.page
    first, second, third, fourth, fifth = review.listed()[:5]
    review.press("?")
    expect(page.get_by_role("dialog", name="Keys and terms")).to_contain_text("Next call")
    review.press("f", "Escape")

    page.get_by_label("Reviewer").fill("model")
    review.press("Enter", "n")
    page.keyboard.type("sags in IGV")
    review.press("Enter", "t")
    page.get_by_label("Adjacent indel").check()
    review.press("Escape", "s")
    expect(review.status).to_contain_text(": somatic")
    saved = stored(own_run, first)
    assert (saved.verdict, saved.tags, saved.note, saved.reviewer) == ("somatic", ("AI",), "sags in IGV", "model")

    # Faster than the page can follow.
    review.press("g", "a", "f")
    review.expect_selected(fifth)
    later = [stored(own_run, index) for index in (second, third, fourth)]
    assert [(one.verdict, one.note) for one in later] == [("germline", ""), ("ambiguous", ""), ("fail", "")]

    review.press("u")
    review.expect_selected(fourth)
    assert stored(own_run, fourth).verdict == ""
    review.press("h")
    history = page.get_by_role("dialog", name="History of verdicts")
    expect(history.locator("td:nth-child(4)")).to_have_text(["none (by undo)", "fail"])
    review.press("Escape")

    review.find("strand_artifact")
    review.button("+ Directional").click()
    expect(review.button("Directional")).to_have_attribute("aria-pressed", "true")
    review.find("")
    review.choose_list("Accepted, no verdict")
    review.expect_total(len(own_run.accepted(0.05)) - 3)
    review.expect_selected(fourth)
    review.press("s", "n")
    page.keyboard.type("fast ")
    review.expect_selected(fifth)
    page.keyboard.type("again")
    review.press("Enter")
    expect(review.selected).to_contain_text("noted")
    assert [stored(own_run, index)[1:4] for index in (fourth, fifth)] == [("somatic", (), ""), ("", (), "fast again")]


def test_two_tabs_never_overwrite_each_other_unseen(review, open_tab, own_run):
    first = review.listed()[0]
    other = open_tab(review.page.url).ready()
    other.press("n")
    other.page.keyboard.type("begun before the verdict")
    review.press("f")
    expect(other.selected).to_contain_text("fail")

    other.press("Enter")
    expect(other.status).to_contain_text("changed elsewhere, to fail")
    assert stored(own_run, first)[1:4] == ("fail", (), "")
    expect(other.page.get_by_label("Note")).to_have_value("begun before the verdict")

    other.press("n", "Enter", "g")
    expect(other.status).to_contain_text(": germline")
    review.press("u")
    expect(review.status).to_contain_text("changed elsewhere, to germline")
    assert stored(own_run, first)[1:4] == ("germline", (), "begun before the verdict")


def test_downloads_hold_what_filter_writes(review, own_run, tmp_path):
    accepted = own_run.accepted(0.1).index
    judge(own_run, accepted[0], "fail")
    judge(own_run, accepted[1], "germline")
    judge(own_run, own_run.calls.prob_somatic_tumor.idxmin(), "somatic")
    review.slide(10)
    review.press("e")
    menu = review.page.locator(".menu")
    expect(menu).to_contain_text(f"{len(accepted) - 1} calls, expected FDR")
    expect(menu).to_contain_text("1 added and 2 removed")

    for name, ending, decode in (
        ("BCF", "bcf", gzip.decompress),
        ("VCF", "vcf.gz", gzip.decompress),
        ("TSV", "tsv", bytes),
    ):
        written = tmp_path / f"filtered.{ending}"
        assert main(["filter", str(own_run.folder), "--fdr", "0.1", "-o", str(written)]) == 0
        assert decode(review.download(name).read_bytes()) == decode(written.read_bytes())
    with pysam.VariantFile(review.download("BCF")) as records:
        assert len(list(records)) == len(accepted) - 1

    review.slide(0.1)
    call = own_run.calls.loc[own_run.accepted(0.001).index[-1]]
    assert f"{call.contig}:{call.pos:,}" in review.download("Report").read_text()
