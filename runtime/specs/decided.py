"""Removing the vertices that have one state left, so that they are no positions of any table.

Such a vertex has made its choice, and no edge can change its state. What its edges bring goes into
its neighbours' start states. That is sound since an edge commutes with a union, as `verify` proves.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.problems.instance import Instance, Reduction
from cyclecut.runtime.tables.costs import Choices
from cyclecut.spec import Spec

#: By the number of a neighbour's state, its next one and whether the edge is taken, or None.
Effect = list[tuple[int, bool] | None]


def _effects(spec: Spec) -> dict[int, Effect]:
    """Of each accepted state that no edge changes, and whose edges have one outcome at most."""
    effects = {}
    for number, state in enumerate(spec.states):
        cells = [spec.edge_terms(state, other) for other in spec.states]
        if state in spec.accept and all(
            len(c) < 2 and all(t.left == state for t in c) for c in cells
        ):
            effects[number] = [
                (spec.states.index(c[0].right), c[0].taken) if c else None for c in cells
            ]
    return effects


def _incidences(graph: Graph) -> tuple[list[int], list[int], list[int]]:
    """Where each vertex's edges start, and all their numbers and other ends in a row."""
    order = graph.edges.ravel().argsort(kind="stable")
    return (
        graph.adjacency[0].tolist(),
        (order // 2).tolist(),
        graph.edges.ravel()[order ^ 1].tolist(),
    )


def without_decided(spec: Spec, instance: Instance, budget: Budget) -> Reduction | None:
    """For a trimmed spec that never cancels. None if some vertex has no choice left."""
    effects, own = _effects(spec), [spec.states.index(choice.states[0]) for choice in spec.choices]
    first = np.tile(np.array(own, np.uint8), (instance.size, 1))
    starts = first.copy() if instance.starts is None else instance.starts.copy()
    allowed, costs = instance.allowed.tolist(), instance.costs
    if 0 in allowed:
        return None

    def is_decided(v: int) -> bool:
        return allowed[v].bit_count() == 1 and starts[v, allowed[v].bit_length() - 1] in effects

    single = np.flatnonzero(instance.allowed & instance.allowed - 1 == 0).tolist()
    if not (queue := list(filter(is_decided, single))):
        return Reduction.none(instance)
    graph, paid = instance.graph, costs.vertices.copy()
    offsets, edges, ends = _incidences(graph)
    stays = np.ones(graph.size, np.bool_)
    # A removed edge is taken or not by the choice of its heir, the end that stayed for longer.
    heirs, takes = np.full(len(graph.edges), -1), np.zeros((len(graph.edges), len(own)), np.uint8)
    for v in queue:
        if not stays[v]:
            continue
        budget.check()
        stays[v], effect = False, effects[int(starts[v, allowed[v].bit_length() - 1])]
        for place in range(offsets[v], offsets[v + 1]):
            if not stays[u := ends[place]]:
                continue
            heirs[edge := edges[place]] = u
            for choice in (choice for choice in range(len(own)) if allowed[u] >> choice & 1):
                if (outcome := effect[starts[u, choice]]) is None:
                    allowed[u] ^= 1 << choice
                    continue
                starts[u, choice], takes[edge, choice] = outcome
                if len(costs.edges):
                    paid[u, choice] += costs.edges[edge, int(outcome[1])]
            if not allowed[u]:
                return None
            if is_decided(u):
                queue.append(u)

    bits = np.array(allowed, np.uint8)
    is_open = costs.is_open(bits)
    least = np.where(is_open, paid, paid.max()).min(axis=1, keepdims=True)
    has_starts = (starts != first)[is_open & stays[:, None]].any()
    paying = replace(costs, vertices=(paid - least) * is_open)
    whole = Instance(graph, paying, bits, starts if has_starts else None)
    vertices, kept_edges = np.flatnonzero(stays), np.flatnonzero(heirs < 0)
    places = instance.places(vertices, kept_edges)

    def lift(choices: Choices) -> Choices:
        lifted = np.concatenate([is_open.argmax(axis=1), heirs[: len(costs.edges)] * 0]).astype(
            np.uint8
        )
        lifted[places] = choices
        removed = np.flatnonzero(heirs[: len(costs.edges)] >= 0)
        lifted[graph.size + removed] = takes[removed, lifted[heirs[removed]]]
        return lifted

    core = whole.part(vertices, kept_edges, graph.induced(stays))
    return Reduction(core, places, lift, int(least.sum()))
