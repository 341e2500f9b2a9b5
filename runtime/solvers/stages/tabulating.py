"""Running the generated kernels on a whole part."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.bridge import OutOfWork, TooWide
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.portfolio import Part


@dataclass
class Tabulating:
    """Bounds prune tables by a factor that cannot be predicted, so they get short turns early.

    Once their prediction is due they get all they need. An expression that has a rival is dropped
    if it overruns, since its prediction is the rougher one.
    """

    part: Part
    expression: Program | None = None
    sought_expression: bool = False
    #: The predicted work of tables that did not fit.
    too_large: float = math.inf

    def _seek_expression(self) -> None:
        part = self.part
        work = planning.expression_search_work(part.graph)
        if not self.sought_expression and work < min(4 * part.spent, part.orders.best.work / 3):
            self.sought_expression = True
            with suppress(TooWide):
                self.expression = planning.expression_program(
                    part.specs["cliquewidth"], part.graph, part.run.budget, planning.USEFUL_CLASSES
                )

    def turn(self, bounds: Bounds) -> None:
        self._seek_expression()
        part, run, thresholds = self.part, self.part.run, self.part.run.thresholds
        best = part.orders.best
        work = min(best.work, self.expression.work if self.expression else math.inf)
        due = work <= thresholds.patience * part.spent
        hopeful = part.rounds > 1 and work <= thresholds.hope * part.spent
        if not (due or hopeful) or 2 * work > self.too_large:
            return
        program = (
            self.expression if self.expression and work < best.work else best.program(run.budget)
        )
        allowed = math.inf if due else thresholds.attempt_share * part.effort
        if due and program is self.expression and best.work < math.inf:
            allowed = 2 * thresholds.patience * part.spent
        try:
            run.settle(program, part.graph, bounds, allowed)
        except MemoryLimitError as error:
            run.log(f"tables: {error}")
            self.too_large = work
        except (OutOfWork, TooWide):
            if due and program is self.expression:
                self.expression = None


@dataclass
class Finishing:
    """Tables to the end, for a problem that has no other proof."""

    part: Part

    def turn(self, bounds: Bounds) -> None:
        part, run = self.part, self.part.run
        run.settle(*planning.plan(part.specs, part.graph, planning.Request(), run.budget), bounds)
