"""Tree decompositions as users see them, and their elimination orders."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime.graphs.graph import Graph, Indices


@dataclass(frozen=True)
class TreeDecomposition:
    """Bags of vertex numbers, which count from 0 in the graph's order, and edges between bags."""

    bags: Sequence[Sequence[int]]
    edges: Sequence[tuple[int, int]]

    @property
    def width(self) -> int:
        return max((len(bag) for bag in self.bags), default=0) - 1

    def top_down(self) -> Iterable[tuple[int, int | None]]:
        """Each bag with its parent, parents first. Raises if the edges close a cycle."""
        neighbours: list[list[int]] = [[] for _ in self.bags]
        for a, b in self.edges:
            if not (0 <= a < len(self.bags) and 0 <= b < len(self.bags)):
                raise InputError(f"the tree edge {a + 1} {b + 1} names a bag that does not exist")
            neighbours[a].append(b)
            neighbours[b].append(a)
        parents: dict[int, int | None] = {}
        for root in range(len(self.bags)):
            stack = [] if root in parents else [root]
            parents.setdefault(root, None)
            while stack:
                bag = stack.pop()
                if (parent := parents[bag]) is not None:
                    neighbours[bag].remove(parent)
                for child in neighbours[bag]:
                    if child in parents:
                        raise InputError(f"the tree edge {bag + 1} {child + 1} closes a cycle")
                    parents[child] = bag
                    stack.append(child)
        return parents.items()

    def order_for(self, graph: Graph) -> Indices:
        """The elimination order. Raises, naming a vertex or an edge, unless this decomposes it."""
        bags = [set(bag) for bag in self.bags]
        highest: dict[int, int] = {}
        for bag, parent in self.top_down():
            for v in sorted(bags[bag] if parent is None else bags[bag] - bags[parent]):
                if not 0 <= v < graph.size:
                    raise InputError(f"bag {bag + 1} holds vertex {v + 1}, which the graph lacks")
                if highest.setdefault(v, bag) != bag:
                    raise InputError(
                        f"vertex {graph.names[v]} is in bags {highest[v] + 1} and {bag + 1}, "
                        "but not in all bags between them"
                    )
        for v in range(graph.size):
            if v not in highest:
                raise InputError(f"vertex {graph.names[v]} is in no bag")
        for u, v in graph.edges.tolist():
            if u not in bags[highest[v]] and v not in bags[highest[u]]:
                raise InputError(
                    f"no bag holds both ends of edge {graph.names[u]} {graph.names[v]}"
                )
        return np.array(list(reversed(highest)), dtype=np.int32)

    @classmethod
    def from_order(cls, graph: Graph, order: Indices) -> TreeDecomposition:
        """One bag for each vertex, holding it and its scope. The first bag is the root."""
        place = np.empty(graph.size, dtype=np.int64)
        place[order[::-1]] = np.arange(graph.size)
        number = place.tolist()
        scopes = [
            {u for u in near if number[u] < number[v]}
            for v, near in enumerate(graph.neighbour_lists())
        ]
        bags, edges = [], []
        for v in order.tolist():
            bags.append(sorted({v} | scopes[v]))
            if scopes[v]:
                parent = max(scopes[v], key=number.__getitem__)
                scopes[parent] |= scopes[v] - {parent}
                edges.append((number[parent], number[v]))
            elif number[v]:
                edges.append((0, number[v]))
        return cls(bags[::-1] or [[]], edges[::-1])
