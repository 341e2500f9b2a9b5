"""The stage that looks for a cheaper tree decomposition, for as long as that could bring tables
within reach.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from cyclecut.runtime.decompose.orders import OrderSearch
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run

#: By round, the degree up to which least fill goes on a large part. Its time is cubic in that.
FILLS = {3: 12, 7: 62}


@dataclass
class Narrowing:
    name: ClassVar = "decomposing"
    part: Part
    #: Turns in a row that have not halved the predicted work.
    failures: int = 0

    def turn(self, run: Run, bounds: Bounds) -> None:
        part, tuning = self.part, run.tuning
        search = OrderSearch(part.order, run.budget, seed=part.rounds << 32)
        if part.rounds in FILLS:
            search.fill(FILLS[part.rounds])
        if search.best.work < tuning.order_horizon * tuning.patience * part.spent:
            search.improve(tuning.order_share * part.modest_effort / (1 + self.failures))
            self.failures = 0 if search.best.work < part.order.work / 2 else self.failures + 1
        part.order = search.best
