"""`review` and `demo`: the printed address and its token.

The other parts of an address are promised only while one server runs. tests/browser covers them, and `panel serve`.
"""

import os
import socket
import subprocess
import sys
from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.parse import parse_qs, urlsplit
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.compatibility.program import thetascope
from thetascope import sample_data


@contextmanager
def serving(*words, **environment):
    """The address that the command prints."""
    command = [sys.executable, "-m", "thetascope", *map(str, words), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=os.environ | environment) as server:
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            yield address
        finally:
            server.terminate()


def page_at(address):
    with build_opener(ProxyHandler({})).open(address, timeout=120) as response:
        return response.read().decode()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def test_review_serves_a_run_to_the_holder_of_the_token(demo_run):
    port = free_port()
    with serving("review", demo_run.folder, "--truth", sample_data.TRUTH, "--port", port) as address:
        assert urlsplit(address).port == port
        assert "token" in parse_qs(urlsplit(address).query)
        with pytest.raises(HTTPError, match="403") as refusal:
            page_at(address.partition("?")[0])
        refusal.value.close()
        assert "<title>run" in page_at(address)


def test_demo_calls_the_sample_pair_and_serves_it(tmp_path):
    with serving("demo", XDG_DATA_HOME=str(tmp_path)) as address:
        assert "<title>demo" in page_at(address)
    assert list((tmp_path / "thetascope").rglob("run.json"))
    assert "--port" in thetascope("demo", "--help")


def test_review_without_a_run_serves_the_start_page():
    with serving("review") as address:
        assert "<title>thetascope" in page_at(address)
