"""Sorting out the easy components: those on which tables would be done before other stages
had begun. They need no bounds and no rounds.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cyclecut.runtime.decompose.orders import Elimination
from cyclecut.runtime.graphs.native import components
from cyclecut.runtime.graphs.partition import Partition
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Problem
from cyclecut.runtime.problems.run import Run


def sort_out(run: Run, order: Elimination, is_separable: bool) -> tuple[Partition, int]:
    """Bundles of easy components and then each hard one, with the number of the bundles."""
    graph, tuning = order.graph, run.tuning
    component = components(graph, run.budget) * is_separable
    work = np.bincount(component, order.forecasts["work"])
    root_work = tuning.root_work * np.bincount(component, graph.degrees) / 2
    is_easy = work <= tuning.easy_work + tuning.patience * root_work
    before = work[is_easy].cumsum() - work[is_easy]
    bundles, bundle = np.unique(before // tuning.easy_bundle, return_inverse=True)
    labels = len(bundles) + (~is_easy).cumsum() - 1
    labels[is_easy] = bundle
    return Partition(labels[component]), len(bundles)


@dataclass
class Easy:
    """Its one turn solves a bundle."""

    problem: Problem
    order: Elimination

    @property
    def effort(self) -> float:
        return self.order.work

    def may_travel(self, crowd: int) -> bool:
        return True

    def turn(self, run: Run, bounds: Bounds, travels: bool, crowd: int) -> None:
        program = self.order.program(run.budget)
        self.problem.settle(run, self.problem.slice(run, bounds.instance, program), bounds)
