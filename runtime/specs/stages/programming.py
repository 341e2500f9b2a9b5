"""The stage in which HiGHS bounds a part, and perhaps proves it."""

from __future__ import annotations

import math
import time
from typing import ClassVar

import numpy as np

from cyclecut.runtime.decompose.program import SECOND
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.specs.integer.highs import Highs, News
from cyclecut.runtime.specs.integer.matrix import Numbers
from cyclecut.runtime.specs.integer.programme import Programme
from cyclecut.runtime.specs.stages.parts import local_spec, share_beside_tables
from cyclecut.runtime.specs.windows import Search

#: What a bound may be off by, relative to the dearest variable. HiGHS lets each be off by 1e-6.
TOLERANCE = 1e-5
#: What HiGHS needs at least, to start and for each edge.
START_BYTES, EDGE_BYTES = 60e6, 1500


class Programming:
    """A turn lasts for a number of HiGHS's calls back, so that it repeats exactly. Only under a
    time limit is one cut short by the clock, since a single call may take minutes."""

    name: ClassVar = "HiGHS"

    def __init__(self, part: Part) -> None:
        self.part, self.is_done = part, False
        self.highs: Highs | None = None
        self.programme: Programme | None = None
        #: The work of the present attempt so far, and the least for a new one.
        self.work, self.least_work = 0.0, part.tuning.first_programme_work
        self.state, self.bound, self.told = "paused", -math.inf, math.inf
        self.call_work = self.margin = self.overrun = 0.0

    def _share(self, bounds: Bounds) -> float:
        """It falls with the gap that is left once HiGHS has a bound of its own."""
        tuning = self.part.tuning
        if not (bounds.solution and (self.bound > 0 or self.work > tuning.blind_work)):
            return 1
        hope = tuning.hopeful_gap / bounds.gap + tuning.hopeful_ratio / (
            1 - bounds.lower / bounds.upper
        )
        return min(max(hope, tuning.least_programme_share), tuning.most_programme_share)

    def _start(self, bounds: Bounds) -> None:
        self.highs, tuning = Highs.obtain(), self.part.tuning
        self.programme = Programme(local_spec(self.part), bounds.instance)
        arrays = self.programme.matrix.arrays()
        self.call_work = tuning.call_work + tuning.call_entry_work * len(arrays.values)
        self.margin = TOLERANCE * arrays.costs.max(initial=1) + 1e-9 * arrays.costs.sum()
        self.work, self.state, self.told = 0, "paused", math.inf
        self.highs.send(tuple(arrays))

    def _offer(self, run: Run, bounds: Bounds, search: Search) -> Numbers | None:
        """Our solution, if HiGHS has none as good."""
        assert self.programme
        if not bounds.solution or bounds.upper >= self.told:
            return None
        self.told, known = bounds.upper, search.mended(bounds.solution.choices, run.budget)
        sides = bounds.solution.choices[bounds.instance.size :]
        return None if known.absent else self.programme.values(known.choices, known.outcomes, sides)

    def _hear(self, run: Run, bounds: Bounds, search: Search, news: News) -> None:
        """A solution counts only once the spec's tables have accepted it."""
        assert self.programme
        self.state, self.bound, before = (
            news.state,
            max(news.bound, self.bound),
            (bounds.lower, bounds.upper),
        )
        if news.solution is not None:
            choices, outcomes = self.programme.assignment(news.solution)
            if solution := search.solution(search.mended(choices, run.budget, outcomes)):
                self.told = min(self.told, solution.cost)
                bounds.offer(solution)
        lower = -math.inf
        if news.state == "infeasible" and not bounds.solution:
            lower = math.inf
        elif np.isfinite(news.bound):
            lower = self.programme.base + self.programme.unit * math.ceil(news.bound - self.margin)
        if bounds.lower < lower and (lower <= bounds.upper or not bounds.solution):
            run.is_exact = False
            bounds.prove(lower)
        if before != (bounds.lower, bounds.upper):
            run.credit(self.name)

    def _leave(self, run: Run) -> None:
        """A part that may travel, or is one of many, starts over later with more work."""
        assert self.highs
        if self.state == "paused":
            self.highs.send(None)
            self.state = [News("failed"), *self.highs.news(run.budget, 1)][-1].state
        self.is_done = self.state in ("optimal", "infeasible", "failed")
        if self.state in ("optimal", "infeasible", "dropped"):
            self.highs.release()
        self.highs, self.programme, self.least_work = None, None, 4 * self.work

    def turn(self, run: Run, bounds: Bounds) -> None:
        part, spec, budget = self.part, local_spec(self.part), run.budget
        if self.is_done or not (run.uses_mip and spec.relaxed):
            return
        share = part.proof_share = self._share(bounds) * share_beside_tables(part)
        work, edges = share * (part.effort if self.highs else part.spent), len(part.graph.edges)
        if not self.highs:
            if (
                work < self.least_work + run.tuning.programme_edge_work * edges
                or START_BYTES + EDGE_BYTES * edges > budget.free_memory()
            ):
                return
            try:
                self._start(bounds)
            except OSError as error:
                self.is_done = True
                run.log(f"HiGHS could not be started: {error}")
                return
        assert self.highs
        search = Search(spec, bounds.instance)
        self.work += work
        if self.state == "paused":
            self.highs.send((self.work / self.call_work, self._offer(run, bounds, search)))
        self.state = "running"
        started, allowed = time.monotonic(), work / SECOND
        for news in self.highs.news(
            budget, allowed + max(run.tuning.turn_of_limit * budget.seconds - self.overrun, 0)
        ):
            self._hear(run, bounds, search, news)
        self.overrun += time.monotonic() - started - allowed
        if (
            bounds.answered
            or part.crowd > run.tuning.small_crowd
            or self.state not in ("running", "paused")
        ):
            self._leave(run)
