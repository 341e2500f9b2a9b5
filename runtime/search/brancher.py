"""Branch and reduce, for cores that are too wide for tables."""

from __future__ import annotations

import numpy as np

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.native import c_graph
from cyclecut.runtime.kernels.algebras import algebra_of
from cyclecut.runtime.search import connected as connected_sets
from cyclecut.runtime.search.reduction import RULES, rule_bits
from cyclecut.runtime.search.thresholds import Thresholds
from cyclecut.spec import fvs_tw


class Brancher:
    """A search that pauses after the work that it is granted, and goes on at the next call."""

    def __init__(
        self,
        graph: Graph,
        budget: Budget,
        thresholds: Thresholds,
        unit: float,
        seed: int,
        *,
        connected: bool = False,
        kept: Mask | None = None,
    ) -> None:
        self._budget, self._control = budget, budget.control(memory=budget.free_memory())
        masks = graph.loops, np.zeros_like(graph.loops) if kept is None else kept
        self._held = c_graph(graph), *(bridge.pointer("uint8_t", mask) for mask in masks)
        rules = set(connected_sets.RULES if connected else RULES) - set(thresholds.skipped_rules)
        instance = ffi.new(
            "cc_instance *", (self._held[0][0], *self._held[1:], connected, rule_bits(rules), unit)
        )
        own = {name: getattr(thresholds, name) for name, _ in ffi.typeof("cc_thresholds").fields}
        settings = algebra_of(fvs_tw.SPEC), ffi.new("cc_thresholds *", own), seed
        made = lib.cc_brancher_new(self._control, instance, *settings)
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
