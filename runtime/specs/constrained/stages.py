"""The stages under constraints: a test for infeasibility, windows, and tables of partitions."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.bridge import OutOfWork
from cyclecut.runtime.decompose.planning import Preference
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.instance import Instance
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.specs.constrained.guesses import main_component
from cyclecut.runtime.specs.constrained.windows import LinkedSearch
from cyclecut.runtime.specs.reduction import simplified
from cyclecut.runtime.specs.stages.parts import local_spec, share_beside_tables
from cyclecut.runtime.specs.stages.tabulating import Narrowing
from cyclecut.runtime.tables.costs import Choices
from cyclecut.runtime.tables.partitions.driver import WIDEST


@dataclass
class Partitioning(Narrowing):
    """How many partitions there are cannot be foreseen. So until the tables are due, each round
    has a short attempt, which corrects the prediction."""

    #: The best cost, and what had been spent when it was found.
    best: tuple[float, float] = math.inf, 0

    def turn(self, run: Run, bounds: Bounds) -> None:
        """Nothing else proves anything. So without tables or a time limit, a run that has long
        stopped improving ends."""
        part, tuning = self.part, run.tuning
        super().turn(run, bounds)
        self.best = min(self.best, (bounds.upper, part.spent))
        is_stalled = part.spent > tuning.linked_patience * self.best[1] + tuning.linked_least_effort
        is_endless = run.budget.deadline == math.inf and self._is_hopeless()
        if is_stalled and is_endless and not bounds.answered:
            raise MemoryLimitError(
                f"the tables of partitions at width {part.order.width} or more do not fit in "
                "memory, and local search has stopped improving; with a time limit it goes on"
            )

    def _is_hopeless(self) -> bool:
        return self.part.order.width > WIDEST or 2 * self.part.order.work > self.too_large

    def _tabulate(self, run: Run, bounds: Bounds) -> None:
        part, tuning = self.part, run.tuning
        if self._is_hopeless():
            return
        is_due = self._is_due(run)
        limit = (
            tuning.partitions_overrun * part.expected_work * is_due
            + tuning.probe_share * part.effort
        )
        whole = part.problem.slice(run, bounds.instance, part.order.program(run.budget), limit)
        try:
            part.problem.settle(run, whole, bounds)
        except OutOfWork as stop:
            part.correction = whole.program.correction(stop)


@dataclass
class OnExpression:
    """The one stage of a spec that has no tables for tree decompositions."""

    name: ClassVar = "decomposing"  # The tables themselves are timed by the run.
    part: Part

    def turn(self, run: Run, bounds: Bounds) -> None:
        problem = self.part.problem
        problem.settle(run, problem.plan(run, bounds.instance, Preference()), bounds)


@dataclass
class Separating:
    """A connected subgraph lies within one component of the vertices that it may have, or wholly
    outside it. Where there is no first solution, reductions may rule out both."""

    name: ClassVar = "reduction"
    part: Part
    #: The bits of the subgraph's choices.
    members: int

    def turn(self, run: Run, bounds: Bounds) -> None:
        if bounds.solution or self.part.rounds > 1:
            return
        instance, spec = bounds.instance, local_spec(self.part)
        may = (instance.allowed & self.members) > 0
        must = (instance.allowed | self.members) == self.members
        is_inside = main_component(instance.graph, may, must, run.budget)
        for barred in (is_inside, ~is_inside):
            allowed = instance.allowed & ~(barred * np.uint8(self.members))
            own = replace(instance, allowed=allowed)
            if allowed.all() and simplified(spec, own, run.budget, keeps_count=True):
                return
        bounds.prove(math.inf)


@dataclass
class Windowing:
    """It adds noise once a turn without any has found nothing."""

    name: ClassVar = "windows"
    part: Part
    searcher: Callable[[Instance], LinkedSearch]
    latest: Choices | None = None
    is_stuck: bool = False

    def turn(self, run: Run, bounds: Bounds) -> None:
        part, tuning = self.part, run.tuning
        search, best = self.searcher(bounds.instance), bounds.solution
        known = [] if self.latest is None else [self.latest]
        known += [best.choices] if best and best.is_complete else []
        start = min(known, key=search.rank, default=search.all_absent())
        work = tuning.search_share * share_beside_tables(part) * part.effort
        each = math.sqrt(tuning.linked_window_work * work)
        heat = tuning.linked_heat * self.is_stuck * (run.fresh_word() % 4)
        found = search.improved(start, heat, work, each, run.fresh_word(), run.budget)
        before, after = search.rank(start), search.rank(found)
        self.is_stuck = bool(heat) or after >= before
        self.latest = found if after <= before else start
        if after < before and not after[0]:
            bounds.offer(found)
            run.credit("local search")
        run.budget.check()
