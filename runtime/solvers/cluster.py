"""Sending slices to a Dask cluster. Nothing else imports Dask."""

from __future__ import annotations

import hashlib
import math
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice
from typing import Any

import cyclecut
from cyclecut.errors import ClusterError, CyclecutError, MemoryLimitError
from cyclecut.runtime.base.budget import POLL_SECONDS, Budget
from cyclecut.runtime.decompose.program import SECOND
from cyclecut.runtime.tables.dispatch import Goal, Job, run_here
from cyclecut.runtime.tables.slicing import Slicing, plan_slicings, slices
from cyclecut.runtime.tables.task import Task
from cyclecut.spec import COMPILED

CONNECT_SECONDS = 5
RETRIES = 2
#: What it costs to hand out one slice and collect its result.
TASK_WORK = 0.01 * SECOND
MOST_SLICED = 20
#: Dask pauses a worker at 80% of its memory limit.
WORKER_MEMORY_SHARE = 0.75
#: A task this small is over before the scheduler could hand it out.
TRIVIAL_WORK = 1e-4 * SECOND

#: On a worker, the budgets of the slices that it is running, by the name of their run.
_running: dict[Budget, str] = {}


def fingerprint() -> str:
    """What a worker must have in common with the client."""
    specs = hashlib.sha256(repr(list(COMPILED.values())).encode()).hexdigest()
    return f"cyclecut {cyclecut.__version__} with specs {specs[:12]}"


def _require_same(found: str, expected: str, worker: str) -> None:
    if found != expected:
        raise ClusterError(f"the worker {worker} has {found}, but this client has {expected}")


def _run_slice(task: Task, job: Job, run: str, expected: str, memory: int | None) -> Any:
    """One slice, on a worker. A worker that joined late is checked here."""
    from distributed import get_worker

    _require_same(fingerprint(), expected, get_worker().address)
    budget = Budget(memory_limit=memory, threads=1)
    _running[budget] = run
    try:
        return job(task, budget)
    finally:
        del _running[budget]


def _stop_slices(run: str) -> None:
    """Dask cannot interrupt a task that has begun, so its kernels are told to stop."""
    for budget, owner in list(_running.items()):
        if owner == run:
            budget.interrupt("the run was cancelled")


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise ClusterError("a scheduler needs Dask: install the extra cyclecut[dask]") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ClusterError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=1)


def choose_slicing(plans: list[Slicing], threads: int, memory: float) -> Slicing:
    """The quickest slicing that has a slice for every thread and, if any does, fits in memory."""
    enough = [plan for plan in plans if 2 ** len(plan.vertices) >= threads] or plans[-1:]
    fitting = [plan for plan in enough if plan.peak_bytes <= memory] or enough
    return min(
        fitting, key=lambda plan: plan.makespan(threads) + TASK_WORK * 2 ** len(plan.vertices)
    )


def _workers(client: Any, budget: Budget) -> list[dict[str, Any]]:
    """Wait for a worker, since a batch system may take its time, and check all that are there."""
    while True:
        with suppress(TimeoutError):
            client.wait_for_workers(1, timeout=POLL_SECONDS)
            break
        budget.check()
    for worker, found in client.run(fingerprint, on_error="return").items():
        if not isinstance(found, OSError):  # It has gone, which Dask deals with.
            what = found if isinstance(found, str) else f"no usable cyclecut ({found})"
            _require_same(what, fingerprint(), worker)
    return list(client.scheduler_info(n_workers=-1)["workers"].values())


def run_on(client: Any, task: Task, goal: Goal, budget: Budget) -> int:
    """Run a task's slices on a cluster, and return their number."""
    if task.program.work < TRIVIAL_WORK:
        return run_here(task, goal, budget)
    # A predicate may not survive pickling, and no worker needs it.
    spec = replace(task.program.spec, means=None, halves=None)
    task = replace(task, program=replace(task.program, spec=spec))
    try:
        return _run_on(client, task, goal, budget)
    except CyclecutError:
        raise
    except Exception as error:  # Dask reports a lost scheduler or worker in many ways.
        raise ClusterError(f"the Dask cluster failed: {error!r}") from error


def _run_on(client: Any, task: Task, goal: Goal, budget: Budget) -> int:
    from distributed import wait

    workers = _workers(client, budget)
    threads = max(1, sum(worker["nthreads"] for worker in workers))
    limits = [WORKER_MEMORY_SHARE * w["memory_limit"] for w in workers if w["memory_limit"]]
    memory = min([*limits, budget.memory if budget.has_memory_limit else math.inf])
    crowd = max((worker["nthreads"] for worker in workers), default=1)
    plans = plan_slicings(task, MOST_SLICED)
    vertices, finer = choose_slicing(plans, threads, memory / crowd).vertices, plans[-1].vertices

    run, waiting = uuid.uuid4().hex, ((piece, len(vertices)) for piece in slices(task, vertices))
    retried: list[tuple[Task, int]] = []
    flying: dict[Any, tuple[Task, int]] = {}
    settings = run, fingerprint(), None if math.isinf(memory) else int(memory)
    done = 0
    try:
        while True:
            # Holding slices back until a thread is about to be free gives them the latest bound.
            room = threads + 1 + threads // 4 - len(flying)
            batch, retried = retried[:room], retried[room:]
            for piece, depth in batch + list(islice(waiting, room - len(batch))):
                arguments = piece, goal.job(), *settings
                future = client.submit(_run_slice, *arguments, pure=False, retries=RETRIES)
                flying[future] = piece, depth
            if not flying:
                return done
            budget.check()
            with suppress(TimeoutError), client.as_current():
                wait(list(flying), timeout=POLL_SECONDS, return_when="FIRST_COMPLETED")
            for future in [future for future in flying if future.done()]:
                piece, depth = flying.pop(future)
                try:
                    goal.absorb(piece, future.result())
                    done += 1
                except MemoryLimitError:
                    if depth == len(finer):
                        raise
                    retried += [(half, depth + 1) for half in slices(piece, [finer[depth]])]
    finally:
        if flying:
            with suppress(OSError):
                client.cancel(list(flying))
                client.run(_stop_slices, run, on_error="ignore")
