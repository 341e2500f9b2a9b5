"""Disjoint parts of a core. Their bounds add up to those of the whole, so each can be solved on its
own.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.graphs.partition import Partition
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.instance import Places, Reduction, Solution, restricted
from cyclecut.runtime.problems.problem import Problem


class Parts:
    def __init__(
        self,
        problem: Problem,
        reduced: Reduction,
        first: Solution | None,
        whole: Bounds,
        budget: Budget,
    ) -> None:
        """`first` is a solution of the core, if one is known."""
        self.problem, self.reduced, self.whole, self.budget = problem, reduced, whole, budget
        self.first = first if reduced.core.size else reduced.core.solution(np.empty(0, np.uint8))
        self.places: list[Places] = []
        self.bounds: list[Bounds] = []
        whole.offer(self.first and reduced.lifted(self.first))
        whole.prove(reduced.base + problem.bound(reduced.core, budget))

    def split(self, partition: Partition) -> list[Graph]:
        """Make the parts. The shared vertex, if there is one, belongs to each."""
        core = self.reduced.core
        for vertices, edges, graph in partition.subgraphs(core.graph):
            self.budget.check()
            bounds, places = Bounds(core.part(vertices, edges, graph)), core.places(vertices, edges)
            bounds.offer(self.first and restricted(self.first, places, bounds.instance))
            bounds.prove(self.problem.bound(bounds.instance, self.budget))
            self.places.append(places)
            self.bounds.append(bounds)
        self._publish()
        return [bounds.instance.graph for bounds in self.bounds]

    def _publish(self) -> None:
        solutions = [bounds.solution for bounds in self.bounds if bounds.solution]
        cost = sum(solution.cost for solution in solutions)
        if len(solutions) == len(self.bounds) and self.reduced.base + cost < self.whole.upper:
            choices = np.empty(len(self.reduced.places), dtype=np.uint8)
            for places, solution in zip(self.places, solutions, strict=True):
                choices[places] = solution.choices
            is_complete = all(solution.is_complete for solution in solutions)
            self.whole.offer(self.reduced.lifted(Solution(choices, cost, is_complete)))
        lowers = (math.inf if bounds.infeasible else bounds.lower for bounds in self.bounds)
        self.whole.prove(self.reduced.base + sum(lowers))

    def _tell(self, others_lower: int, others_upper: float, lower: int, upper: float) -> None:
        self.whole.listener(others_lower + lower, others_upper + upper)

    @contextmanager
    def working(self) -> Iterator[None]:
        """Whatever ends the work on the parts, the whole learns what they have found."""
        lower = self.reduced.base + sum(bounds.lower for bounds in self.bounds)
        known = self.reduced.base + sum(b.solution.cost for b in self.bounds if b.solution)
        unknown = sum(bounds.solution is None for bounds in self.bounds)
        for bounds in self.bounds:
            own = bounds.solution.cost if bounds.solution else 0
            others = (
                lower - bounds.lower,
                math.inf if unknown > (not bounds.solution) else known - own,
            )
            bounds.listener = partial(self._tell, *others)
            if self.whole.wanted is not None and others[0] == others[1]:
                bounds.wanted = self.whole.wanted - others[0]
        try:
            yield
        finally:
            self._publish()
