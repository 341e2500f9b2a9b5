"""The stage that raises the lower bound by branching, until it meets a solution. It is the one
that ends a run on a graph too wide for tables.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import ClassVar

from cyclecut.errors import ClusterError, LimitError
from cyclecut.runtime.forest.brancher import Brancher, Root, Subtree, tabulate
from cyclecut.runtime.forest.frontier import Frontier
from cyclecut.runtime.forest.pieces import Piece
from cyclecut.runtime.forest.stages.parts import is_connected, suits_partitions
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.tables.slices import FIELD_SIZE

METHODS = {
    "nodes": "branching",
    "doll_runs": "Russian doll",
    "draws": "matroid parity",
    "partition_runs": "partitions",
}


class Branching:
    name: ClassVar = "branching"

    def __init__(self, part: Part) -> None:
        self.part, self.tuning = part, part.tuning
        self.root: Root | None = None
        self.preparing: Brancher | None = None
        #: Once it is prepared. It has what the latest piece of the search has learnt.
        self.prepared: Subtree | None = None
        self.frontier: Frontier | None = None
        self.work = 0.0
        self.increment = 1.0
        self.marks: list[float] = []  # The work at which each increment began.
        self.target = self.limit = -1  # Of this increment, and what its open subtrees are good for.
        self.tabulate_at = 0.0

    def turn(self, run: Run, bounds: Bounds) -> None:
        share = (
            1 if self.prepared is None else min(self.tuning.hopeless_gap / max(bounds.gap, 1), 1)
        )
        end = self.work + share * self.part.effort
        while not bounds.answered and bounds.lower <= bounds.limit and self.work < end:
            if self.prepared is None:
                self._prepare(run, bounds, min(end - self.work, self.tuning.report_every))
            else:
                self._branch(run, bounds, self.prepared)
        self.part.is_pinned = self.preparing is not None
        self.part.is_spread = self.frontier is not None and len(self.frontier.pieces) > 1

    def _record(self, run: Run, counts: Counter[str | int]) -> None:
        run.error += counts["draws"] / FIELD_SIZE
        run.statistics.nodes += counts["nodes"]
        for count, method in METHODS.items():
            if counts[count]:
                run.credit(method)

    def _prepare(self, run: Run, bounds: Bounds, work: float) -> None:
        part, limit = self.part, bounds.limit
        if self.preparing is None:
            self.increment = max(self.tuning.first_increment * bounds.typical_cost, 1)
            self.root = Root(part.graph, bounds.typical_cost, is_connected(part))
            start = Subtree.unprepared(self.root, run.fresh_word())
            self.preparing = Brancher(self.root, start, run.budget)
        brancher = self.preparing
        before = brancher.outcome().counts
        brancher.report.draw_limit = run.error_share * FIELD_SIZE
        try:
            brancher.search(limit, work)
        finally:
            outcome, self.work = brancher.outcome(), brancher.report.work
            self._record(run, outcome.counts - before)
            if outcome.solution is not None:
                bounds.offer(outcome.solution)
            bounds.prove(max(brancher.lower_bound, (limit + 1) * brancher.report.finished))
        if brancher.report.is_prepared:
            self.prepared, self.preparing = outcome.rest, None
        elif brancher.report.finished:
            self.preparing = None

    def _start_over(self, prepared: Subtree) -> Frontier:
        assert self.root
        first = max(self.tuning.first_effort, self.work / 2)
        largest = max(self.tuning.least_piece, math.sqrt(self.tuning.piece_scale * self.work))
        return Frontier(self.root, [Piece((), prepared, min(first, largest), largest)])

    def _tabulate(self, run: Run, bounds: Bounds, prepared: Subtree, limit: int) -> bool:
        """Whether tables of partitions settle the limit. If not, they wait for twice the work."""
        assert self.root
        if not suits_partitions(self.part, bounds):
            return False
        work = self.tuning.partition_share * self.work
        outcome, is_settled = tabulate(
            self.root, prepared, self.part.order.order, limit, work, run.budget
        )
        self.work += outcome.work
        self._record(run, outcome.counts)
        if outcome.solution is not None:
            bounds.offer(outcome.solution)
        if is_settled:
            bounds.prove(limit + 1)
        else:
            self.tabulate_at = 2 * self.work
        return is_settled

    def _branch(self, run: Run, bounds: Bounds, prepared: Subtree) -> None:
        if is_new := self.target < bounds.lower:
            self.target = self._next_target(bounds, self.work)
        limit = min(self.target, bounds.limit)
        if self.work >= self.tabulate_at and self._tabulate(run, bounds, prepared, limit):
            self.frontier = None
            return
        if is_new or limit > self.limit or not self.frontier:
            self.frontier = self._start_over(prepared)
        self.limit = limit
        try:
            outcome = self.frontier.take(limit, run.workers)
        except (LimitError, ClusterError):
            for solution in self.frontier.solutions:
                bounds.offer(solution)
            raise
        self.work += outcome.work
        self._record(run, outcome.counts)
        if outcome.solution is not None:
            bounds.offer(outcome.solution)
        if is_done := not self.frontier.pieces:
            bounds.prove(limit + 1)
        # After one increment, what is left is mostly a proof, which `grid_like` does not help.
        self.prepared = replace(
            outcome.rest, nodes=prepared.nodes, grid_like=prepared.grid_like and not is_done
        )

    def _next_target(self, bounds: Bounds, work: float) -> int:
        """Far from the best solution, raise the lower bound in increments. Each costs a multiple of
        the last, and they find the optimum even where local search does not."""
        self.marks.append(work)
        if len(self.marks) > 2:
            before, last = (b - a + 1 for a, b in pairwise(self.marks[-3:]))
            wanted = math.log(self.tuning.increment_cost) / math.log(max(last / before, 1.01))
            self.increment = max(self.increment * min(max(wanted, 0.6), 1.8), 1)
        if (
            bounds.limit < bounds.lower + 1.5 * self.increment
            or bounds.gap < self.tuning.last_increment
        ):
            return bounds.limit
        return bounds.lower + round(self.increment) - 1
