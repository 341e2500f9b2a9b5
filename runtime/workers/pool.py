"""Where tasks run side by side: on this machine's threads, or on a cluster."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import cached_property
from typing import Any, TypeVar

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.budget import POLL_SECONDS, Budget
from cyclecut.runtime.base.threads import start_thread

T = TypeVar("T")


class Workers:
    """Threads. They start with the first task, and each has an equal share of the memory."""

    #: The work that makes a task's overhead negligible.
    task_work = 0.0

    def __init__(self, budget: Budget, threads: int | None = None) -> None:
        """By default as many as the budget has, unless that is only the caller's own."""
        self.budget = budget
        self._flying: set[Future[Any]] = set()
        self._waiting: deque[tuple[Future[Any], Callable[[Budget], Any]]] = deque()
        self._threads = budget.threads * (budget.threads > 1) if threads is None else threads
        self._serving = 0
        self._lock = threading.RLock()
        self._closed = False

    @property
    def capacity(self) -> int:
        """How many tasks should be under way. With 0, the caller does them itself."""
        return self._threads

    @property
    def room(self) -> int:
        """For how many more."""
        return 0 if self._closed else max(self.capacity - len(self._flying), 0)

    def want(self, count: int) -> None:
        """Tell a cluster that can grow how many tasks could be under way."""

    @cached_property
    def _share(self) -> Budget:
        return self.budget.share(self.budget.free_memory() // (2 * self._threads))

    def _serve(self) -> None:
        """A thread ends when nothing waits, so none is left to hold up the program's exit."""
        while True:
            with self._lock:
                if not self._waiting:
                    self._serving -= 1
                    return
                future, call = self._waiting.popleft()
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(call(self._share))
                except BaseException as error:
                    future.set_exception(error)

    def _start(self, call: Callable[[Budget], T]) -> Future[T]:
        future = Future[T]()
        if self._serving < self._threads and self._share:
            if start_thread(self._serve, daemon=False):
                self._serving += 1
            else:
                self._threads = self._serving
        if self._serving:
            self._waiting.append((future, call))
        else:  # The caller does what does not fit on a worker.
            future.set_exception(MemoryLimitError("the system refused a thread"))
        return future

    def submit(self, call: Callable[[Budget], T]) -> Future[T]:
        """It never waits. On a cluster the call is pickled."""
        with self._lock:
            future = Future[T]() if self._closed else self._start(call)
            self._flying.add(future)
        future.add_done_callback(self._flying.discard)
        return future

    def wait(self, futures: Iterable[Future[Any]]) -> None:
        """Wait briefly for one of them, and raise if the run has ended."""
        wait(futures, POLL_SECONDS, FIRST_COMPLETED)
        self.budget.check()

    def close(self, *, and_wait: bool = False) -> None:
        """Stop whatever still runs."""
        with self._lock:
            self._closed = True
        for future in list(self._flying):
            future.cancel()
        if "_share" in vars(self):
            self._share.interrupt("the run has ended")
        if and_wait:
            wait([future for future in list(self._flying) if future.running()])
