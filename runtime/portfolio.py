"""One hard component: local search, branching and tables take turns, with doubling effort.

Effort is counted in nominal work and never by the clock, so a run repeats exactly.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime import planning
from cyclecut.runtime.branching import Brancher
from cyclecut.runtime.bridge import OutOfWork, TooWide
from cyclecut.runtime.graph import Graph
from cyclecut.runtime.program import SECOND, Program
from cyclecut.runtime.reduction import local_search
from cyclecut.runtime.run import Bounds, Run
from cyclecut.runtime.tables import FIELD_SIZE, random_words
from cyclecut.runtime.treewidth import OrderSearch
from cyclecut.spec import fvs_cw, fvs_tw

#: What the relaxation at the root costs for each edge.
ROOT_WORK = 8000
FIRST_EFFORT, PARALLEL_FROM, LARGEST_EFFORT = 0.004 * SECOND, 0.02 * SECOND, 30 * SECOND
#: Branching gets the whole effort of a round, and the others these shares of it.
LOCAL_SHARE, ORDER_SHARE = 0.4, 0.25
#: Tables run once their prediction is at most this many times the effort so far.
PATIENCE = 4
#: Within this factor they are attempted, for a share of the round.
HOPE, ATTEMPT_SHARE = 300, 0.3
OVERRUN = 2 * PATIENCE
#: Orders are improved only while tables are within this factor of running.
ORDER_HORIZON = 3000
#: In units of a typical weight.
FIRST_STRIDE, STRIDE_GROWTH = 0.5, 1.4


class Portfolio:
    """Tightens the bounds of one connected, reduced graph."""

    def __init__(self, run: Run, graph: Graph, bounds: Bounds) -> None:
        self.run, self.graph, self.bounds = run, graph, bounds
        self.effort, self.spent, self.rounds = max(FIRST_EFFORT, 1000.0 * len(graph.edges)), 0.0, 0
        self.orders = OrderSearch(fvs_tw.SPEC, graph, run.budget)
        self.expression: Program | None = None
        self.sought_expression = False
        self.too_large = math.inf  # The predicted work of tables that did not fit.
        self.brancher: Brancher | None = None
        self.unit, self.stride = 1.0, FIRST_STRIDE
        self.target = -1  # The limit that the brancher is searching within.

    def advance(self) -> None:
        """One round. It may leave the bounds answered."""
        self.rounds += 1
        self.spent += self.effort
        self._seek_expression()
        if not self._try_tables():
            self._search()
        self.effort = min(2 * self.effort, LARGEST_EFFORT)

    def _seek_expression(self) -> None:
        work = planning.expression_search_work(self.graph)
        if not self.sought_expression and work < min(4 * self.spent, self.orders.best.work / 3):
            self.sought_expression = True
            with suppress(TooWide):
                self.expression = planning.expression_program(
                    fvs_cw.SPEC, self.graph, self.run.budget, planning.USEFUL_CLASSES
                )

    def _try_tables(self) -> bool:
        """Bounds prune tables by a factor that cannot be predicted, so they get short turns early.

        Once their prediction is due they get all they need. An expression that has a rival is
        dropped if it overruns, since its prediction is the rougher one.
        """
        run, best = self.run, self.orders.best
        work = min(best.work, self.expression.work if self.expression else math.inf)
        due = work <= PATIENCE * self.spent
        hopeful = self.rounds > 1 and work <= HOPE * self.spent
        if not (due or hopeful) or 2 * work > self.too_large:
            return False
        program = (
            self.expression if self.expression and work < best.work else best.program(run.budget)
        )
        allowed = math.inf if due else ATTEMPT_SHARE * self.effort
        if due and program is self.expression and best.work < math.inf:
            allowed = OVERRUN * self.spent
        try:
            run.settle(program, self.graph, self.bounds, allowed)
        except MemoryLimitError as error:
            run.log(f"tables: {error}")
            self.too_large = work
        except (OutOfWork, TooWide):
            if due and program is self.expression:
                self.expression = None
        return self.bounds.answered

    def _search(self) -> None:
        """All three see the bounds of the last round, so threads cannot change the outcome."""
        bounds, graph = self.bounds, self.graph
        goal = max(bounds.lower, bounds.wanted or 0)
        found = []

        def improve() -> None:
            found.append(
                local_search(graph, self.run.budget, LOCAL_SHARE * self.effort, goal, self.rounds)
            )
            if self.orders.best.work < ORDER_HORIZON * PATIENCE * self.spent:
                self.orders.improve(ORDER_SHARE * self.effort)

        may_branch = 4 * self.spent > ROOT_WORK * len(graph.edges)
        try:
            self._side_by_side(improve, self._branch if may_branch else lambda: None)
        finally:
            before = bounds.upper
            for taken in found:
                bounds.offer(taken)
            if bounds.upper < before:
                self.run.credit("local search")
        self.run.log(f"round {self.rounds}: between {bounds.lower} and {bounds.upper}")

    def _side_by_side(self, first: Callable[[], None], second: Callable[[], None]) -> None:
        if self.run.budget.threads < 2 or self.effort < PARALLEL_FROM:
            first()
            second()
            return
        with ThreadPoolExecutor(1) as helper:
            future = helper.submit(first)
            second()
            future.result()

    def _next_target(self) -> int:
        """Far from the best solution, raise the lower bound in growing strides. Each costs a
        multiple of the last, and finds the optimum even where local search does not."""
        stride, self.stride = math.ceil(self.stride * self.unit), self.stride * STRIDE_GROWTH
        if self.bounds.limit <= self.bounds.lower + stride:
            return self.bounds.limit
        return self.bounds.lower + max(stride, 1) - 1

    def _branch(self) -> None:
        run, bounds = self.run, self.bounds
        if self.brancher is None:
            assert bounds.taken is not None
            self.unit = bounds.upper / int(bounds.taken.sum())
            seed = int(random_words(run.fresh_seed(), 1)[0])
            self.brancher = Brancher(self.graph, run.budget, self.unit, seed)
            self._search_within(bounds.limit, work=0)
        end = self.brancher.report.work + self.effort
        while (
            not bounds.answered and bounds.lower <= bounds.limit and self.brancher.report.work < end
        ):
            if self.target < bounds.lower:
                self.target = self._next_target()
            self.target = min(self.target, bounds.limit)
            self._search_within(self.target, end - self.brancher.report.work)

    def _search_within(self, limit: int, work: float) -> None:
        run, bounds, brancher = self.run, self.bounds, self.brancher
        assert brancher is not None
        report, draws = brancher.report, brancher.report.draws
        try:
            brancher.search(limit, work, run.error_share * FIELD_SIZE)
        finally:
            if report.improved:
                bounds.offer(brancher.solution)
            run.error += (report.draws - draws) / FIELD_SIZE
            if report.nodes > 1:
                run.credit("branching")
            if report.draws:
                run.credit("treewidth")
            bounds.prove(limit + 1 if report.finished else brancher.lower_bound)
