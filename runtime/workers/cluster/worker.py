"""What runs on a Dask worker. Its threads share one process, and so one memory limit."""

from __future__ import annotations

import asyncio
import hashlib
import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import cyclecut
from cyclecut.errors import ClusterError, LimitError, MemoryLimitError
from cyclecut.runtime.base import machine
from cyclecut.runtime.base.budget import POLL_SECONDS, Budget
from cyclecut.runtime.base.tuning import Tuning

T = TypeVar("T")

#: Dask pauses a worker at 80% of its memory limit.
MEMORY_SHARE = 0.75
WATCH_SECONDS = 0.1


class Order(NamedTuple):
    """What goes with each task."""

    fingerprint: str
    #: The user's limit for one task, and what this one is thought to need.
    memory_limit: float
    wanted: float
    tuning: Tuning


class DoesNotFit(MemoryLimitError):
    def __init__(self, message: str, had: float, had_all: bool) -> None:
        super().__init__(message, had, had_all)
        self.had, self.had_all = had, had_all

    def __str__(self) -> str:
        return str(self.args[0])


@cache
def _digest() -> str:
    digest = hashlib.sha256()
    for package in ("cyclecut.runtime", "cyclecut.generated"):
        for path in sorted(Path(str(files(package))).rglob("*")):
            digest.update(path.read_bytes() if path.suffix in (".py", ".c", ".h") else b"")
    return digest.hexdigest()[:12]


def fingerprint() -> str:
    """What a worker must have in common with the client: nodes travel as C lays them out."""
    return f"cyclecut {cyclecut.__version__} ({_digest()})"


class _Memory:
    """Tasks reserve their memory, and wait in turn until there is enough."""

    def __init__(self) -> None:
        self.turn, self.changed = threading.Lock(), threading.Condition()
        self.reserved = self.whole = 0

    @contextmanager
    def reserve(self, limit: float, threads: int, order: Order, budget: Budget) -> Iterator[bool]:
        """Give the budget its allowance, and yield whether no task can have more."""
        with self.turn, self.changed:
            while True:
                if not self.reserved:
                    self.whole = max(int(limit) - machine.usage().resident, 1 << 20)
                most = min(self.whole, order.memory_limit)
                share = int(min(max(order.wanted, self.whole // threads), most))
                if self.reserved + share <= self.whole:
                    break
                self.changed.wait(POLL_SECONDS)
                budget.check()
            self.reserved += share
        budget.allowance = share
        try:
            yield share >= most
        finally:
            with self.changed:
                self.reserved -= share
                self.changed.notify()


_memory = _Memory()


async def _watch(task: Any, budget: Budget) -> None:
    """Dask cannot interrupt a task that has begun, so its kernels are told to stop."""
    while task.state == "executing":
        await asyncio.sleep(WATCH_SECONDS)
    budget.interrupt("the task was cancelled")


def run_task(call: Callable[[Budget], T], order: Order) -> T:
    from distributed import Reschedule, get_worker

    worker, budget = get_worker(), Budget(threads=1)
    budget.tuning = order.tuning
    if fingerprint() != order.fingerprint:
        raise ClusterError(
            f"the worker {worker.address} has {fingerprint()}, "
            f"but this client has {order.fingerprint}"
        )
    limit = min(MEMORY_SHARE * (worker.memory_manager.memory_limit or math.inf), budget.memory)
    worker.loop.add_callback(_watch, worker.state.tasks[worker.get_current_task()], budget)
    try:
        with _memory.reserve(limit, worker.state.nthreads, order, budget) as has_all:
            return call(budget)
    except MemoryLimitError as error:
        raise DoesNotFit(str(error), budget.free_memory(), has_all) from None
    except LimitError:
        if budget.reason:
            raise Reschedule from None  # Dask forgets it, unless it is wanted again.
        raise
