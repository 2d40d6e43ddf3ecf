"""The notices that a run keeps. Each is logged once, as soon as it is known."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

NOTICE_LABEL = "Notice: "

logger = logging.getLogger(__name__)

_given_before: ContextVar[tuple[str, ...]] = ContextVar("given_before", default=())


def log_notice(notice: str) -> None:
    """The command line prints the record's `label` before it, which sets it off from the rest of the log."""
    logger.warning(notice, extra={"label": NOTICE_LABEL})


@contextmanager
def keeping_notices(given: Iterable[str]) -> Iterator[None]:
    """A run that starts in this block also keeps these, which were already logged.

    They are about the command line, so the public `call` has no argument for them.
    """
    token = _given_before.set(tuple(given))
    try:
        yield
    finally:
        _given_before.reset(token)


class Notices:
    def __init__(self) -> None:
        self.given = list(_given_before.get())

    def give(self, notices: Iterable[str]) -> None:
        for notice in notices:
            # One file can serve two samples.
            if notice not in self.given:
                log_notice(notice)
                self.given.append(notice)
