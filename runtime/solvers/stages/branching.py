"""Raising the lower bound by branching, until it meets a solution."""

from __future__ import annotations

import math
from itertools import pairwise

from cyclecut.runtime.search.brancher import Brancher
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.portfolio import Part
from cyclecut.runtime.tables.task import FIELD_SIZE, random_words


class Branching:
    def __init__(self, part: Part) -> None:
        self.part, self.run = part, part.run
        self.brancher: Brancher | None = None
        self.stride = 1.0
        self.marks: list[float] = []  # The work at which each stride began.
        self.target = -1  # The limit that the brancher is searching within.

    def turn(self, bounds: Bounds) -> None:
        part, run = self.part, self.run
        if self.brancher is None:
            unit = bounds.typical_weight
            self.stride = max(run.thresholds.first_stride * unit, 1)
            seed = int(random_words(run.fresh_seed(), 1)[0])
            self.brancher = Brancher(
                part.graph, run.budget, run.thresholds, unit, seed, connected=part.tools.connected
            )
        report = self.brancher.report
        end = report.work + part.effort
        while not bounds.answered and bounds.lower <= bounds.limit and report.work < end:
            if report.is_prepared and self.target < bounds.lower:
                self.target = self._next_target(bounds, report.work)
            limit = min(self.target, bounds.limit) if report.is_prepared else bounds.limit
            self._search_within(bounds, limit, min(end - report.work, run.thresholds.report_every))

    def _next_target(self, bounds: Bounds, work: float) -> int:
        """Far from the best solution, raise the lower bound in strides. Each costs a multiple of
        the last, and they find the optimum even where local search does not."""
        self.marks.append(work)
        if len(self.marks) > 2:
            before, last = (b - a + 1 for a, b in pairwise(self.marks[-3:]))
            wanted = math.log(self.run.thresholds.stride_cost) / math.log(max(last / before, 1.01))
            self.stride = max(self.stride * min(max(wanted, 0.6), 1.8), 1)
        if bounds.limit < bounds.lower + 1.5 * self.stride:
            return bounds.limit
        return bounds.lower + round(self.stride) - 1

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
            if report.nodes:
                run.credit("branching")
            if report.table_runs:
                run.credit("treewidth")
            if report.parity_runs:
                run.credit("matroid parity")
            bounds.prove(max(brancher.lower_bound, (limit + 1) * report.finished))
