import os
import secrets

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.driver import SPECTRUM_HOLDS, free_port, serving

OFFLINE = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


@pytest.fixture
def notebook(own_run, tmp_path):
    cells = [
        f"import thetascope as ts\nreview = ts.Review({str(own_run.folder)!r})\nreview",
        "review.headline",
        "review.likelihood",
        "print('now', review.fdr, len(review.accepted), review.selected)",
        "review.overview",
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    content = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)), metadata=kernel)
    nbformat.write(content, tmp_path / "review.ipynb")
    port, token = free_port(), secrets.token_hex()
    homes = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}", *OFFLINE]
    environment = os.environ | homes | {"JUPYTER_TOKEN": token}
    with serving(port, "jupyterlab", *options, cwd=tmp_path, env=environment):
        yield f"http://127.0.0.1:{port}/lab/tree/review.ipynb?token={token}"


def test_views_stay_linked_in_jupyterlab_offline(notebook, open_tab, own_run):
    tab = open_tab(notebook, width=1600, height=2200)
    page, cells = tab.page, tab.page.locator(".jp-CodeCell")

    def run_cell(number):
        cells.nth(number).locator(".cm-content").click()
        tab.press("Control+Enter")

    page.get_by_text("| Idle").wait_for()
    for number in range(3):
        run_cell(number)
    expect(cells.nth(2).locator("canvas").first).to_be_visible()

    tab.slide(15)
    second, third = tab.listed()[1:3]
    tab.rows.nth(1).click()
    tab.expect_selected(second)
    # JupyterLab's own meaning of this key is to add a cell.
    tab.press("a")
    tab.expect_selected(third)
    assert own_run.verdicts.get(own_run.allele_key(second)).verdict == "ambiguous"
    expect(cells).to_have_count(5)
    expect(cells.nth(1)).to_contain_text(f"{own_run.calls.pos[third]:,}")
    assert tab.download("TSV").read_text().count("\nchr") == len(own_run.accepted(0.15))

    tab.press("Escape")
    run_cell(3)
    expect(cells.nth(3)).to_contain_text(f"now 0.15 {len(own_run.accepted(0.15))} {third}")

    run_cell(4)
    expect(cells.nth(4).locator(".bk-Figure")).to_have_count(4)
    tab.slide(1)
    expect(cells.nth(4)).to_contain_text(f"{len(own_run.accepted(0.01))} calls")
    page.wait_for_function(SPECTRUM_HOLDS, arg=len(own_run.accepted(0.01)))
    page.close()
