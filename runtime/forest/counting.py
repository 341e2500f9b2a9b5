"""Counting feedback vertex sets by partitions, since the paper's algebra holds only modulo 2."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cyclecut.errors import InputError, MemoryLimitError
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.graph import Graph, Mask, Weights, unit_weights
from cyclecut.runtime.graphs.native import c_graph
from cyclecut.runtime.tables.costs import Choices

#: A key has room for a bag of one vertex more, and an entry has one word for its cost.
WIDEST, MOST_COST = 24, 1 << 60
#: Unpruned tables of partitions are at least so many times as large as the kernels' are.
GROWTH = 4


@dataclass
class ByPartitions:
    """The tables see a graph without the vertices that must be taken."""

    program: Program
    graph: Graph
    keep: Mask
    budget: Budget
    #: It finds a lightest solution of that graph, if there is one.
    solve: Callable[[], Mask | None]
    #: Which vertices of the whole must be taken, their weight, and whether one is kept too.
    aside: Mask
    base: int
    is_void: bool

    def __post_init__(self) -> None:
        if self.program.width > WIDEST:
            raise bridge.TooWide(
                f"exact counts need a tree decomposition of width at most {WIDEST}, "
                f"and this has {self.program.width}"
            )

    def _run(self, weights: Weights, limit: int, unit: float, **question: object) -> dict[int, int]:
        if self.is_void:
            return {}
        if limit >= MOST_COST:
            raise InputError("the weights have too many digits to count by; round them")
        too_large = f"exact counts at width {self.program.width} do not fit in memory"
        if not unit and GROWTH * self.program.peak_bytes > self.budget.memory:
            raise MemoryLimitError(too_large)
        counting = ffi.new("cc_count *", question)
        control = self.budget.control(memory=self.budget.free_memory())
        graph = c_graph(replace(self.graph, weights=weights))
        instructions = self.program.instructions
        program = bridge.pointer("cc_instruction", instructions), len(instructions)
        settings = bridge.pointer("uint8_t", self.keep), *program, bridge.cost_words(limit), unit
        status = lib.cc_count_solutions(control, graph, *settings, counting)
        words = bridge.take_array(
            counting.rows, counting.row_count * (1 + counting.length), np.uint64
        )
        try:
            bridge.require_ok(status, control, self.budget)
        except MemoryLimitError as error:
            raise MemoryLimitError(f"{too_large}; {error}") from None
        rows = words.reshape(-1, 1 + counting.length)
        return {int(row[0]): int.from_bytes(row[1:].tobytes(), "little") for row in rows}

    def _by(self, weights: Weights) -> dict[int, int]:
        return self._run(weights, int(weights.sum()), 0, by_cost=True)

    def total(self) -> int:
        return self._by(0 * unit_weights(self.graph.size)).get(0, 0)

    def by_size(self) -> list[int]:
        counts, aside = self._by(unit_weights(self.graph.size)), int(self.aside.sum())
        return [counts.get(size - aside, 0) for size in range(len(self.aside) + 1)]

    def by_cost(self) -> dict[int, int]:
        return {self.base + cost: count for cost, count in self._by(self.graph.weights).items()}

    @cached_property
    def _best(self) -> Mask | None:
        return self.solve()

    def _lightest(self, **question: object) -> dict[int, int]:
        """The search only prunes. If it erred, the tables would still find the optimum."""
        if (best := self._best) is None:
            return {}
        limit = int(self.graph.weights[best].sum())
        return self._run(
            self.graph.weights, limit, max(limit / max(int(best.sum()), 1), 1), **question
        )

    def optimal(self) -> tuple[int | None, int]:
        return next(
            ((self.base + cost, count) for cost, count in self._lightest().items()), (None, 0)
        )

    def samples(self, count: int, seed: int) -> list[Choices]:
        rows = np.zeros((count, self.graph.size), dtype=np.bool_)
        found = self._lightest(samples=count, seed=seed, taken=bridge.pointer("uint8_t", rows))
        whole = np.ones((count, len(self.aside)), dtype=np.uint8)
        whole[:, ~self.aside] = rows
        return list(whole) if found else []
