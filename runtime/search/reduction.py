"""Shrinking a graph by the rules in `rules/`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np

from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph, Indices, Mask
from cyclecut.runtime.graphs.native import c_graph

RULES = [ffi.string(name).decode() for name in takewhile(bool, map(lib.cc_rule_name, count()))]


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


def reduce(graph: Graph, budget: Budget, rules: Iterable[str] = RULES) -> Reduction:
    """Apply the rules. With none, this takes the loops and strips what has degree below two."""
    taken, counts = graph.loops.copy(), ffi.new("size_t[2]")
    vertices, edges = np.empty(graph.size, dtype=np.int32), np.empty_like(graph.edges)
    outputs = bridge.pointer("int32_t", vertices), bridge.pointer("int32_t", edges), counts
    bits = sum(1 << RULES.index(rule) for rule in rules)
    arguments = c_graph(graph), bits, bridge.pointer("uint8_t", taken)
    bridge.call(lib.cc_reduce, budget, *arguments, *outputs)
    vertices, edges = vertices[: counts[0]], edges[: counts[1]]
    core = Graph.from_edges(
        range(counts[0]), edges, multigraph=True, weights=graph.weights[vertices]
    )
    return Reduction(taken, vertices, core)
