"""Checking a solution. This shares no code with the solvers, and never lists an expression."""

from __future__ import annotations

from collections import defaultdict
from itertools import islice

import numpy as np

from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Mask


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


def separated_pair(subject: Graph | Expression, taken: Mask) -> tuple[int, int] | None:
    """Two taken vertices that no path of taken vertices connects, if there are any."""
    leaders = list(range(subject.size))
    for u, v in subject.spanning_edges(taken):
        leaders[_find(leaders, u)] = _find(leaders, v)
    vertices = np.flatnonzero(taken).tolist()
    apart = (v for v in vertices if _find(leaders, v) != _find(leaders, vertices[0]))
    return next(((vertices[0], v) for v in apart), None)
