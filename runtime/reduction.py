"""The graph routines in C that need no tables: components, reductions and local search."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cyclecut.runtime import bridge
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.budget import Budget
from cyclecut.runtime.graph import Graph, Indices, Mask


def components(graph: Graph, budget: Budget) -> Indices:
    """Each vertex's component, numbered from 0."""
    numbers = np.empty(graph.size, dtype=np.int32)
    bridge.call(
        lib.cc_components, budget, bridge.c_graph(graph), bridge.pointer("int32_t", numbers)
    )
    return numbers


@dataclass(frozen=True, eq=False)
class Reduction:
    """The lightest solutions of `core`, with `taken`, are lightest solutions of the graph."""

    taken: Mask
    #: Which vertices of the graph the core has.
    remaining: Mask
    core: Graph

    def lift(self, solution: Mask) -> Mask:
        taken = self.taken.copy()
        taken[self.remaining] = solution
        return taken


def reduce(graph: Graph, budget: Budget, rules: int = lib.CC_ALL_RULES) -> Reduction:
    """Apply the rules. With none, this takes the loops and strips what has degree below two."""
    fates = np.where(graph.loops, lib.CC_TAKEN_VERTEX, lib.CC_OPEN_VERTEX).astype(np.uint8)
    edges, count = np.empty_like(graph.edges), ffi.new("size_t *")
    outputs = bridge.pointer("uint8_t", fates), bridge.pointer("int32_t", edges), count
    bridge.call(lib.cc_reduce, budget, bridge.c_graph(graph), rules, *outputs)
    remaining = fates == lib.CC_OPEN_VERTEX
    core = Graph.from_edges(
        range(int(remaining.sum())),
        edges[: count[0]],
        multigraph=True,
        weights=graph.weights[remaining],
    )
    return Reduction(fates == lib.CC_TAKEN_VERTEX, remaining, core)


def local_search(
    graph: Graph, budget: Budget, moves: float = 0, goal: int = 0, seed: int = 0
) -> Mask:
    """A light solution of a graph without loops. A limit only makes it less light."""
    taken = np.ones(graph.size, dtype=np.bool_)
    arguments = moves, seed, bridge.cost_words(goal), bridge.pointer("uint8_t", taken)
    lib.cc_local_search(budget.control(), bridge.c_graph(graph), *arguments)
    return taken
