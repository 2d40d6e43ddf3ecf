"""Who may see a run."""

import ipaddress
import secrets
from collections.abc import Mapping
from urllib.parse import urlsplit

LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")
PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-real-ip")


def matches(offered: str, secret: str) -> bool:
    return bool(secret) and secrets.compare_digest(offered.encode(), secret.encode())


def is_own_page(headers: Mapping[str, str]) -> bool:
    """The request names this machine, on any port as a tunnel may, and no other site's script sent it."""
    lowered = {name.lower(): value for name, value in headers.items()}
    host = lowered.get("host", "").lower()
    try:
        if urlsplit(f"//{host}").hostname not in LOOPBACK_NAMES:
            return False
    except ValueError:
        return False
    return lowered.get("origin", f"http://{host}").lower() == f"http://{host}"


def is_loopback(address: str) -> bool:
    try:
        parsed = ipaddress.ip_address(address)
    except ValueError:
        return False
    return (getattr(parsed, "ipv4_mapped", None) or parsed).is_loopback


def may_enter_without_token(peer: str, headers: Mapping[str, str], user: str | None) -> bool:
    """Under `panel serve`: someone who logged in, or a browser on this machine that no proxy stands in for."""
    if user not in (None, "guest"):
        return True
    proxied = any(name.lower() in PROXY_HEADERS for name in headers)
    return is_loopback(peer) and is_own_page(headers) and not proxied
