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
    #: For each vertex of the core, the one of the graph that it is.
    remaining: Indices
    core: Graph

    def lift(self, solution: Mask) -> Mask:
        taken = self.taken.copy()
        taken[self.remaining] = solution
        return taken


def reduce(graph: Graph, budget: Budget, rules: int = lib.CC_ALL_RULES) -> Reduction:
    """Apply the rules. With none, this takes the loops and strips what has degree below two."""
    taken, counts = graph.loops.copy(), ffi.new("size_t[2]")
    vertices, edges = np.empty(graph.size, dtype=np.int32), np.empty_like(graph.edges)
    outputs = bridge.pointer("int32_t", vertices), bridge.pointer("int32_t", edges), counts
    arguments = bridge.c_graph(graph), rules, bridge.pointer("uint8_t", taken)
    bridge.call(lib.cc_reduce, budget, *arguments, *outputs)
    vertices, edges = vertices[: counts[0]], edges[: counts[1]]
    core = Graph.from_edges(
        range(counts[0]), edges, multigraph=True, weights=graph.weights[vertices]
    )
    return Reduction(taken, vertices, core)


def local_search(
    graph: Graph, budget: Budget, work: float = 0, goal: int = 0, seed: int = 0
) -> Mask:
    """A light solution of a graph without loops. A limit only makes it less light."""
    taken = np.ones(graph.size, dtype=np.bool_)
    arguments = work, seed, bridge.cost_words(goal), bridge.pointer("uint8_t", taken)
    lib.cc_local_search(budget.control(), bridge.c_graph(graph), *arguments)
    return taken


def degree_bound(graph: Graph) -> int:
    """A weight that no solution is below: a vertex of degree d lowers the cycle rank by d − 1."""
    degrees = np.sort(graph.degrees[graph.degrees > 0])[::-1]
    rank = len(graph.edges) - len(degrees) + 1
    needed = (
        int(np.searchsorted(np.cumsum(degrees - 1), rank)) + 1 if rank > 0 and len(degrees) else 0
    )
    return int(np.sort(graph.weights)[:needed].sum())
