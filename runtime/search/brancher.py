"""Branch and reduce, for cores that are too wide for tables."""

from __future__ import annotations

import numpy as np

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.graphs.native import c_graph
from cyclecut.runtime.kernels.algebras import algebra_of
from cyclecut.runtime.search.thresholds import Thresholds
from cyclecut.spec import fvs_tw


class Brancher:
    """A search that pauses after the work that it is granted, and goes on at the next call."""

    def __init__(
        self, graph: Graph, budget: Budget, thresholds: Thresholds, unit: float, seed: int
    ) -> None:
        self._budget, self._graph = budget, c_graph(graph)
        self._control = budget.control(memory=budget.free_memory())
        own = {name: getattr(thresholds, name) for name, _ in ffi.typeof("cc_thresholds").fields}
        settings = algebra_of(fvs_tw.SPEC), ffi.new("cc_thresholds *", own), unit, seed
        made = lib.cc_brancher_new(self._control, self._graph, *settings)
        if not made:
            raise MemoryLimitError("there is no memory left to branch in")
        self._brancher = ffi.gc(made, lib.cc_brancher_free)
        #: A `cc_branch_report`, which stays up to date even if a limit ends a call.
        self.report = ffi.new("cc_branch_report *")
        self.solution = np.ones(graph.size, dtype=np.bool_)

    @property
    def lower_bound(self) -> int:
        low, high = self.report.lower_bound
        return int(high << 64 | low)

    def search(self, limit: int, work: float, draws: float) -> None:
        """Look for solutions within `limit`, using at most `draws` more random values."""
        self.report.draw_limit = self.report.draws + draws
        solution = bridge.pointer("uint8_t", self.solution)
        status = lib.cc_branch(
            self._brancher, bridge.cost_words(limit), work, self.report, solution
        )
        bridge.require_ok(status, self._control, self._budget)
