"""The server of `thetascope review`: on loopback only, and closed to anyone without its token."""

import asyncio
import errno
import logging
import secrets
import signal
import threading
import webbrowser
from collections.abc import Callable
from typing import Any

from bokeh.application.handlers.function import FunctionHandler
from bokeh.document import Document
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from panel.io.application import Application
from panel.io.server import get_static_routes
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPHeaders, HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.web import OutputTransform, RedirectHandler, RequestHandler

from thetascope.app.access import is_own_page, matches
from thetascope.model.errors import InputError

ADDRESS = "127.0.0.1"
LIBRARY_FILES = ("/static/", "/components/")
SAFETY_HEADERS = {
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' blob: data:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}

logger = logging.getLogger(__name__)


class Refusal(RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish("thetascope: open the full address, with its token, that the command printed when it started.\n")


class AddSafetyHeaders(OutputTransform):
    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        headers.update(SAFETY_HEADERS)
        return status_code, headers, chunk


class GuardedApplication(BokehTornado):
    """The token travels in the address. A cookie would be sent to every other user's port on this machine too."""

    def __init__(self, fill_document: Callable[[Document], None]) -> None:
        self.token = secrets.token_urlsafe(24)
        # Other users can read a browser's command line, so the browser is started with a ticket that works once.
        self.ticket = secrets.token_urlsafe(24)
        super().__init__(
            {"/": Application(FunctionHandler(fill_document))},
            extra_patterns=get_static_routes({}),
            extra_websocket_origins=["localhost:*", f"{ADDRESS}:*"],
            secret_key=secrets.token_bytes(32),
            sign_sessions=True,
        )
        self.add_transform(AddSafetyHeaders)

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> Any:
        def offers(name: str, secret: str) -> bool:
            return any(matches(value.decode("latin-1"), secret) for value in request.query_arguments.get(name, []))

        if is_own_page(request.headers):
            if request.path.startswith(LIBRARY_FILES):
                return super().find_handler(request, **options)
            if request.path in ("/", "/ws") and offers("token", self.token):
                return super().find_handler(request, **options)
            if request.path == "/" and offers("ticket", self.ticket):
                self.ticket = ""
                target = {"url": f"/?token={self.token}", "permanent": False}
                return self.get_handler_delegate(request, RedirectHandler, target)
        return self.get_handler_delegate(request, Refusal)

    def log_request(self, handler: RequestHandler) -> None:
        """Tornado would log the address, and with it the token."""


def serve(fill_document: Callable[[Document], None], port: int, open_browser: bool) -> None:
    """Print the address and serve until interrupted. Port 0 takes any free port."""
    asyncio.run(serve_until_stopped(fill_document, port, open_browser))


async def serve_until_stopped(fill_document: Callable[[Document], None], port: int, open_browser: bool) -> None:
    try:
        sockets = bind_sockets(port, ADDRESS)
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be opened ({error.strerror})"
        raise InputError(f"port {port} {cause}. Give another with --port, or leave that option out.") from error
    application = GuardedApplication(fill_document)
    listener = HTTPServer(application)
    listener.add_sockets(sockets)
    server = BaseServer(IOLoop.current(), application, listener)
    server.start()

    stopped, loop = asyncio.Event(), asyncio.get_running_loop()
    logging.getLogger("bokeh.server.views.ws").setLevel(logging.ERROR)
    for number in (signal.SIGINT, signal.SIGTERM):
        loop.add_signal_handler(number, stopped.set)
    address = f"http://{ADDRESS}:{sockets[0].getsockname()[1]}/"
    print(f"{address}?token={application.token}", flush=True)
    logger.info("Open that address in a browser. Press Ctrl+C here to stop.")
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[f"{address}?ticket={application.ticket}"], daemon=True).start()
    await stopped.wait()
    server.stop()
