"""Checking a solution. This shares no code with the solvers, and never lists an expression."""

from __future__ import annotations

from collections import defaultdict
from itertools import islice

import numpy as np

from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Indices, Mask


def _find(leaders: list[int], v: int) -> int:
    while leaders[v] != v:
        leaders[v] = leaders[leaders[v]]
        v = leaders[v]
    return v


def surviving_cycle(subject: Graph | Expression, taken: Mask) -> list[int] | None:
    """The vertices of a cycle that avoids `taken`, in order, if there is one."""
    leaders = list(range(subject.size))
    for index, (u, v) in enumerate(subject.edges_among(~taken)):
        a, b = _find(leaders, u), _find(leaders, v)
        if a == b:
            return _path(subject, taken, index, u, v)
        leaders[a] = b
    return None


def _path(subject: Graph | Expression, taken: Mask, edges: int, start: int, end: int) -> list[int]:
    """The path within the forest that the first `edges` kept edges form."""
    forest = defaultdict[int, list[int]](list)
    for u, v in islice(subject.edges_among(~taken), edges):
        forest[u].append(v)
        forest[v].append(u)
    towards_end, stack = {end: end}, [end]
    while stack:
        v = stack.pop()
        fresh = [u for u in forest[v] if u not in towards_end]
        towards_end.update(dict.fromkeys(fresh, v))
        stack += fresh
    path = [start]
    while path[-1] != end:
        path.append(towards_end[path[-1]])
    return path


def component_numbers(subject: Graph | Expression, among: Mask) -> Indices:
    """A number for each component that some vertices induce, and −1 for the other vertices."""
    leaders = list(range(subject.size))
    for u, v in subject.spanning_edges(among):
        leaders[_find(leaders, u)] = _find(leaders, v)
    numbers = np.full(subject.size, -1, dtype=np.int32)
    numbers[among] = [_find(leaders, v) for v in np.flatnonzero(among).tolist()]
    return numbers


def separated_pair(subject: Graph | Expression, taken: Mask) -> tuple[int, int] | None:
    """Two taken vertices that no path of taken vertices connects, if there are any."""
    vertices, numbers = np.flatnonzero(taken), component_numbers(subject, taken)[taken]
    apart = vertices[numbers != numbers[:1]]
    return (int(vertices[0]), int(apart[0])) if len(apart) else None
