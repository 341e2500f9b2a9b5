"""Counting feedback vertex sets by partitions, since the paper's algebra holds only modulo 2."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cyclecut.errors import InputError, MemoryLimitError
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.graph import Graph, Mask, Weights, unit_weights
from cyclecut.runtime.graphs.native import c_graph

#: A key has room for a bag of one vertex more, and an entry has one word for its cost.
WIDEST, MOST_COST = 24, 1 << 60
#: Unpruned tables of partitions are at least so many times as large as the kernels' are.
GROWTH = 4


@dataclass
class ByPartitions:
    """On a graph without the vertices that must be taken."""

    program: Program
    graph: Graph
    keep: Mask
    budget: Budget
    #: It finds a lightest solution of that graph, if there is one.
    solve: Callable[[], Mask | None]

    def __post_init__(self) -> None:
        if self.program.width > WIDEST:
            raise bridge.TooWide(
                f"exact counts need a tree decomposition of width at most {WIDEST}, "
                f"and this has {self.program.width}"
            )

    def _run(self, weights: Weights, limit: int, unit: float, **question: object) -> dict[int, int]:
        if limit >= MOST_COST:
            raise InputError("the weights have too many digits to count by; round them")
        too_large = f"exact counts at width {self.program.width} do not fit in memory"
        if not unit and GROWTH * self.program.peak_bytes > self.budget.memory:
            raise MemoryLimitError(too_large)
        census = ffi.new("cc_census *", question)
        control = self.budget.control(memory=self.budget.free_memory())
        graph = c_graph(replace(self.graph, weights=weights))
        instructions = self.program.instructions
        program = bridge.pointer("cc_instruction", instructions), len(instructions)
        settings = bridge.pointer("uint8_t", self.keep), *program, bridge.cost_words(limit), unit
        status = lib.cc_count_solutions(control, graph, *settings, census)
        words = bridge.take_array(census.rows, census.row_count * (1 + census.length), np.uint64)
        try:
            bridge.require_ok(status, control, self.budget)
        except MemoryLimitError as error:
            raise MemoryLimitError(f"{too_large}; {error}") from None
        rows = words.reshape(-1, 1 + census.length)
        return {int(row[0]): int.from_bytes(row[1:].tobytes(), "little") for row in rows}

    def _by(self, weights: Weights) -> dict[int, int]:
        return self._run(weights, int(weights.sum()), 0, by_cost=True)

    def total(self) -> int:
        return self._by(0 * unit_weights(self.graph.size)).get(0, 0)

    def by_size(self) -> list[int]:
        counts = self._by(unit_weights(self.graph.size))
        return [counts.get(size, 0) for size in range(self.graph.size + 1)]

    def by_weight(self) -> dict[int, int]:
        return self._by(self.graph.weights)

    def _lightest(self, **question: object) -> dict[int, int]:
        """The search only prunes. If it erred, the tables would still find the optimum."""
        if (best := self.solve()) is None:
            return {}
        limit = int(self.graph.weights[best].sum())
        return self._run(
            self.graph.weights, limit, max(limit / max(int(best.sum()), 1), 1), **question
        )

    def optimal(self) -> tuple[int | None, int]:
        return next(iter(self._lightest().items()), (None, 0))

    def samples(self, count: int, seed: int) -> list[Mask]:
        rows = np.zeros((count, self.graph.size), dtype=np.bool_)
        found = self._lightest(samples=count, seed=seed, taken=bridge.pointer("uint8_t", rows))
        return list(rows) if found else []
