"""Shrinking a graph by the rules in `rules/`. That alone solves many real graphs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count, takewhile

import numpy as np

from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph, Indices, Mask
from cyclecut.runtime.graphs.native import c_graph, weight_words

RULES = [ffi.string(name).decode() for name in takewhile(bool, map(lib.cc_rule_name, count()))]


@dataclass(frozen=True, eq=False)
class Core:
    """What the rules leave. Its lightest solutions lift to lightest ones of the whole graph."""

    taken: Mask
    #: For each vertex of the core, the one of the graph that it is.
    remaining: Indices
    graph: Graph
    #: Whether the last vertex is always taken, weighs nothing, and belongs to every component.
    has_shared_vertex: bool = False
    #: Each vertex of the graph does as its leader does, or the opposite. Most lead themselves.
    leaders: Indices | slice = field(default_factory=lambda: slice(None))
    opposite: Mask | bool = False
    #: Whether the rules stopped early, in a hasty run.
    is_partial: bool = False

    def lift(self, solution: Mask) -> Mask:
        taken = self.taken.copy()
        taken[self.remaining] = solution
        return taken[self.leaders] ^ self.opposite


def rule_bits(rules: Iterable[str]) -> int:
    return sum(1 << RULES.index(rule) for rule in rules)


def reduce(
    graph: Graph,
    budget: Budget,
    rules: Iterable[str] = RULES,
    kept: Mask | None = None,
    is_hasty: bool = False,
) -> Core | None:
    """Apply the rules. With none, this takes the loops and strips what has degree below two.

    None if it shows that no solution spares the `kept` vertices.
    """
    taken, words = graph.loops.copy(), weight_words(graph.weights)
    leaders, opposite = np.empty(graph.size, dtype=np.int32), np.zeros_like(taken)
    arrays = ("int32_t", leaders), ("uint8_t", opposite), ("uint64_t", words)
    out = ffi.new("cc_reduced *", [bridge.pointer(*array) for array in arrays])
    out.is_partial = is_hasty
    masks = (
        bridge.pointer("uint8_t", mask)
        for mask in (taken, np.zeros_like(taken) if kept is None else kept)
    )
    used = rule_bits(rules) & ~int(budget.tuning.skipped_rules)
    bridge.call(lib.cc_reduce, budget, c_graph(graph), used, *masks, out)
    numbers = bridge.take_array(out.numbers, out.size + 2 * out.edge_count, np.int32)
    if out.infeasible:
        return None
    vertices, edges = np.split(numbers, [out.size])
    low, high = words[vertices].T.astype(graph.weights.dtype)
    weights = high << 64 | low if high.any() else low
    core = Graph.from_edges(range(out.size), edges, multigraph=True, weights=weights)
    return Core(
        taken, vertices, core, leaders=leaders, opposite=opposite, is_partial=out.is_partial
    )
