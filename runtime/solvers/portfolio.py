"""One hard part of a graph, on which stages take turns with doubling effort.

Effort is counted in nominal work and never by the clock, so a run repeats exactly.
"""

from __future__ import annotations

import math
from copy import copy

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part, Schedule, Stage
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.workers.pool import Workers
from cyclecut.runtime.workers.queue import Queue, Task


def _take_turn(stage: Stage, run: Run, bounds: Bounds) -> None:
    with run.statistics.timing(stage.name):
        stage.turn(run, bounds)


class Portfolio:
    def __init__(self, part: Part, schedule: Schedule, name: str) -> None:
        self.part, self.name, self._told = part, name, (0, math.inf)
        self.groups = [[make(part) for make in group] for group in schedule]
        part.effort = max(
            part.tuning.first_effort, part.tuning.first_edge_effort * len(part.graph.edges)
        )

    @property
    def effort(self) -> float:
        return self.part.effort

    def may_travel(self, crowd: int) -> bool:
        """Later its subtrees keep more workers busy than the parts would."""
        tuning = self.part.tuning
        is_small = len(self.part.graph.edges) <= tuning.travel_edges
        return is_small and self.effort <= crowd * tuning.travel_effort

    def turn(self, run: Run, bounds: Bounds, travels: bool, crowd: int) -> None:
        """One round, or as many as it takes to be fit for travel again."""
        self.part.crowd = math.inf if travels else crowd
        self._round(run, bounds)
        while travels and self.part.is_pinned and not bounds.answered:
            self._round(run, bounds)
        if bounds.answered:
            self.groups = []  # This frees what they hold, and stops their workers.

    def _round(self, run: Run, bounds: Bounds) -> None:
        part, lower = self.part, bounds.lower
        part.rounds += 1
        part.spent += part.effort
        for *others, last in self.groups:
            if bounds.answered:
                break
            if others:
                self._side_by_side(others, last, run, bounds)
            else:
                _take_turn(last, run, bounds)
        costs = bounds.instance.costs  # A part's costs say little where they are not weights.
        if bounds.solution and costs.weight(1) == 1 and (bounds.lower, bounds.upper) != self._told:
            self._told = bounds.lower, bounds.upper
            low, high = (run.scale.restore(int(bound)) for bound in self._told)
            run.log(f"{self.name}, round {part.rounds}: between {low} and {high}")
        part.rise = (bounds.lower - lower) / (part.effort + 1)
        part.risen_at = part.spent if part.rise else part.risen_at
        part.effort *= 2 if part.effort < part.tuning.long_round else part.tuning.late_growth

    def _side_by_side(self, others: list[Stage], last: Stage, run: Run, bounds: Bounds) -> None:
        aside, own = run.fork(allowed_error=0), copy(bounds)

        def take_others(budget: Budget) -> None:
            aside.budget = budget
            for stage in others:
                if not own.answered:
                    _take_turn(stage, aside, own)

        has_spare_thread = run.budget.threads > 1 and not self.part.is_spread
        helper = Workers(
            run.budget, int(has_spare_thread and self.effort >= run.tuning.parallel_from)
        )
        queue, task = Queue[None](helper), Task((), lambda: take_others)
        try:
            queue.put([task])
            _take_turn(last, run, bounds)
            if not bounds.answered:
                try:
                    queue.take(task)
                except MemoryLimitError:
                    queue.do_here(task)
        finally:
            helper.close(and_wait=True)
            if not bounds.answered:
                run.absorb(aside)
                bounds.absorb(own)
            else:
                run.statistics.absorb(aside.statistics)
