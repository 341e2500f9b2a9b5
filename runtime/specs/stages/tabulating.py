"""The stage that seeks a narrower decomposition, and runs the tables once they are due."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from typing import ClassVar

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.bridge import TooWide
from cyclecut.runtime.decompose.orders import OrderSearch
from cyclecut.runtime.decompose.program import SECOND
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run


@dataclass
class Narrowing:
    name: ClassVar = "decomposing"  # The tables themselves are timed by the run.
    part: Part
    #: Turns in a row that have not halved the predicted work.
    failures: int = 0
    #: The predicted work of tables that did not fit.
    too_large: float = math.inf

    def _narrow(self, run: Run) -> None:
        part, tuning = self.part, run.tuning
        search = OrderSearch(part.order, run.budget, seed=part.rounds << 32)
        if part.rounds == 2:
            search.fill(int(tuning.widest_fill))
        if search.best.work < tuning.narrowing_horizon:
            search.improve(tuning.narrowing_share * part.modest_effort / (1 + self.failures))
            self.failures = 0 if search.best.work < part.order.work / 2 else self.failures + 1
        part.order = search.best

    def _is_due(self, run: Run) -> bool:
        """Tables give nothing until they end, so they do not begin if time would run out."""
        part, budget, work = self.part, run.budget, self.part.expected_work
        in_time = work / SECOND / budget.threads < 2 * (budget.deadline - time.monotonic())
        fits = 2 * part.order.work < self.too_large
        return work <= run.tuning.dense_patience * part.spent and fits and in_time

    def _tabulate(self, run: Run, bounds: Bounds) -> None:
        if self._is_due(run):
            problem, program = self.part.problem, self.part.order.program(run.budget)
            problem.settle(run, problem.slice(run, bounds.instance, program), bounds)

    def turn(self, run: Run, bounds: Bounds) -> None:
        part = self.part
        self._narrow(run)
        try:
            self._tabulate(run, bounds)
        except (MemoryLimitError, TooWide) as error:
            if run.budget.allowance is not None:  # They may fit in the whole memory.
                raise
            run.log(f"tables: {error}")
            self.too_large = part.order.work
