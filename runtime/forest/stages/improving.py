"""The stages of local search. A lighter solution prunes both branching and tables."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import ClassVar

from cyclecut.runtime.forest.local_search import Manner, Windows, local_search
from cyclecut.runtime.forest.stages.parts import is_connected
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run


@dataclass
class Annealing:
    """Its share of a round shrinks while it gains nothing, or less than the other stages do."""

    name: ClassVar[str] = "annealing"
    part: Part
    manner: Manner = "on"
    failures: int = 0

    def _least_share(self, bounds: Bounds) -> float:
        return self.part.tuning.least_anneal_share * self._despair(bounds, self.part.stall)

    def _despair(self, bounds: Bounds, stall: float) -> float:
        """The less likely a proof, the more a solution is worth."""
        return max(min(2 * bounds.gap**2, stall, self.part.tuning.most_despair), 1)

    def _work(self, bounds: Bounds) -> float:
        part, best = self.part, max([*self.part.yields.values(), self.part.rise])
        share = part.tuning.local_share / 2**self.failures
        share *= part.yields.get(self.name, best) / best if best else 1
        return max(share * part.effort, self._least_share(bounds) * part.modest_effort)

    def turn(self, run: Run, bounds: Bounds) -> None:
        part, before, work = self.part, bounds.upper, self._work(bounds)
        if not run.tuning.local_share:
            return
        if part.latest is None or part.latest.cost > before:
            part.latest = bounds.solution
        assert part.latest
        seed = 3 * (run.fresh_word() >> 2) + part.rounds % 3  # Each size of region has its turn.
        settings = work, seed, part.latest.choices > 0, self.manner
        taken = local_search(part.graph, is_connected(part), run.budget, *settings)
        assert taken is not None
        part.latest = bounds.instance.solution(taken)
        bounds.offer(part.latest)
        part.yields[self.name] = (before - bounds.upper) / (work + 1)
        self.failures = 0 if bounds.upper < before else min(self.failures + 1, 10)
        if bounds.upper < before:
            run.credit("local search")


@dataclass
class Restarting(Annealing):
    """Annealing from scratch. A symmetric graph may have its best solutions far from all others."""

    name: ClassVar[str] = "restarts"
    manner: Manner = "restart"

    def _least_share(self, bounds: Bounds) -> float:
        return self.part.tuning.least_restart_share * self._despair(bounds, math.inf)

    def turn(self, run: Run, bounds: Bounds) -> None:
        if self.part.graph.size <= run.tuning.restarts_up_to:
            super().turn(run, bounds)


class Windowing(Annealing):
    """Small regions, each solved exactly while the rest stays as it is."""

    name: ClassVar[str] = "windows"

    def __init__(self, part: Part) -> None:
        super().__init__(part, Windows(part.tuning.first_window))

    def _least_share(self, bounds: Bounds) -> float:
        return self.part.tuning.least_window_share * self._despair(bounds, self.part.stall)

    def turn(self, run: Run, bounds: Bounds) -> None:
        """A turn solves at least one window, so it waits for a round that can pay for one."""
        tuning = run.tuning
        work = tuning.first_window * tuning.window_vertex_work
        if 0 < work <= tuning.local_share * self.part.effort:
            super().turn(run, bounds)
