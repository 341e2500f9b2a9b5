"""Tree decompositions: finding cheap ones, predicting their cost, and compiling them.

Inside, a decomposition is an elimination order. Tables then range over their own scopes, which are
never larger than the bags.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.layout import Layout
from cyclecut.runtime.decompose.program import LEAVE, TABLES_ALIVE, Program
from cyclecut.runtime.graphs.graph import Graph, Indices
from cyclecut.runtime.graphs.native import c_graph, components
from cyclecut.runtime.graphs.partition import Partition

FORECAST = np.dtype([("work", "f8"), ("bytes", "f8"), ("width", "i4")], align=True)
#: Nominal nanoseconds an edge, for one order of each greedy rule.
START_WORK = 4000
FRESH_BYTE_WORK = 1
WIDEST = 62


@dataclass(frozen=True, eq=False)
class Elimination:
    """An elimination order, with what each vertex is predicted to cost."""

    layout: Layout
    graph: Graph
    order: Indices
    forecasts: NDArray[Any]

    @classmethod
    def of(
        cls,
        layout: Layout,
        graph: Graph,
        order: Indices,
        budget: Budget,
        work: float = 0,
        seed: int = 0,
    ) -> Elimination:
        """Predict an order's cost, after annealing it for as long as `work` allows."""
        order, forecasts = order.copy(), np.zeros(graph.size, dtype=FORECAST)
        kind = layout.for_c(budget)
        bridge.call(
            lib.cc_refine_order,
            budget,
            *(c_graph(graph), ffi.new("cc_table_kind *", kind), work, seed),
            *(bridge.pointer("int32_t", order), bridge.pointer("cc_forecast", forecasts)),
        )
        return cls(layout, graph, order, forecasts)

    @property
    def work(self) -> float:
        return float(self.forecasts["work"].sum())

    @property
    def peak_bytes(self) -> float:
        return TABLES_ALIVE * float(self.forecasts["bytes"].max(initial=0))

    @property
    def total_work(self) -> float:
        """The work, and that of touching so much memory for the first time."""
        return self.work + FRESH_BYTE_WORK * self.peak_bytes

    @property
    def width(self) -> int:
        return int(self.forecasts["width"].max(initial=0))

    def split(self, parts: Partition, graphs: list[Graph], budget: Budget) -> Iterator[Elimination]:
        """The same for parts that no edge joins. A graph's further vertices leave last."""
        places = parts.grouped(self.order)
        for vertices, within, graph in zip(parts.vertices, places, graphs, strict=True):
            order = parts.numbers[self.order[within]]
            if len(order) == graph.size:
                yield Elimination(
                    self.layout.within(vertices), graph, order, self.forecasts[vertices]
                )
            else:
                longer = np.concatenate([order, np.arange(len(order), graph.size)], dtype=np.int32)
                yield Elimination.of(self.layout, graph, longer, budget)

    def program(self, budget: Budget) -> Program:
        if math.isinf(self.work):
            raise bridge.TooWide(
                f"the tree decomposition has width {self.width} or more, "
                "and its tables would not fit in any memory"
            )
        address, length = ffi.new("cc_instruction **"), ffi.new("size_t *")
        order = bridge.pointer("int32_t", self.order)
        bridge.call(lib.cc_order_program, budget, c_graph(self.graph), order, address, length)
        instructions = bridge.take_array(address[0], 4 * length[0], np.int32).reshape(-1, 4)
        leaves = instructions[:, 0] == LEAVE
        works, table_bytes = np.zeros((2, len(instructions)))
        forecasts = self.forecasts[instructions[leaves, 3]]
        works[leaves], table_bytes[leaves] = forecasts["work"], forecasts["bytes"]
        spec, is_dense = self.layout.spec, self.layout.is_dense
        return Program(spec, instructions, self.width, works, table_bytes, is_dense)


