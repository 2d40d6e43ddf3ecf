"""The cost of whole processes, children included."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

ROUNDS = 3
RSS_UNITS_PER_MB = 1 << 20 if sys.platform == "darwin" else 1 << 10


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    """Of the largest process."""


def cost_of(command: str, **environment: str) -> Cost:
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            ["bash", "-eo", "pipefail", "-c", command], stdout=output, stderr=output, env=os.environ | environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        if status:
            output.seek(0)
            raise SystemExit(f"{command}\n{output.read().decode()[-2000:]}")
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / RSS_UNITS_PER_MB)


def median_costs(*commands: str) -> list[Cost]:
    """The commands take turns, so that a slow spell of the machine strikes them alike."""
    rounds = [[cost_of(command) for command in commands] for _ in range(ROUNDS)]
    return [Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]
