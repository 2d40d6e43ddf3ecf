"""The notices that a run keeps. Each is logged once, as soon as it is known."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

logger = logging.getLogger(__name__)

_given_before: ContextVar[tuple[str, ...]] = ContextVar("given_before", default=())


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
                logger.warning(notice)
                self.given.append(notice)
