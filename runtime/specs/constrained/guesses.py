"""Candidates for a first solution, in which as many vertices as possible make one choice."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from cyclecut.codegen.derive.linking import Linking
from cyclecut.runtime._native import lib
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph, Indices, Mask
from cyclecut.runtime.graphs.native import components
from cyclecut.runtime.problems.instance import Instance
from cyclecut.runtime.tables.costs import Choices
from cyclecut.runtime.tables.partitions.driver import Quota


def _filled(is_open: Mask, quotas: Sequence[Quota], first: int) -> Choices:
    """Each choice in turn gets the vertices that are left, as far as the quotas go."""
    size, count = is_open.shape
    made, is_left = is_open.argmax(axis=1).astype(np.uint8), is_open.sum(axis=1) > 1
    for c in np.roll(np.arange(count), -first).tolist():
        settled = made[~is_left]
        rooms = (
            q.most - int((q.choices >> settled & 1).sum()) for q in quotas if q.choices >> c & 1
        )
        vertices = np.flatnonzero(is_left & is_open[:, c])[: max(min(rooms, default=size), 0)]
        made[vertices], is_left[vertices] = c, False
    return np.asarray(made)


def _spanning(size: int, edges: Indices) -> Mask:
    """Kruskal's algorithm, on edges in the order of preference."""
    leaders, is_taken = list(range(size)), np.zeros(len(edges), dtype=np.bool_)
    for number, (u, v) in enumerate(edges.tolist()):
        while leaders[u] != u:
            leaders[u] = u = leaders[leaders[u]]
        while leaders[v] != v:
            leaders[v] = v = leaders[leaders[v]]
        is_taken[number], leaders[u] = u != v, v
    return is_taken


def _sides(
    linking: Linking, instance: Instance, made: Choices, is_inside: Mask, may_leave: Mask
) -> Mask:
    """An edge is taken if it must be, or if a lightest spanning forest of the subgraph has it."""
    costs, edges = instance.costs.edges, instance.graph.edges[: len(instance.costs.edges)]
    if not len(costs):
        return np.zeros(0, dtype=np.bool_)
    cells = [[linking.cells[x * linking.dead + y] for y in linking.units] for x in linking.units]
    may_spare, may_take = (
        np.array([[side in {own.taken for own in cell} for cell in row] for row in cells])[
            tuple(made[edges].T)
        ]
        for side in (False, True)
    )
    sides: Mask = ~may_spare
    if not linking.induced & lib.CC_CONNECTED:
        rises = (costs[:, 1] - costs[:, 0]).astype(float)
        order = np.lexsort([may_leave[edges].sum(axis=1), rises, may_spare])
        order = order[(may_take & is_inside[edges].all(axis=1))[order]]
        sides[order[_spanning(instance.size, edges[order])]] = True
    return sides


def _stripped(edges: Indices, may_leave: Mask) -> Mask:
    """The vertices that go when leaves that may leave are removed, again and again."""
    degrees, others = (
        np.bincount(edges.ravel(), minlength=len(may_leave)),
        np.zeros(len(may_leave), np.int32),
    )
    np.bitwise_xor.at(others, edges.ravel(), edges[:, ::-1].ravel())
    left, neighbour, is_free = degrees.tolist(), others.tolist(), may_leave.tolist()
    gone = np.flatnonzero(may_leave & (degrees == 1)).tolist()
    for v in gone:
        if left[v]:
            u = neighbour[v]
            left[u], neighbour[u] = left[u] - 1, neighbour[u] ^ v
            gone += [u] * (left[u] == 1 and is_free[u])
    return np.bincount(gone, minlength=len(may_leave)) > 0


def guesses(
    linking: Linking, instance: Instance, quotas: Sequence[Quota], budget: Budget
) -> Iterator[Choices]:
    """A connected subgraph keeps one component: the largest, or that of vertices that must stay."""
    is_open, graph = instance.costs.is_open(instance.allowed), instance.graph
    is_member = np.array(linking.members[: is_open.shape[1]]) & lib.CC_CONNECTED > 0
    exits = is_open & ~is_member
    may_leave, outside = exits.any(axis=1), exits.argmax(axis=1)
    for first in range(is_open.shape[1]):
        made = _filled(is_open, quotas, first)
        if (is_inside := is_member[made]).any():
            inner = graph.edges[is_inside[graph.edges].all(axis=1)]
            component = components(Graph(graph.names, inner, graph.loops, graph.weights), budget)
            worth = np.bincount(component, is_inside * (1.0 + graph.size * ~may_leave))
            leaving = is_inside & (component != worth.argmax()) & may_leave
            made[leaving] = outside[leaving]
        sides = _sides(linking, instance, made, is_member[made], may_leave)
        yield np.concatenate([made, sides], dtype=np.uint8)
        if (
            sides.any()
            and (gone := _stripped(graph.edges[sides], may_leave & is_member[made])).any()
        ):
            made[gone] = outside[gone]
            yield np.concatenate([made, sides & ~gone[graph.edges].any(axis=1)], dtype=np.uint8)
