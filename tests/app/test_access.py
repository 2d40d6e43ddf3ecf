"""The rules of entry, on made-up requests. tests/browser/test_privacy.py tries them on a real server."""

import pytest

from thetascope.app.access import is_own_page, matches, may_enter_without_token

LOCAL = {"Host": "localhost:5006"}


@pytest.mark.parametrize(
    ("headers", "admitted"),
    [
        (LOCAL, True),
        ({"host": "127.0.0.1:9000", "origin": "http://127.0.0.1:9000"}, True),
        ({"Host": "[::1]:5006"}, True),
        (LOCAL | {"Origin": "http://localhost:5007"}, False),
        (LOCAL | {"Origin": "null"}, False),
        ({"Host": "localhost.example:5006"}, False),
        ({"Host": "[::1"}, False),
        ({}, False),
    ],
)
def test_only_the_own_page_is_admitted(headers, admitted):
    assert is_own_page(headers) is admitted


@pytest.mark.parametrize(
    ("peer", "headers", "user", "admitted"),
    [
        ("127.0.0.1", LOCAL, None, True),
        ("::ffff:127.0.0.1", LOCAL, None, True),
        ("192.0.2.7", LOCAL, None, False),
        ("192.0.2.7", LOCAL, "guest", False),
        ("192.0.2.7", {"Host": "lab.example"}, "someone", True),
        ("127.0.0.1", {"Host": "lab.example"}, None, False),
        ("127.0.0.1", LOCAL | {"X-Forwarded-For": "192.0.2.7"}, None, False),
        ("", LOCAL, None, False),
    ],
)
def test_panel_serve_admits_other_hosts_only_after_a_login(peer, headers, user, admitted):
    assert may_enter_without_token(peer, headers, user) is admitted


def test_a_spent_secret_matches_nothing():
    assert [matches(*pair) for pair in [("a", "a"), ("é", "a"), ("", "")]] == [True, False, False]
