"""Reductions for connected solutions, for which the ordinary rules are unsound, and their bound."""

from __future__ import annotations

import numpy as np

from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest.reduction import Core
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.native import c_graph, components, hinges

#: The ordinary rules that only swap one vertex for another, which branching can make safe.
RULES = ("chains", "domination")


def _two_core(graph: Graph) -> Mask:
    """What is left when vertices of degree below two are stripped. A loop counts twice."""
    neighbours, degrees = graph.neighbour_lists(), (graph.degrees + 2 * graph.loops).tolist()
    leaves = [v for v, degree in enumerate(degrees) if degree < 2]
    for v in leaves:
        for u in neighbours[v]:
            degrees[u] -= 1
            if degrees[u] == 1:
                leaves.append(u)
    remaining = np.ones(graph.size, dtype=np.bool_)
    remaining[leaves] = False
    return remaining


def strip(graph: Graph, budget: Budget) -> Core | None:
    """A solution never needs a vertex outside the 2-core. None if that is not connected."""
    remaining = _two_core(graph)
    core = graph.induced(remaining)
    if components(core, budget).any():
        return None
    return Core(np.zeros_like(remaining), np.flatnonzero(remaining).astype(np.int32), core)


def reduce(graph: Graph, budget: Budget) -> Core | None:
    """A cut vertex of the 2-core has cycles on two sides, so it is taken.

    Each biconnected component then only has to reach the one that it hangs on. So they all hang
    on one shared vertex instead, and taken vertices that are adjacent become one. So does a path of
    degree 2, since a part of it connects nothing, unless the whole core is one cycle.
    """
    stripped = strip(graph, budget)
    if stripped is None or not (core := stripped.graph).size:
        return stripped
    forced, edges = core.loops | hinges(core, budget, 0)[1], core.edges
    on_path = (core.degrees == 2) & ~forced
    if on_path.all():
        return stripped
    if has_shared_vertex := bool(forced.any()):
        above = hinges(core, budget, shared := int(forced.argmax()))[0]
        edges = np.where(edges == above[edges[:, ::-1]], shared, edges)
    is_inner = forced[edges].all(axis=1) | on_path[edges].all(axis=1)
    groups = components(Graph.from_edges(core.names, edges[is_inner]), budget)
    if has_shared_vertex:
        groups[groups == groups[shared]] = core.size  # The shared vertex comes last.
    _, examples, numbers = np.unique(groups, return_index=True, return_inverse=True)
    weights = np.zeros_like(core.weights[examples])
    np.add.at(weights, numbers[~forced], core.weights[~forced])
    pairs = np.concatenate(
        [numbers[edges[~is_inner]], np.repeat(numbers[forced], 2).reshape(-1, 2)]
    )
    glued = Graph.from_edges(range(len(examples)), pairs, multigraph=True, weights=weights)
    remaining, leaders = stripped.remaining[examples], np.arange(graph.size, dtype=np.int32)
    leaders[stripped.remaining] = remaining[numbers]
    return Core(stripped.taken, remaining, glued.without_third_copies(), has_shared_vertex, leaders)


def ascend(graph: Graph, work: float, budget: Budget) -> tuple[int, bool]:
    """A lower bound by dual ascent, and whether that came to its end. A limit only lowers it."""
    words, forced = ffi.new("uint64_t[2]"), bridge.pointer("uint8_t", graph.loops)
    status = lib.cc_ascend(budget.control(work), c_graph(graph), forced, words)
    return bridge.cost_of(words), status == lib.CC_OK
