"""Where pieces of work run side by side: on this machine's threads, or on a cluster."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from cyclecut.runtime.base.budget import POLL_SECONDS, Budget

T = TypeVar("T")


class Workers:
    """Threads. They start with the first piece, and each has an equal share of the memory."""

    #: The work that makes a task's overhead negligible.
    task_work = 0.0

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._flying: set[Future[Any]] = set()
        self._pool: tuple[ThreadPoolExecutor, Budget] | None = None
        self._lock = threading.RLock()
        self._closed = False

    @property
    def capacity(self) -> int:
        """How many pieces should be under way. With 0, the caller does them itself."""
        return self.budget.threads if self.budget.threads > 1 else 0

    @property
    def room(self) -> int:
        """For how many more."""
        return 0 if self._closed else max(self.capacity - len(self._flying), 0)

    def _start(self, piece: Callable[[Budget], T], wanted: float) -> Future[T]:
        if self._pool is None:
            threads = self.budget.threads
            share = Budget(threads=1, allowance=self.budget.free_memory() // (2 * threads))
            self._pool = ThreadPoolExecutor(threads, "cyclecut"), share
        pool, share = self._pool
        return pool.submit(piece, share)

    def submit(self, piece: Callable[[Budget], T], wanted: float = 0) -> Future[T]:
        """It never waits. On a cluster the piece is pickled, and may ask for more memory."""
        with self._lock:
            future = Future[T]() if self._closed else self._start(piece, wanted)
            self._flying.add(future)
        future.add_done_callback(self._flying.discard)
        return future

    def wait(self, futures: Iterable[Future[Any]]) -> None:
        """Wait briefly for one of them, and raise if the run has ended."""
        wait(futures, POLL_SECONDS, FIRST_COMPLETED)
        self.budget.check()

    def close(self) -> None:
        """Stop whatever still runs."""
        with self._lock:
            self._closed = True
        for future in list(self._flying):
            future.cancel()
        if self._pool:
            self._pool[1].interrupt("the run has ended")
            self._pool[0].shutdown(wait=False)
