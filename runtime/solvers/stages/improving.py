"""Looking for a lighter solution."""

from __future__ import annotations

from dataclasses import dataclass

from cyclecut.runtime.search.local_search import local_search
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.portfolio import Part


@dataclass
class Improving:
    part: Part

    def turn(self, bounds: Bounds) -> None:
        part, run, before = self.part, self.part.run, bounds.upper
        work, goal = run.thresholds.local_share * part.effort, max(bounds.lower, bounds.wanted or 0)
        bounds.offer(local_search(part.graph, run.budget, work, goal, part.rounds))
        if bounds.upper < before:
            run.credit("local search")
