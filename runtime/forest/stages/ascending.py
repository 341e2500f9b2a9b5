"""The stage that bounds a connected solution by dual ascent. Where the graph is sparse, that is far
stronger than the relaxation.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from cyclecut.runtime.forest.connected import ascend
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run


@dataclass
class Ascending:
    """Each turn starts over with more work, until one finishes or falls behind the other bounds."""

    name: ClassVar = "dual ascent"
    part: Part
    is_done: bool = False

    def turn(self, run: Run, bounds: Bounds) -> None:
        if self.is_done:
            return
        work = run.tuning.ascent_share * self.part.modest_effort
        bound, has_ended = ascend(self.part.graph, work, run.budget)
        self.is_done = has_ended or (self.part.rounds > 1 and bound < bounds.lower)
        bounds.prove(bound)
