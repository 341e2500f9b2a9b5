"""The one way in which work is handed out: a queue of tasks in a fixed order.

Workers run ahead in that order, and the caller takes the results in that order. So who does a task,
and when, never affects the answer. Pieces of a search, turns of components, local search beside
branching, and slices of tables are all tasks.
"""

from __future__ import annotations

import heapq
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.workers.pool import Workers

T = TypeVar("T")


@dataclass(order=True)
class Task(Generic[T]):
    place: tuple[int, ...]
    #: Gives the function to call, at the last moment, so that it can use what is known by then.
    prepare: Callable[[], Callable[[Budget], T]] = field(compare=False)
    future: Future[T] | None = field(default=None, compare=False)


class Queue(Generic[T]):
    def __init__(
        self,
        workers: Workers,
        hear: Callable[[Task[T], T], None] = lambda task, result: None,
        may_start: Callable[[Task[T]], bool] | None = None,
    ) -> None:
        """`hear` gets each result once, as soon as it is there, on any thread and under `lock`.

        With `may_start`, workers get only the tasks that it allows, and only when one is idle.
        """
        self.workers, self._hear, self._may_start = workers, hear, may_start
        self.lock = threading.RLock()
        self.waiting: list[Task[T]] = []  # A heap.
        self._started: dict[Future[T], Task[T]] = {}
        self._is_closed = False

    def put(self, tasks: Iterable[Task[T]]) -> None:
        """Offer tasks to the workers. One that no worker gets is done when it is taken."""
        with self.lock:
            for task in tasks if self.workers.capacity else ():
                heapq.heappush(self.waiting, task)
            while self.waiting and (
                not self._may_start or (self.workers.room and self._may_start(self.waiting[0]))
            ):
                self._start()
            self.workers.want(len(self.waiting) + len(self._started))

    def _start(self) -> None:
        task = heapq.heappop(self.waiting)
        future = task.future = self.workers.submit(task.prepare())
        self._started[future] = task
        future.add_done_callback(self._finished)

    def _finished(self, future: Future[T]) -> None:
        """A worker calls this, so the queue goes on while the caller does something else."""
        if self._is_closed or future.cancelled():
            return
        with self.lock:
            if (task := self._started.pop(future, None)) and not future.exception():
                self._hear(task, future.result())
                self.put([])

    def take(self, task: Task[T]) -> T:
        """The result of the task that is due. `MemoryLimitError` may be about a worker's share."""
        with self.lock:
            if self.waiting and self.waiting[0] is task:
                self._start()
        if task.future is None:
            return self.do_here(task)
        while not task.future.done():
            self.put([])  # Workers may have joined.
            self.workers.wait([task.future])
        self._finished(task.future)
        return task.future.result()

    def do_here(self, task: Task[T]) -> T:
        """On the caller's thread, with all the memory."""
        result = task.prepare()(self.workers.budget)
        with self.lock:
            self._hear(task, result)
        return result

    def close(self) -> None:
        """It takes no lock, since the garbage collector may call it anywhere."""
        self._is_closed = True
        for future in list(self._started):
            future.cancel()


def finished(tasks: Iterable[Task[T]]) -> Iterator[tuple[Task[T], T]]:
    """What workers had done when a limit came, and whose turn had not."""
    for task in tasks:
        future = task.future
        if future and future.done() and not future.cancelled() and not future.exception():
            yield task, future.result()
