"""Runs tasks in this process, in local worker processes or on a Dask cluster, and yields their results in order."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
from functools import partial
from itertools import islice
from typing import Any, Self, TypeVar

from thetascope.model.errors import InputError, UsageError

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[str, int, int], None]
"""(stage, done, total)"""

TASKS_AHEAD_PER_WORKER = 8
CONNECT_SECONDS = 20


def usable_cores() -> int:
    """Heeds the CPU affinity that SLURM sets and the quota that containers set."""
    from loky import cpu_count

    return cpu_count()


class Workers:
    """Runs every task here."""

    lost_worker: tuple[type[Exception], ...] = ()

    def __init__(self, progress: Progress | None = None) -> None:
        self.progress = progress or (lambda stage, done, total: None)

    def map(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], total: int, stage: str
    ) -> Iterator[Result]:
        self.progress(stage, 0, total)
        try:
            for done, result in enumerate(self._run(function, tasks), 1):
                yield result
                self.progress(stage, done, total)
        except self.lost_worker:
            raise InputError(
                "a worker process died, perhaps for lack of memory. Give the same command again to resume, with more "
                "memory or fewer --threads."
            ) from None

    def _run(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        return map(function, tasks)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        pass


def in_order(submit: Callable[[Task], Any], tasks: Iterable[Task], worker_count: Callable[[], int]) -> Iterator[Any]:
    """Keep only a few tasks per worker under way, so that waiting results do not pile up."""
    running: deque[Any] = deque()
    for task in tasks:
        running.append(submit(task))
        if len(running) >= TASKS_AHEAD_PER_WORKER * worker_count():
            yield running.popleft().result()
    while running:
        yield running.popleft().result()


class LocalWorkers(Workers):
    lost_worker = (BrokenExecutor,)

    def __init__(self, count: int, progress: Progress | None) -> None:
        super().__init__(progress)
        self.count = count
        self._pool: Any = None

    def _run(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        tasks = iter(tasks)
        if self._pool is None:
            # Workers then inherit the loaded compiler, and this process has said so if kernels need compiling.
            yield from map(function, islice(tasks, 1))
        self._pool = self._pool or self._start()
        yield from in_order(lambda task: self._pool.submit(function, task), tasks, lambda: self.count)

    def _start(self) -> Any:
        options: dict[str, Any] = {"initializer": become_worker, "initargs": (os.getpid(),)}
        if sys.platform == "linux" and threading.active_count() == 1:
            return ProcessPoolExecutor(self.count, multiprocessing.get_context("fork"), **options)
        # Forking is unsafe beside other threads, as in Jupyter; unlike spawning, loky does not rerun the user's script.
        import loky

        return loky.ProcessPoolExecutor(self.count, **options)

    def __exit__(self, *exception: object) -> None:
        if self._pool:
            for process in list(self._pool._processes.values()) if exception[0] else []:
                process.terminate()
            self._pool.shutdown()


def become_worker(parent: int) -> None:
    """Leave interrupts and notices to the parent, and end with it even if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    logging.getLogger("thetascope").setLevel(logging.ERROR)
    threading.Thread(target=watch, daemon=True).start()


class ClusterWorkers(Workers):
    """Dask gives the tasks of a lost worker to another."""

    def __init__(self, address: str, progress: Progress | None) -> None:
        super().__init__(progress)
        try:
            import distributed
        except ImportError:
            raise UsageError("--scheduler needs Dask. Install it with: pip install 'thetascope[cluster]'") from None
        self.lost_worker = (distributed.KilledWorker,)
        self._address = address
        self._lost_scheduler = (CancelledError, distributed.comm.CommClosedError, ConnectionError)
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address} ({error}). Check the address.") from None
        if not self._client.nthreads():
            logging.getLogger(__name__).info("The scheduler at %s has no workers yet. Waiting for one.", address)

    def _run(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        try:
            # Bound as one object, which keeps Dask from searching the task's tuples for keys.
            yield from in_order(
                lambda task: self._client.submit(partial(function, task), pure=False),
                tasks,
                lambda: max(1, sum(self._client.nthreads().values())),
            )
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, self._lost_scheduler):
                raise
            raise InputError(
                f"the Dask scheduler at {self._address} is gone. Start it, and give the same command again to resume."
            ) from None

    def __exit__(self, *exception: object) -> None:
        self._client.close()


def start_workers(threads: int | None, scheduler: str | None, piece_count: int, progress: Progress | None) -> Workers:
    if scheduler:
        return ClusterWorkers(scheduler, progress)
    count = min(piece_count, threads or usable_cores()) if piece_count > 1 else 1
    return LocalWorkers(count, progress) if count > 1 else Workers(progress)
