"""Disjoint parts of a reduced graph, whose bounds add up to those of the whole."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.search.degree_bound import degree_bound
from cyclecut.runtime.search.reduction import Reduction
from cyclecut.runtime.solvers.bounds import Bounds


class Parts:
    def __init__(self, reduced: Reduction, solution: Mask, whole: Bounds) -> None:
        self.reduced, self.solution, self.whole = reduced, solution, whole
        self.base = int(whole.weights[reduced.taken].sum())
        self.parts: list[tuple[Mask, Bounds]] = []
        whole.offer(reduced.lift(solution))
        whole.prove(self.base + degree_bound(reduced.core))

    def add(self, vertices: Mask) -> tuple[Graph, Bounds]:
        core = self.reduced.core
        vertices = np.append(vertices, True) if len(vertices) < core.size else vertices  # The hub.
        graph = core if vertices.all() else core.induced(vertices)
        bounds = Bounds(graph.weights)
        bounds.offer(self.solution[vertices])
        bounds.prove(degree_bound(graph))
        self.parts.append((vertices, bounds))
        return graph, bounds

    def publish(self) -> None:
        self.whole.offer(self.reduced.lift(self.solution))
        self.whole.prove(self.base + sum(bounds.lower for _, bounds in self.parts))

    @contextmanager
    def working_on(self, bounds: Bounds) -> Iterator[None]:
        """Whatever ends the work on one part, the whole learns what it has found."""
        (vertices,) = (vertices for vertices, own in self.parts if own is bounds)
        others = [other for _, other in self.parts if other is not bounds]
        lower = self.base + sum(other.lower for other in others)
        if self.whole.wanted is not None and all(other.lower == other.upper for other in others):
            bounds.wanted = self.whole.wanted - lower
        upper = self.base + sum(other.upper for other in others)
        bounds.listener = lambda low, high: self.whole.listener(lower + low, upper + high)
        try:
            yield
        finally:
            self.solution[vertices] = bounds.taken
            self.publish()
