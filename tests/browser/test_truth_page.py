from playwright.sync_api import expect

from thetascope import sample_data
from thetascope.model.evaluation.truth import label_run


def test_truth_page_follows_the_slider_and_a_click_selects_the_call(review, own_run):
    page, labels = review.page, label_run(own_run, sample_data.TRUTH)
    truth_tab = page.get_by_role("tab", name="Truth")
    truth_tab.click()
    for percent in (1, 20):
        review.slide(percent)
        outcome = labels.outcome_at(percent / 100)
        expect(page.locator(".truth-totals")).to_contain_text(f"realised FDR {outcome.fdr:.1%}")
        expect(page.locator('[data-list="missed"] h3')).to_contain_text(f"Missed: {len(outcome.missed)} ")
    expect(page.locator('[data-measure="recall_by_indel_length"] tr').first).to_contain_text("SNV")
    expect(page.locator(".page:not([hidden]) .bk-Figure")).to_have_count(2)

    false_calls = page.locator('[data-list="false"] tbody tr')
    expect(false_calls).to_have_count(min(len(outcome.false), 50))
    for _ in range(2):  # The second click is on the call that is already selected.
        false_calls.first.click()
        review.expect_selected(labels.calls.alleles["record"][outcome.false[0]])
        expect(false_calls.first).to_be_hidden()
        truth_tab.click()

    review.slide(0.1)
    outcome = labels.outcome_at(0.001)
    expect(page.locator('[data-list="missed"] h3')).to_contain_text(f"Missed: {len(outcome.missed)} ")
    missed = page.locator('[data-list="missed"] tr[data-action]').first
    index = int(missed.get_attribute("data-action").split()[1])
    missed.click()
    review.expect_selected(index)
    assert labels.is_true[index] and index not in own_run.accepted(0.001).index
