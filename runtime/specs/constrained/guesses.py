"""Candidates for a first solution, in which as many vertices as possible make one choice."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cyclecut.codegen.derive.linking import Linking
from cyclecut.runtime._native import lib
from cyclecut.runtime.base.bridge import call, pointer
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph, Mask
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


def _forced(linking: Linking, ends: Choices) -> tuple[Mask, Mask]:
    """By the choices of their ends, the edges that must be taken, and those that may be."""
    cells = [[linking.cells[x * linking.dead + y] for y in linking.units] for x in linking.units]
    may_spare, may_take = (
        np.array([[side in {own.taken for own in cell} for cell in row] for row in cells])[
            tuple(ends.T)
        ]
        for side in (False, True)
    )
    return ~may_spare, may_take


def _spanning(
    instance: Instance, must: Mask, may: Mask, may_leave: Mask, budget: Budget
) -> tuple[Mask, Mask]:
    """The edges of a lightest spanning forest, and the vertices that it can do without."""
    costs, edges, order = instance.costs.edges, instance.graph.edges, np.flatnonzero(may)
    rises = (costs[order, 1] - costs[order, 0]).astype(float)
    order = order[np.lexsort([may_leave[edges[order]].sum(axis=1), rises, ~must[order]])]
    is_taken, is_spare, sides = np.zeros(len(order), np.bool_), may_leave.copy(), must.copy()
    arrays = pointer("bool", is_taken), pointer("bool", is_spare)
    call(
        lib.cc_span_forest,
        budget,
        instance.size,
        pointer("int32_t", edges[order]),
        len(order),
        *arrays,
    )
    sides[order[is_taken]] = True
    return sides, is_spare


def main_component(graph: Graph, among: Mask, must_stay: Mask, budget: Budget) -> Mask:
    """Of those that some vertices induce: the one with most that must stay, or else the largest."""
    component = components(
        replace(graph, edges=graph.edges[among[graph.edges].all(axis=1)]), budget
    )
    is_main: Mask = (
        component == np.bincount(component, among * (1.0 + graph.size * must_stay)).argmax()
    )
    return is_main


def guesses(
    linking: Linking, instance: Instance, quotas: Sequence[Quota], budget: Budget
) -> Iterator[Choices]:
    """A connected subgraph keeps its main component."""
    is_open, graph = instance.costs.is_open(instance.allowed), instance.graph
    is_member = np.array(linking.members[: is_open.shape[1]]) & lib.CC_CONNECTED > 0
    exits = is_open & ~is_member
    may_leave, outside = exits.any(axis=1), exits.argmax(axis=1)
    for first in range(is_open.shape[1]):
        made = _filled(is_open, quotas, first)
        if (is_inside := is_member[made]).any():
            leaving = is_inside & may_leave & ~main_component(graph, is_inside, ~may_leave, budget)
            made[leaving] = outside[leaving]
        edges = graph.edges[: len(instance.costs.edges)]
        sides, may_take = _forced(linking, made[edges])
        if len(edges) and not linking.induced & lib.CC_CONNECTED:
            may_take &= is_member[made[edges]].all(axis=1)
            sides, is_spare = _spanning(instance, sides, may_take, may_leave, budget)
            fewer = (
                np.where(is_spare, outside, made).astype(np.uint8),
                sides & ~is_spare[edges].any(axis=1),
            )
            yield np.concatenate(fewer, dtype=np.uint8)
        yield np.concatenate([made, sides], dtype=np.uint8)
