"""The other optimal solutions, found by asking the strategy again.

Reductions and pruning keep only one of several ties. So each question rules out the solutions that
are known, or makes new ones strictly cheaper. All of them draw on the error bound of one `Run`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cyclecut.runtime.graphs.graph import Mask
from cyclecut.runtime.problems.instance import Instance, Solution
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.solvers.request import Request
from cyclecut.runtime.solvers.strategy import solve


def _as_cheap_as(run: Run, request: Request, instance: Instance, optimum: int) -> Solution | None:
    run.budget.check()
    bounds = solve(run, request, request.bounds(instance, wanted=optimum))
    return bounds.solution if bounds.upper <= optimum else None


def _all_but(request: Request, instance: Instance, solution: Solution) -> Iterator[Instance]:
    """Lawler's partition of the other optima, by the first vertex or edge at which they differ.

    One that agrees wherever this one pays more than it must pays the least everywhere else. So only
    ties are left. The instances with the most decided are the quickest, and come first.
    """
    size, costs, choices = instance.size, instance.costs, solution.choices
    groups = request.problem.alike
    own = np.array(
        [next(g for g in groups if g >> i & 1) for i in range(len(costs.takes))], np.uint8
    )
    own, paid = own[choices[:size]], costs.paid(choices)
    others = np.where(costs.is_open(instance.allowed & ~own), costs.vertices, solution.cost + 1)
    sides = np.arange(len(costs.edges)), 1 - choices[size:]
    rival = np.concatenate([others.min(axis=1), costs.edges[sides]])
    order = np.concatenate([np.flatnonzero(rival < paid), np.flatnonzero(rival == paid)])
    for place in reversed(range(len(order))):
        same, last = order[:place], order[place]
        allowed, edges = instance.allowed.copy(), costs.edges.astype(object)
        allowed[same[same < size]] &= own[same[same < size]]
        # An edge's other side is ruled out by a cost above the optimum.
        edges[same[same >= size] - size, sides[1][same[same >= size] - size]] = solution.cost + 1
        if last < size:
            allowed[last] &= ~own[last]
        else:
            edges[last - size, choices[last]] = solution.cost + 1
        dearer = replace(costs, edges=edges) if len(edges) else costs
        yield replace(instance, allowed=allowed, costs=dearer)


def other_optima(run: Run, request: Request, first: Solution) -> Iterator[Solution]:
    """Every optimal solution but the first, each once."""
    stack = [_all_but(request, request.instance, first)]
    while stack:
        if (narrower := next(stack[-1], None)) is None:
            stack.pop()
        elif found := _as_cheap_as(run, request, narrower, first.cost):
            yield found
            stack.append(_all_but(request, narrower, found))


def _nudged(instance: Instance, taken: Mask, batch: Mask) -> Instance:
    """Among optimal solutions, the cheapest now differs from `taken` in most of the batch."""
    costs, scale = instance.costs, int(batch.sum()) + 1
    agrees = batch[:, None] & (taken[:, None] == costs.takes)
    vertices = costs.vertices.astype(object) * scale + agrees
    return instance.with_costs(costs.changed(vertices, costs.edges.astype(object) * scale))


def _core_size(run: Run, request: Request, instance: Instance) -> int:
    problem = request.problem
    return problem.core_size(problem.prepared(instance), run.budget) if request.reduce else 0


def _walk(run: Run, request: Request, first: Solution, settled: Mask) -> Iterator[Solution]:
    """Local search drifts among solutions of equal cost, far more cheaply than a proof."""
    problem, costs, idle = request.problem, request.instance.costs, 0
    for tie in problem.ties(problem.prepared(request.instance), first, run.budget):
        if ((differs := costs.taken(tie.choices) ^ costs.taken(first.choices)) & ~settled).any():
            yield tie
            settled |= differs
            idle = 0
        elif (idle := idle + 1) == run.tuning.tie_idle_walks:
            return


def telling_optima(
    run: Run, request: Request, first: Solution, settled: Mask
) -> Iterator[Solution]:
    """Enough optimal solutions to show each vertex in every way in which one can have it.

    Each differs from the first in as much of a batch as it can. So once one differs in none, that
    single proof settles the whole batch. `settled` keeps track of the vertices whose role is known.
    """
    instance, costs = request.instance, request.instance.costs
    taken, size = costs.taken(first.choices), instance.size
    settled |= instance.must_be(taken=True) | instance.must_be(taken=False)
    yield from _walk(run, request, first, settled) if request.reduce else ()
    # A set's weight cannot reward a vertex that costs nothing for being taken.
    is_free = (instance.subject.weights == 0) & (not request.problem.takes_any_costs)
    for v in np.flatnonzero(~taken & is_free):
        if settled[v]:
            continue
        with_v = instance.fixing(np.arange(size) == v, taken=True)
        if found := _as_cheap_as(run, request, with_v, first.cost):
            yield found
            settled |= costs.taken(found.choices) ^ taken
        settled[v] = True
    # Uneven costs stop reductions, so a batch is halved until the core has grown but little.
    most = int(run.tuning.tie_core_growth) + _core_size(run, request, instance)
    while not settled.all():
        run.budget.check()
        nudged = _nudged(instance, taken, batch := ~settled & ((~settled).cumsum() <= size))
        if size > 1 and _core_size(run, request, nudged) > most:
            size //= 2
            continue
        size, bounds = 2 * int(batch.sum()), request.bounds(nudged)
        bounds.offer(nudged.solution(first.choices)._replace(is_complete=first.is_complete))
        best = solve(run, request, bounds).solution
        assert best
        yield best._replace(cost=first.cost)
        differs = costs.taken(best.choices) ^ taken
        settled |= differs if differs[batch].any() else batch
