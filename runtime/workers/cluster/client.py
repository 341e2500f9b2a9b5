"""A Dask cluster as a pool of workers.

Every call to Dask runs on the client's own event loop. The solver only ever waits for local
futures, a moment at a time, so a worker or scheduler that hangs cannot hold it.
"""

from __future__ import annotations

import asyncio
import math
import pickle
import uuid
from collections.abc import Callable, Coroutine, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from cyclecut.errors import ClusterError, CyclecutError
from cyclecut.runtime.base.bridge import OutOfWork
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.program import SECOND
from cyclecut.runtime.workers.cluster import worker
from cyclecut.runtime.workers.pool import Workers

T = TypeVar("T")

CONNECT_SECONDS, CLOSE_SECONDS = 5, 1
#: How often the scheduler is asked for its workers, and how long it may take to answer.
CENSUS_SECONDS, SILENT_SECONDS = 0.5, 60
#: Dask wants a thread for 5 s of waiting work, and expects 0.5 s of a task that it has never run.
TASKS_PER_THREAD = 10


@contextmanager
def connect(address: str, budget: Budget) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise ClusterError("a scheduler needs Dask: install the extra cyclecut[dask]") from None
    try:
        client = budget.abandonable(
            lambda: Client(address, timeout=CONNECT_SECONDS, set_as_default=False), grace=0
        )
    except (OSError, ValueError) as error:
        raise ClusterError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=CLOSE_SECONDS)


@dataclass
class _Call:
    """Unpickling this makes the call. The scheduler sees only bytes, and needs no cyclecut."""

    function: Callable[..., object]
    arguments: tuple[object, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.arguments


class Cluster(Workers):
    task_work = SECOND

    def __init__(self, client: Any, budget: Budget) -> None:
        super().__init__(budget)
        self.client = client
        #: Of all workers, and the least memory that one has for each of its threads.
        self.threads, self.thread_memory = 0, math.inf
        limit = budget.memory if budget.has_memory_limit else math.inf
        self._order = worker.Order(worker.fingerprint(), limit, 0, budget.tuning)
        self._wanted = 0
        self.census = self._call(self._count_workers())

    def _call(self, coroutine: Coroutine[Any, Any, T]) -> Future[T]:
        async def translated() -> T:
            try:
                return await coroutine
            except (CyclecutError, OutOfWork):
                raise
            except ModuleNotFoundError as error:
                raise ClusterError(f"a Dask worker lacks the module {error.name}") from error
            except Exception as error:  # Dask reports a lost scheduler or worker in many ways.
                raise ClusterError(f"the Dask cluster failed: {error!r}") from error

        if getattr(self.client, "status", None) != "running":
            coroutine.close()
            failed = Future[T]()
            failed.set_exception(
                ClusterError("the Dask cluster failed: the client is not connected")
            )
            return failed
        return asyncio.run_coroutine_threadsafe(translated(), self.client.loop.asyncio_loop)

    async def _count_workers(self) -> None:
        """It ends only by failing."""
        placeholders: list[Any] = []
        try:
            while True:
                await self._take_census()
                placeholders += self._placeholders(len(placeholders))
                await asyncio.sleep(CENSUS_SECONDS)
        finally:
            for future in placeholders:
                future.release()

    async def _take_census(self) -> None:
        identity = self.client.scheduler.identity(n_workers=-1)
        workers = (await asyncio.wait_for(identity, SILENT_SECONDS))["workers"].values()
        shares = [(own["memory_limit"] or math.inf) / own["nthreads"] for own in workers]
        self.thread_memory = min(
            [worker.MEMORY_SHARE * min(shares, default=math.inf), self._order.memory_limit]
        )
        self.threads = sum(own["nthreads"] for own in workers)

    def want(self, count: int) -> None:
        self._wanted = count

    def _placeholders(self, present: int) -> list[Any]:
        """An adaptive cluster grows by the tasks that wait at its scheduler, and ours wait here.

        So tasks that no worker can run stand in for them, for up to twice the present threads.
        """
        wanted = min(self._wanted, max(2 * self.threads, 1))
        missing = (wanted > self.threads) * TASKS_PER_THREAD * wanted - present
        settings = {"key": "cyclecut_demand", "pure": False, "resources": {"cyclecut_demand": 1}}
        return self.client.map(bool, range(missing), **settings) if missing > 0 else []

    @property
    def capacity(self) -> int:
        """One a thread. In a queue, the task that is due would wait behind later ones."""
        return max(self.threads, 1)

    async def _run_once(self, call: Callable[[Budget], T], wanted: float) -> T:
        import cloudpickle

        order = self._order._replace(wanted=wanted)
        sealed = cloudpickle.dumps(_Call(worker.run_task, (call, order)))
        future = self.client.submit(pickle.loads, sealed, key=f"cyclecut-{uuid.uuid4()}")
        try:
            # A client's futures share one fetch. To cancel it would fail all, now and later.
            (result,) = await asyncio.shield(asyncio.gather(future, return_exceptions=True))
        finally:
            future.release()
        if isinstance(result, BaseException):
            raise result
        return cast("T", result)

    async def _run(self, call: Callable[[Budget], T]) -> T:
        """A task that outgrows its share of a worker's memory runs again with twice as much."""
        wanted = 0.0
        while True:
            try:
                return await self._run_once(call, wanted)
            except worker.DoesNotFit as error:
                if error.had_all:
                    raise
                wanted = 2 * error.had

    def _start(self, call: Callable[[Budget], T]) -> Future[T]:
        return self._call(self._run(call))

    def wait(self, futures: Iterable[Future[Any]]) -> None:
        super().wait(futures)
        if self.census.done():
            self.census.result()

    def wait_for_a_worker(self) -> None:
        self.want(1)
        while not self.threads:
            self.wait([self.census])

    def close(self, *, and_wait: bool = False) -> None:
        super().close(and_wait=and_wait)
        self.census.cancel()
