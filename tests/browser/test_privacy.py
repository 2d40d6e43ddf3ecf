"""All requests here go to servers that the test started on loopback."""

import http.client
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import thetascope as ts
from tests.browser.driver import Server, free_port, serving
from thetascope import sample_data

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "c2l4dGVlbiBieXRlcyEhIQ==",
}
MARKUP = "<img/src=x/onerror=console.error(1)><DEL>"


def get(port, target, headers=()):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", target, headers=dict(headers))
        return connection.getresponse()
    finally:
        connection.close()


def test_page_and_websocket_need_the_token_and_the_own_origin(server):
    address = urlsplit(server.url)
    port, token = address.port, address.query
    assert get(port, f"/?{token}").status == 200
    assert get(port, f"/?{token}", {"Host": "localhost:1234"}).status == 200
    for target, headers in [
        ("/", {}),
        ("/?token=wrong", {}),
        ("/?ticket=", {}),
        (f"/autoload.js?{token}", {}),
        (f"/?{token}", {"Host": f"rebound.example:{port}"}),
        (f"/?{token}", {"Origin": "http://other.example"}),
        ("/ws", UPGRADE | {"Origin": f"http://127.0.0.1:{port}"}),
        (f"/ws?{token}", UPGRADE | {"Origin": f"http://127.0.0.1:{port + 1}"}),
    ]:
        assert get(port, target, headers).status == 403, (target, headers)
    assert token.removeprefix("token=") not in server.messages()


def test_demo_hands_the_browser_a_ticket_that_works_once(open_tab, tmp_path, monkeypatch):
    browser, opened = tmp_path / "browser", tmp_path / "opened"
    browser.write_text(f'#!/bin/sh\necho "$1" > "{opened}.new" && mv "{opened}.new" "{opened}"\n')
    browser.chmod(0o755)
    monkeypatch.setenv("BROWSER", str(browser))
    with Server("demo", home=tmp_path) as demo:
        for _ in range(600):
            if opened.exists():
                break
            time.sleep(0.1)
        ticket = urlsplit(opened.read_text().strip())
        assert "token" not in ticket.query
        tab = open_tab(ticket.geturl()).ready()
        assert tab.page.url.startswith(demo.url)
        expect(tab.page.locator(".figures")).to_contain_text("realised FDR")
        assert get(ticket.port, f"/?{ticket.query}").status == 403
        tab.page.close()


@pytest.fixture
def bare_panel(demo_run):
    port = free_port()
    script = Path(__file__).parents[2] / "app" / "main.py"
    options = ["--address", "127.0.0.1", "--port", str(port), "--args", demo_run.folder]
    with serving(port, "panel", "serve", script, *options):
        yield f"http://localhost:{port}/main"


def test_panel_serve_shows_the_run_to_this_machine_only(bare_panel, open_tab, demo_run):
    tab = open_tab(bare_panel).ready()
    expect(tab.count).to_have_text(str(len(demo_run.accepted(0.05))))
    tab.page.set_extra_http_headers({"X-Forwarded-For": "192.0.2.7"})
    tab.page.reload()
    expect(tab.page.get_by_text("only to browsers on its own machine")).to_be_visible()
    expect(tab.count).to_have_count(0)


def test_text_stays_text(open_tab, server, tmp_path):
    candidates = tmp_path / "<b>candidates.tsv"
    candidates.write_text(f"chrom\tpos\tref\talt\tid\tgene\nchr1\t5000\tC\tA\t{MARKUP}\t{MARKUP}\n")
    samples = {"reference": sample_data.REFERENCE, "tumor": sample_data.TUMOR, "normal": sample_data.NORMAL}
    run = ts.call(**samples, candidates=[candidates], threads=1, out=tmp_path / "<b>run")
    tab = open_tab(server.link(run.folder)).ready()
    page = tab.page
    expect(page.locator(".top .title")).to_have_text("<b>run")
    expect(tab.selected).to_contain_text(MARKUP)
    for label in ("Reviewer", "Note"):
        page.get_by_label(label, exact=True).fill(MARKUP)
    tab.press("Enter", "s", "6", "h")
    expect(page.get_by_role("dialog").get_by_role("cell", name=MARKUP).first).to_be_visible()
    expect(page.locator(".evidence:visible")).to_contain_text("<b>candidates.tsv")
    expect(page.locator("img, del")).to_have_count(0)
