"""Starts the app and drives it as a reviewer would. The benchmark and the screenshots use it too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from urllib.parse import urlencode, urlsplit

import pytest
from playwright.sync_api import expect

PATIENCE = 90_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
SPECTRUM_HOLDS = """(calls) => Bokeh.documents.flatMap((document) => [...document.all_models])
  .some(({ data }) => data?.frequency && data.top?.reduce((sum, bin) => sum + bin) === calls)"""
# Root may write anywhere unless it gives that right up.
AS_USER = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
if os.geteuid() or not shutil.which("setpriv") or subprocess.run([*AS_USER, "true"], check=False).returncode:
    AS_USER = []

obeys_permissions = pytest.mark.skipif(os.geteuid() == 0 and not AS_USER, reason="root needs setpriv for this")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def serving(port, module, *arguments, **options):
    """Another program's server, from when it listens."""
    with subprocess.Popen([sys.executable, "-m", module, *arguments], **options) as process:
        try:
            while not is_listening(port):
                assert process.poll() is None, f"{module} stopped with status {process.returncode}"
                time.sleep(0.2)
            yield
        finally:
            process.terminate()


def launch_chromium(playwright):
    return playwright.chromium.launch(
        executable_path=shutil.which("chromium"), args=QUIET, ignore_default_args=["--hide-scrollbars"]
    )


class Server:
    """A `thetascope` command that serves. It must stop cleanly, and without a traceback or a warning in its log."""

    def __init__(self, *arguments, home=None):
        environment = os.environ | ({"XDG_DATA_HOME": str(home)} if home else {})
        self.log = tempfile.TemporaryFile("a+")  # noqa: SIM115
        command = [*AS_USER, sys.executable, "-m", "thetascope", *map(str, arguments)]
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=self.log, text=True, env=environment, cwd=home
        )
        self.url = self.process.stdout.readline().strip()
        assert self.url.startswith("http://127.0.0.1:"), self.messages()

    def link(self, run, **query):
        return f"{self.url}&{urlencode({'run': run, **query})}"

    def messages(self):
        self.log.seek(0)
        return self.log.read()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate(timeout=60)
        with self.log:
            noise = re.search("Traceback|Warning|connection was closed", self.messages())
            assert self.process.returncode == 0 and not noise, self.messages()


class Tab:
    def __init__(self, browser, url, width=1440, height=900):
        self.problems = []
        self.page = page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(PATIENCE)
        page.on("console", lambda message: message.type == "error" and self.problems.append(message.text))
        page.on("pageerror", lambda error: self.problems.append(error.stack or error.message))
        page.on("request", self.check_host)
        self.rows = page.locator(".line.call")
        self.selected = page.locator('.line.call[aria-selected="true"]')
        self.count = page.locator(".readout .count")
        self.status = page.locator(".verdicts .status")
        page.goto(url)

    def check_host(self, request):
        address = urlsplit(request.url)
        if address.scheme not in ("about", "data", "blob") and address.hostname not in ("127.0.0.1", "localhost"):
            self.problems.append(f"asked another host: {request.url}")

    def ready(self):
        self.page.locator(".verdicts").wait_for()
        self.page.locator(".total").wait_for()
        return self

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def slide(self, percent):
        self.page.get_by_label("False discovery rate, in percent").fill(str(percent))
        expect(self.page.locator("section.bar")).to_have_attribute("data-fdr", f"{percent / 100:g}")

    def listed(self):
        """The index labels of the rows in sight."""
        return self.rows.evaluate_all("rows => rows.map(row => Number(row.dataset.index))")

    def expect_selected(self, index):
        expect(self.selected).to_have_attribute("data-index", str(index))

    def expect_total(self, total):
        expect(self.page.locator(".total")).to_have_text(re.compile(rf"(^| ){total:,} listed"))

    def choose_list(self, label):
        self.page.get_by_label("List", exact=True).select_option(label=label)

    def find(self, text):
        """Select the first call that a search finds."""
        search = self.page.get_by_label("Search", exact=True)
        search.fill(text)
        search.press("Enter")

    def download(self, name):
        if not self.button(f"Download {name}").is_visible():
            self.button("Export").click()
        with self.page.expect_download() as download:
            self.button(f"Download {name}").click()
        return download.value.path()

    def close(self):
        self.page.close()
        return self.problems


def index_of(run, example):
    """The index label of one of the sample data's named examples."""
    return int(run.calls.index[run.calls["id"] == example][0])
