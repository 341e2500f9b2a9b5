"""Raising the lower bound by branching, until it meets a solution."""

from __future__ import annotations

import math

from cyclecut.runtime.search.brancher import Brancher
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.portfolio import Part
from cyclecut.runtime.tables.task import FIELD_SIZE, random_words


class Branching:
    def __init__(self, part: Part) -> None:
        self.part, self.run = part, part.run
        self.brancher: Brancher | None = None
        self.unit, self.stride = 1.0, part.run.thresholds.first_stride
        self.target = -1  # The limit that the brancher is searching within.

    def turn(self, bounds: Bounds) -> None:
        part, run = self.part, self.run
        if 4 * part.spent <= run.thresholds.root_work * len(part.graph.edges):
            return
        if self.brancher is None:
            assert bounds.taken is not None
            self.unit = bounds.upper / int(bounds.taken.sum())
            seed = int(random_words(run.fresh_seed(), 1)[0])
            self.brancher = Brancher(part.graph, run.budget, run.thresholds, self.unit, seed)
            self._search_within(bounds, bounds.limit, work=0)
        report = self.brancher.report
        end = report.work + part.effort
        while not bounds.answered and bounds.lower <= bounds.limit and report.work < end:
            if self.target < bounds.lower:
                self.target = self._next_target(bounds)
            self.target = min(self.target, bounds.limit)
            self._search_within(bounds, self.target, end - report.work)

    def _next_target(self, bounds: Bounds) -> int:
        """Far from the best solution, raise the lower bound in growing strides. Each costs a
        multiple of the last, and finds the optimum even where local search does not."""
        stride = math.ceil(self.stride * self.unit)
        self.stride *= self.run.thresholds.stride_growth
        if bounds.limit <= bounds.lower + stride:
            return bounds.limit
        return bounds.lower + max(stride, 1) - 1

    def _search_within(self, bounds: Bounds, limit: int, work: float) -> None:
        run, brancher = self.run, self.brancher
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
