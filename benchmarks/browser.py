"""Measure the review page in Chromium: medians from an action to the last frame that it causes.

    python -m benchmarks.browser [--folder FOLDER]

The deep loci lie 2 kb apart, as in a panel, so a look-up also passes the reads of its neighbours in the index.
FOLDER keeps the made-up runs (about 1 GB) for the next time.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.deep_loci import make_deep_run
from benchmarks.large_run import make_large_run
from tests.browser.driver import Server, Tab, launch_chromium

LOCI = {100: 21, 10_000: 9}
LOADS, SLIDES = 5, 21

# Notes the end of the frame after each update from the server, and after each drawing on a canvas.
WATCH = """
window.watch = { acted: 0, drawn: 0, updated: 0, painted: 0 }
let waiting = false
function mark(kind) {
  watch[kind] = performance.now()
  if (waiting) return
  waiting = true
  requestAnimationFrame(() => setTimeout(() => { waiting = false; watch.drawn = performance.now() }))
}
for (const type of ["keydown", "input"]) addEventListener(type, (event) => (watch.acted = event.timeStamp), true)
window.WebSocket = class extends WebSocket {
  constructor(...values) {
    super(...values)
    this.addEventListener("message", ({ data }) => /ModelChanged|ColumnData|"roots"/.test(data) && mark("updated"))
  }
}
for (const name of ["clearRect", "drawImage", "setTransform"]) {
  const draw = CanvasRenderingContext2D.prototype[name]
  CanvasRenderingContext2D.prototype[name] = function (...values) { mark("painted"); return draw.apply(this, values) }
}
"""
SETTLED = "(kind) => watch[kind] > watch.acted && watch.drawn > watch[kind] && performance.now() - watch.drawn > 700"


def milliseconds_until_drawn(tab: Tab, kind: str) -> float:
    tab.page.wait_for_function(SETTLED, arg=kind, polling=200)
    return tab.page.evaluate("watch.drawn - watch.acted")


def open_watched(browser: Browser, url: str) -> tuple[Tab, float]:
    """A tab with an empty cache, and the time from its request until the first call was drawn."""
    tab = Tab(browser, "about:blank")
    tab.page.add_init_script(WATCH)
    tab.page.goto(url)
    return tab.ready(), milliseconds_until_drawn(tab, "painted")


def close(tab: Tab) -> None:
    if problems := tab.close():
        raise SystemExit(f"The page had errors: {problems}")


def time_million(browser: Browser, run: Path) -> tuple[list[float], list[float]]:
    """The slider is timed on the list nearest to the cut, where every row changes with each move."""
    loads, slides = [], []
    with Server("review", run, "--no-browser") as server:
        for number in range(LOADS):
            tab, elapsed = open_watched(browser, server.url)
            loads.append(elapsed)
            if number < LOADS - 1:
                close(tab)
        tab.choose_list("Nearest to the cut")
        milliseconds_until_drawn(tab, "updated")
        for number in range(SLIDES):
            before = tab.count.inner_text(), tab.listed()
            tab.slide(1 + number * 7 % 19)
            slides.append(milliseconds_until_drawn(tab, "updated"))
            if tab.count.inner_text() == before[0] or tab.listed() == before[1]:
                raise SystemExit("The slider did not change the count and the table.")
        close(tab)
    return loads, slides


def time_keys(browser: Browser, run: Path, presses: int) -> list[float]:
    """Each call is visited once, so none comes from a cache."""
    times = []
    with Server("review", run, "--no-browser") as server:
        tab, _ = open_watched(browser, server.url)
        for index in tab.listed()[1 : presses + 1]:
            tab.press("j")
            times.append(milliseconds_until_drawn(tab, "painted"))
            tab.expect_selected(index)
        close(tab)
    return times


def report(what: str, times: list[float], limit: int) -> None:
    median = statistics.median(times)
    outcome = "holds" if median <= limit else "MISSED"
    spread = f"{min(times):.0f} to {max(times):.0f}, n = {len(times)}"
    print(f"{what:<44}{median:>6.0f} ms  ({spread})  limit {limit}: {outcome}")


def measure(folder: Path) -> None:
    runs = {depth: folder / f"depth{depth}" / "run" for depth in LOCI}
    for depth, run in runs.items():
        if not (run / "run.json").exists():
            make_deep_run(run.parent, depth, LOCI[depth])
    if not (folder / "million" / "run.json").exists():
        make_large_run(runs[100], folder / "million")
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        loads, slides = time_million(browser, folder / "million")
        report("Slider to count and table, a million calls", slides, 150)
        report("Key to the next call fully drawn, 100x", time_keys(browser, runs[100], LOCI[100] - 1), 250)
        report("Key to the next call fully drawn, 10,000x", time_keys(browser, runs[10_000], LOCI[10_000] - 1), 1000)
        report("Request to a usable page, a million calls", loads, 5000)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--folder", type=Path, help="where to keep the runs (default: a temporary folder)")
    chosen = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as scratch:
        measure((chosen or Path(scratch)).resolve())
