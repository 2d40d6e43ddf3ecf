"""Shows how far a run is: a bar on a terminal or in a notebook, else a line now and then."""

import json
import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from thetascope.model.pipeline.workers import Progress

SECONDS_BETWEEN_LINES = 60

logger = logging.getLogger(__name__)


class Bar:
    def __init__(self) -> None:
        from tqdm import tqdm

        # Its monitor would be a thread, which rules out forking workers.
        self._kind = type("Bar", (tqdm,), {"monitor_interval": 0})
        self._bar: Any = None

    def __call__(self, stage: str, done: int, total: int) -> None:
        if done == 0:
            self.close()
            layout = "{desc:<25}{percentage:3.0f}%|{bar:30}| {elapsed}, {remaining} to go"
            self._bar = self._kind(desc=stage, total=total, leave=False, bar_format=layout)
        self._bar.update(done - self._bar.n)
        if done == total:
            self.close()

    def make_room(self, record: logging.LogRecord) -> bool:
        """As a filter of the log, keeps a notice off the bar's line."""
        if self._bar is not None:
            self._bar.clear()
        return True

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


class Lines:
    def __init__(self) -> None:
        self._last = time.monotonic()

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() - self._last > SECONDS_BETWEEN_LINES:
            self._last = time.monotonic()
            logger.info("%s: %d of %d.", stage, done, total)


def as_json(stage: str, done: int, total: int) -> None:
    """For the app's start page, which runs `call` as a child process."""
    print(json.dumps({"stage": stage, "done": done, "total": total}), flush=True)


@contextmanager
def progress_reporter(wanted: bool) -> Iterator[Progress | None]:
    if not wanted:
        yield None
    elif os.environ.get("THETASCOPE_PROGRESS") == "json":
        yield as_json
    elif sys.stderr.isatty() or "ipykernel" in sys.modules:
        bar = Bar()
        with ExitStack() as stack:
            stack.callback(bar.close)
            for handler in logging.getLogger("thetascope").handlers:
                handler.addFilter(bar.make_room)
                stack.callback(handler.removeFilter, bar.make_room)
            yield bar
    else:
        yield Lines()
