"""Reductions and local search for connected solutions, for which the ordinary rules are unsound."""

from __future__ import annotations

import heapq

import numpy as np

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.native import components
from cyclecut.runtime.search.local_search import local_search
from cyclecut.runtime.search.reduction import Reduction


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


def reduce(graph: Graph, budget: Budget) -> Reduction | None:
    """A solution never needs a vertex outside the 2-core. None if that is not connected."""
    remaining = _two_core(graph)
    core = graph.induced(remaining)
    if components(core, budget).any():
        return None
    return Reduction(np.zeros_like(remaining), np.flatnonzero(remaining).astype(np.int32), core)


def connect(graph: Graph, terminals: Mask) -> Mask | None:
    """Grow a tree from one terminal, always by the lightest path to another."""
    taken, missing = np.zeros_like(terminals), int(terminals.sum())
    neighbours = graph.neighbour_lists()
    tolls = np.where(terminals, 0, graph.weights).tolist()
    queue = [(0, v) for v in np.flatnonzero(terminals)[:1].tolist()]
    reached = {v: (0, v) for _, v in queue}  # The distance from the tree, and the step towards it.
    while queue and missing:
        distance, v = heapq.heappop(queue)
        if distance > reached[v][0]:
            continue
        if terminals[v] and not taken[v]:
            missing -= 1
            while not taken[v]:
                taken[v] = True
                heapq.heappush(queue, (0, v))
                reached[v], v = (0, v), reached[v][1]
            continue
        for u in neighbours[v]:
            if u not in reached or distance + tolls[u] < reached[u][0]:
                reached[u] = distance + tolls[u], v
                heapq.heappush(queue, (reached[u][0], u))
    return None if missing else taken


def rough_solution(graph: Graph, budget: Budget, work: float = 0) -> Mask | None:
    """Some solution if there is one, even after a limit has ended the run."""
    return connect(graph, local_search(graph, budget, work))
