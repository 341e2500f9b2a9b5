"""The stage that builds a fresh solution by belief propagation, whenever a finer one is
affordable. On large random-like graphs it gets much further than annealing does from a poor
start.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from cyclecut.runtime.forest.local_search import decimate, decimation_work, local_search
from cyclecut.runtime.forest.stages.parts import is_connected
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run


@dataclass
class Decimating:
    name: ClassVar = "decimation"
    part: Part
    runs: int = 0

    def turn(self, run: Run, bounds: Bounds) -> None:
        part, before = self.part, bounds.upper
        tuning = run.tuning
        shares = tuning.decimation_rough, tuning.decimation_finer, tuning.decimation_finest
        for share in shares[self.runs :][:1]:
            if (
                not self.runs
                or decimation_work(part.graph, share) <= tuning.decimation_effort * part.spent
            ):
                self.runs += 1
                rough = decimate(part.graph, run.budget, bounds.typical_cost, share)
                found = local_search(part.graph, is_connected(part), run.budget, start=rough)
                bounds.offer(found)
        if bounds.upper < before:
            run.credit("local search")
