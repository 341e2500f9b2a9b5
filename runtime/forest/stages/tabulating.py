"""The stage that runs the generated kernels on a whole part, which ends the run at once if the
part is narrow enough.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import ClassVar

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.bridge import OutOfWork, TooWide
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.decompose.orders import OrderSearch
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.forest.stages.parts import suits_partitions
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run


@dataclass
class Tabulating:
    """Bounds prune tables by a factor that cannot be predicted, so they get short turns early.

    Each turn that runs out shows how far the prediction is off. Once the corrected one is due,
    tables get a few times as much. The other stages then catch up on whatever was wasted.
    """

    name: ClassVar = "decomposing"  # The tables themselves are timed by the run.
    part: Part
    expression: Program | None = None
    sought_expression: bool = False
    #: The predicted work of tables that did not fit.
    too_large: float = math.inf
    #: By method, the work that was really done for each unit that was predicted.
    corrections: dict[str, float] = field(default_factory=dict)
    wasted: float = 0
    attempts: int = 0

    def _seek_expression(self, run: Run) -> None:
        part = self.part
        if not self.sought_expression and planning.is_expression_due(
            part.graph, part.spent, part.order.work, run.tuning
        ):
            self.sought_expression = True
            spec = part.problem.specs["cliquewidth"]
            self.expression = planning.useful_expression(spec, part.graph, run.budget)

    def turn(self, run: Run, bounds: Bounds) -> None:
        self._seek_expression(run)
        part, tuning = self.part, run.tuning
        if suits_partitions(part, bounds) and not self.expression:
            return
        predicted = {
            "treewidth": part.order.work,
            "cliquewidth": self.expression.work if self.expression else math.inf,
        }
        expected, method = min(
            (work * self.corrections.get(name, 1), name) for name, work in predicted.items()
        )
        due = expected <= min(tuning.patience * part.spent, part.spent + tuning.largest_gamble)
        hopeful = part.rounds > 1 and expected <= tuning.hope * part.spent
        if (
            not (due or hopeful)
            or 2 * predicted[method] > self.too_large
            or self.wasted > part.spent
        ):
            return
        if due and method == "treewidth":  # A run that is allowed so much deserves a good order.
            search = OrderSearch(part.order, run.budget, seed=part.rounds << 40)
            search.improve(tuning.order_search_share * tuning.overrun * expected)
            part.order = search.best
        program = (
            self.expression
            if self.expression and method == "cliquewidth"
            else part.order.program(run.budget)
        )
        share = tuning.attempt_share / max(self.attempts - 1, 1)
        self.attempts += 1
        allowed = max(share * part.modest_effort, due * tuning.overrun * expected)
        try:
            whole = part.problem.slice(run, bounds.instance, program, allowed)
            part.problem.settle(run, whole, bounds, is_attempt=not due)
        except MemoryLimitError as error:
            if run.budget.allowance is not None:  # They may fit in the whole memory.
                raise
            run.log(f"tables: {error}")
            self.too_large = predicted[method]
        except TooWide:
            self.expression = None
        except OutOfWork as stop:
            self.wasted += allowed
            seen = stop.work / max(program.work_until(stop.progress), 1)
            self.corrections[method] = max(seen, 1.5 * allowed / program.work)
