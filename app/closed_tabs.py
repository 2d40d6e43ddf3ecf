"""Keeps out of the terminal what the server's libraries say when a tab closes while it is being updated."""

import logging

from tornado.iostream import StreamClosedError
from tornado.websocket import WebSocketClosedError

LOGGERS = (
    "asyncio",
    "tornado.application",
    "bokeh.server.protocol_handler",
    "bokeh.server.views.ws",
    "bokeh.util.tornado",
    "panel.io.document",
)


def is_news(record: logging.LogRecord) -> bool:
    error = record.exc_info[1] if record.exc_info else None
    is_closed = isinstance(error, WebSocketClosedError | StreamClosedError)
    return not (is_closed or "connection was closed" in str(record.msg))


def ignore_closed_tabs() -> None:
    for name in LOGGERS:
        logging.getLogger(name).addFilter(is_news)
