"""Disjoint parts of a reduced graph. Their bounds add up to those of the whole, so each can be
solved on its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.native import degree_bound
from cyclecut.runtime.graphs.partition import Partition
from cyclecut.runtime.search.reduction import Reduction
from cyclecut.runtime.solvers.bounds import Bounds


class Parts:
    def __init__(self, reduced: Reduction, solution: Mask, whole: Bounds, budget: Budget) -> None:
        self.budget = budget
        self.reduced, self.solution, self.whole = reduced, solution, whole
        lifted = reduced.lift(solution)
        #: What any solution of the core gains in weight when it is lifted.
        self.base = int(whole.weights[lifted].sum() - reduced.core.weights[solution].sum())
        self.vertices: list[NDArray[np.intp]] = []
        self.bounds: list[Bounds] = []
        whole.offer(lifted)
        whole.prove(self.base + degree_bound(reduced.core, budget))

    def split(self, partition: Partition) -> list[Graph]:
        """Make the parts. The shared vertex, if there is one, belongs to each."""
        subgraphs = partition.subgraphs(self.reduced.core)
        for vertices, graph in subgraphs:
            bounds = Bounds(graph.weights)
            bounds.offer(self.solution[vertices])
            bounds.prove(degree_bound(graph, self.budget))
            self.vertices.append(vertices)
            self.bounds.append(bounds)
        self._publish()
        return [graph for _, graph in subgraphs]

    def _publish(self) -> None:
        for vertices, bounds in zip(self.vertices, self.bounds, strict=True):
            self.solution[vertices] = bounds.taken
        self.whole.offer(self.reduced.lift(self.solution))
        self.whole.prove(self.base + sum(bounds.lower for bounds in self.bounds))

    def _tell(self, others_lower: int, others_upper: float, lower: int, upper: float) -> None:
        self.whole.listener(others_lower + lower, others_upper + upper)

    @contextmanager
    def working(self) -> Iterator[None]:
        """Whatever ends the work on the parts, the whole learns what they have found."""
        lower = self.base + sum(bounds.lower for bounds in self.bounds)
        upper = self.base + sum(bounds.upper for bounds in self.bounds)
        for bounds in self.bounds:
            others = lower - bounds.lower, upper - bounds.upper
            bounds.listener = partial(self._tell, *others)
            if self.whole.wanted is not None and others[0] == others[1]:
                bounds.wanted = self.whole.wanted - others[0]
        try:
            yield
        finally:
            self._publish()