def greedy_order(
    graph: Graph, rule: int, budget: Budget, seed: int = 0, widest: int = WIDEST
) -> Indices:
    order = np.empty(graph.size, dtype=np.int32)
    target = bridge.pointer("int32_t", order)
    bridge.call(lib.cc_find_order, budget, c_graph(graph), rule, seed, widest, target)
    return order


def order_within(order: Indices, vertices: NDArray[Any]) -> Indices:
    """An order restricted to an induced subgraph, on which it is no wider."""
    numbers = np.full(len(order), -1, dtype=np.int32)
    numbers[vertices] = np.arange(len(numbers[vertices]))
    inside: Indices = numbers[order][numbers[order] >= 0]
    return inside


class OrderSearch:
    """Looks for ever cheaper orders, for as much work as it is granted at a time."""

    def __init__(self, first: Elimination, budget: Budget, seed: int = 1) -> None:
        self.graph, self.budget, self.best = first.graph, budget, first
        self.spent, self.seeds = 0.0, count(seed)

    @classmethod
    def begin(cls, layout: Layout, graph: Graph, budget: Budget) -> OrderSearch:
        """Least fill is slow just where a graph is too wide anyway, so large components wait."""
        sweep = greedy_order(graph, lib.CC_SWEEP, budget)
        search = cls(Elimination.of(layout, graph, sweep, budget), budget)
        if graph.order is not None:
            search._consider(search._forecast(graph.order))
        component = components(graph, budget)
        small = (
            np.bincount(component, graph.degrees)[component] < 2 * budget.tuning.order_many_edges
        )
        if small.any():
            filled = np.flatnonzero(small)[
                greedy_order(graph.induced(small), lib.CC_LEAST_FILL, budget)
            ]
            search._consider(
                search._forecast(np.concatenate([sweep[~small[sweep]], filled], dtype=np.int32))
            )
        return search

    def fill(self, widest: int = WIDEST) -> None:
        """Try least fill on a large graph, if that could save more than it takes."""
        if (
            self.budget.tuning.order_many_edges
            <= len(self.graph.edges)
            < self.best.work / (2 * START_WORK)
        ):
            order = greedy_order(self.graph, lib.CC_LEAST_FILL, self.budget, widest=widest)
            self._consider(self._forecast(order))

    def _forecast(self, order: Indices, work: float = 0) -> Elimination:
        return Elimination.of(
            self.best.layout, self.graph, order, self.budget, work, next(self.seeds)
        )

    def _consider(self, candidate: Elimination) -> None:
        if candidate.total_work <= self.best.total_work:
            self.best = candidate

    def starts(self, work: float) -> Iterator[Indices]:
        graph = self.graph
        rules = [lib.CC_LEAST_FILL, *[lib.CC_LEAST_GROWTH, lib.CC_CARDINALITY] * 3]
        for _ in range(max(1, int(work / START_WORK / (len(graph.edges) + 100)))):
            yield from (greedy_order(graph, rule, self.budget, next(self.seeds)) for rule in rules)

    def improve(self, work: float) -> None:
        """Anneal the best order, and the best fresh one, which may lie in a better valley."""
        self.spent += work
        fresh = min(
            map(self._forecast, self.starts(0.15 * work)), key=lambda found: found.total_work
        )
        self._consider(self._forecast(fresh.order, 0.4 * work))
        self._consider(self._forecast(self.best.order, 0.45 * work))

    def settle(self, rival_work: float = math.inf) -> Elimination:
        """Search in proportion to the predicted run. Easy graphs do not wait at all."""
        self.fill()
        work, tuning = 4 * START_WORK * (len(self.graph.edges) + 100), self.budget.tuning
        share, cap = tuning.order_search_share, tuning.order_search_cap
        while self.spent + work <= min(share * min(self.best.total_work, rival_work), cap):
            before = self.best.total_work
            self.improve(work)
            work *= 2
            if self.best.work > tuning.order_hopeless:
                break
            if self.best.total_work > 0.95 * before:
                share *= tuning.order_search_decay
            if self.best.peak_bytes > tuning.order_far_excess * self.budget.memory:
                cap *= tuning.order_search_decay
        return self.best
