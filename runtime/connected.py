"""Connected feedback vertex set. The ordinary reductions are unsound here, so only two rules apply:
a solution lies within one component, and never needs a vertex outside the 2-core."""

from __future__ import annotations

import heapq
from dataclasses import replace

import numpy as np

from cyclecut.runtime import minimum, planning, reduction
from cyclecut.runtime.expression import Expression
from cyclecut.runtime.graph import Graph, Mask
from cyclecut.runtime.planning import Request
from cyclecut.runtime.run import Bounds, Run
from cyclecut.spec import connected_cw, connected_tw

SPECS = {"treewidth": connected_tw.SPEC, "cliquewidth": connected_cw.SPEC}

#: For local search, where the user has chosen the decomposition.
WORK_PER_VERTEX, MOST_WORK = 2e4, 2e8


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


def rough_solution(graph: Graph, run: Run, work: float = 0) -> Mask | None:
    """Some solution if there is one, even after a limit has ended the run."""
    return connect(graph, minimum.rough_solution(graph, run, work))


def _search_work(subject: Graph | Expression) -> float:
    return min(WORK_PER_VERTEX * subject.size, MOST_WORK)


def _bound(run: Run, core: Graph, request: Request, bounds: Bounds) -> None:
    """Start from an unconnected solution. An optimal one is a lower bound too."""
    if not request.is_free:
        unconnected = minimum.rough_solution(core, run, _search_work(core))
    else:
        relaxed, inner = Bounds(core.weights), replace(run, methods={}, client=None)
        try:
            minimum.solve(inner, core, request, relaxed)
        finally:
            run.error = inner.error
            bounds.prove(relaxed.lower)
        assert relaxed.taken is not None
        unconnected = relaxed.taken
    connected = connect(core, unconnected)
    assert connected is not None
    bounds.offer(connected)


def solve(run: Run, subject: Graph | Expression, request: Request, bounds: Bounds) -> None:
    """Tighten the bounds until they answer the question, or a limit raises."""
    if isinstance(subject, Expression):
        small = subject.edge_count <= planning.LISTABLE_EDGES // 10
        if (
            small
            and (rough := rough_solution(subject.graph(), run, _search_work(subject))) is not None
        ):
            bounds.offer(rough)
        run.settle(*planning.plan(SPECS, subject, request, run.budget), bounds)
        return

    remaining = _two_core(subject)
    core = subject.induced(remaining)
    if reduction.components(core, run.budget).any():
        bounds.infeasible = True
        return
    own = Bounds(core.weights, wanted=bounds.wanted)
    try:
        _bound(run, core, request.within(remaining), own)
        if own.answered and request.is_free:
            run.credit("bounds")
        else:
            run.settle(*planning.plan(SPECS, core, request.within(remaining), run.budget), own)
    finally:
        if own.taken is not None:
            taken = np.zeros_like(remaining)
            taken[remaining] = own.taken
            bounds.offer(taken)
        bounds.prove(own.lower)
