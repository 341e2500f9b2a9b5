"""Running tables in slices: for a cluster's threads, or because the whole does not fit in memory.

A slice is named by its place: for each of the vertices that slicing fixes, whether it is kept.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import product
from typing import TYPE_CHECKING, Any

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.tables.goals import Goal
from cyclecut.runtime.tables.slices import Slice, too_large
from cyclecut.runtime.tables.slicing import plan_slicings, quickest_slicing
from cyclecut.runtime.workers.pool import Workers
from cyclecut.runtime.workers.queue import Queue, Task, finished

if TYPE_CHECKING:
    from cyclecut.runtime.workers.cluster.client import Cluster


def _run(
    whole: Slice, goal: Goal, workers: Workers, vertices: Callable[[], tuple[int, ...]], depth: int
) -> int:
    """Fix `depth` of the vertices, and one more in each slice that does not fit."""

    def prepare(place: tuple[int, ...]) -> Callable[[Budget], Any]:
        own = whole
        for index, is_kept in enumerate(place):
            own = own.fixing(vertices()[index], taken=not is_kept)
        return partial(goal.next_call(), own)

    def cut(place: tuple[int, ...], more: int) -> None:
        places = (place + rest for rest in product((1, 0), repeat=more))
        stack.extend(Task(own, partial(prepare, own)) for own in places)
        queue.put(stack[-(2**more) :])

    queue, stack, done = Queue[Any](workers, may_start=lambda _: True), list[Task[Any]](), 0
    try:
        cut((), depth)
        while stack:
            task = stack.pop()
            try:
                goal.absorb(whole, queue.take(task))
                done += 1
            except MemoryLimitError:
                if len(task.place) == len(vertices()):
                    raise
                cut(task.place, 1)
        return done
    finally:
        queue.close()
        for _, result in finished(stack):
            goal.absorb(whole, result)


def run_here(whole: Slice, goal: Goal, budget: Budget) -> int:
    """One slice after another, each on all threads. Returns their number.

    Only under the user's memory limit is anything cut, and only once it has failed to fit.
    """
    is_hopeless = whole.program.peak_bytes > budget.tuning.hopeless_excess * budget.memory
    if is_hopeless and whole.work_limit == math.inf:
        raise MemoryLimitError(too_large(whole.program, budget.memory))

    @cache
    def vertices() -> tuple[int, ...]:
        if not budget.has_memory_limit or budget.allowance is not None:
            return ()
        finest = plan_slicings(whole, int(budget.tuning.most_sliced_here))[-1]
        fits = finest.peak_bytes <= budget.tuning.sliced_excess * budget.free_memory()
        return finest.vertices if fits else ()

    return _run(whole, goal, Workers(budget, threads=0), vertices, 0)


def run_away(whole: Slice, goal: Goal, cluster: Cluster) -> int:
    """The same on a cluster, with a slice for each thread that it has."""
    spec = whole.program.spec.without_predicates()
    whole = replace(whole, program=replace(whole.program, spec=spec))
    plans = plan_slicings(whole, int(cluster.budget.tuning.most_sliced_away))
    cluster.wait_for_a_worker()
    plan = quickest_slicing(plans, max(cluster.threads, 1), cluster.thread_memory)
    return _run(whole, goal, cluster, lambda: plans[-1].vertices, len(plan.vertices))
