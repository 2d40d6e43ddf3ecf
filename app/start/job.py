"""A `thetascope call` in its own process, so that the page stays alive and the work can be cancelled."""

import json
import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import Any

ERROR_MARK = "error: "
KEPT_NOTICES = 12


class CallJob:
    def __init__(self, options: Sequence[str], folder: Path, truth: str | None = None) -> None:
        self.folder, self.truth = folder, truth
        self.progress: dict[str, Any] = {"stage": "Starting", "done": 0, "total": 0}
        self.notices: deque[str] = deque(maxlen=KEPT_NOTICES)
        self.cancelled = False
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "thetascope", "call", *options, "-o", str(folder)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {"THETASCOPE_PROGRESS": "json", "PYTHONUNBUFFERED": "1"},
            text=True,
            errors="replace",
        )
        self.reader = threading.Thread(target=self.follow, daemon=True)
        self.reader.start()

    def follow(self) -> None:
        with self.process:
            for line in self.process.stdout or ():
                try:
                    update = json.loads(line)
                    self.progress = {key: update[key] for key in self.progress}
                except (ValueError, KeyError, TypeError):
                    if line.strip():
                        self.notices.append(line.strip())

    @property
    def status(self) -> str:
        if self.process.poll() is None:
            return "running"
        self.reader.join(timeout=1)
        if self.process.returncode == 0:
            return "done"
        return "cancelled" if self.cancelled else "failed"

    @property
    def error(self) -> str:
        for line in reversed(list(self.notices)):
            if line.startswith("thetascope") and ERROR_MARK in line:
                return line.partition(ERROR_MARK)[2]
        return f"the call stopped with status {self.process.returncode}. Check the free memory, and start it again."

    def cancel(self) -> None:
        self.cancelled = True
        self.process.terminate()
