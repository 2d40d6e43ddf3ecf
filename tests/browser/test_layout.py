from playwright.sync_api import expect

from tests.browser.driver import index_of

# Texts that are cut short, or that reach past the window's sides or a box that hides them.
CLIPPED = """() => {
  const found = []
  function visit(node, left, right) {
    if (node.checkVisibility && !node.checkVisibility() && getComputedStyle(node).display !== "contents") return
    const box = node.getBoundingClientRect(), overflow = getComputedStyle(node).overflowX
    const hasText = [...node.childNodes].some((child) => child.nodeType === Node.TEXT_NODE && child.data.trim())
    const cutShort = overflow === "hidden" && node.scrollWidth > node.clientWidth + 1
    if (hasText && (cutShort || box.left < left - 1 || box.right > right + 1)) found.push(node.textContent)
    if (overflow === "auto" && node.scrollWidth > node.clientWidth + 1) return
    if (overflow === "hidden") [left, right] = [Math.max(left, box.left), Math.min(right, box.right)]
    for (const child of (node.shadowRoot ?? node).children) visit(child, left, right)
  }
  visit(document.body, 0, innerWidth)
  return found
}"""


def test_the_screen_fits_both_common_sizes(review, own_run):
    page = review.page
    review.find("strand_artifact")
    review.expect_selected(index_of(own_run, "strand_artifact"))
    review.find("")
    for width, height in ((1440, 900), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        for part in (review.count, page.locator(".pair"), review.button("Somatic"), page.locator(".reads")):
            expect(part).to_be_in_viewport(ratio=0.99)
        assert page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]") == [
            width,
            height,
        ]
        assert page.evaluate(CLIPPED) == []

    page.get_by_role("tab", name="Truth").click()
    expect(page.locator(".page:visible")).to_contain_text("Recall")
    review.button("Types").click()
    page.get_by_label("SNV", exact=True).check()
    expect(review.button("Types")).to_have_text("SNV")
    review.press("Escape", "s")
    page.locator(".page:visible").get_by_text("chr").first.click()
    expect(page.get_by_role("tab", name="Calls")).to_have_attribute("aria-selected", "true")
    assert own_run.reviewed() == {}, "a key judged a call that was not on show"


def test_a_small_laptop_brings_the_chosen_evidence_into_view(review):
    review.page.set_viewport_size({"width": 1280, "height": 640})
    review.press("2")
    expect(review.page.locator(".reads:visible")).to_be_in_viewport(ratio=0.95)
    expect(review.page.get_by_role("tab", name="Realignment")).to_be_in_viewport()
    assert review.page.evaluate(CLIPPED) == []
