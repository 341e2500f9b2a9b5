"""What is known about an optimum so far.

The upper bound is always the cost of a solution that is held here, so it cannot be set.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable

import numpy as np

from cyclecut.runtime.graphs.graph import Mask
from cyclecut.runtime.problems.instance import Instance, Solution
from cyclecut.runtime.tables.costs import Choices


def _unheard(lower: int, upper: float) -> None:
    pass


class Bounds:
    """The cheapest solution of an instance so far, and what no solution is cheaper than."""

    def __init__(self, instance: Instance, wanted: int | None = None) -> None:
        self.instance, self.lower = instance, 0
        self.solution: Solution | None = None
        #: If set, the question is only whether some solution costs at most this.
        self.wanted = wanted
        #: What costs more is no solution.
        self.ceiling = instance.costs.ceiling(instance.allowed)
        #: What a vertex of the solution costs on average, if it costs anything.
        self.typical_cost = 1.0
        #: It hears of each change, perhaps on another thread.
        self.listener: Callable[[int, float], None] = _unheard

    @property
    def upper(self) -> float:
        return math.inf if self.solution is None else self.solution.cost

    def offer(self, offered: Solution | Choices | Mask | None) -> None:
        solution = self.instance.solution(offered) if isinstance(offered, np.ndarray) else offered
        if solution and solution.cost < self.upper and solution.cost <= self.ceiling:
            paying = int(np.count_nonzero(self.instance.costs.paid(solution.choices)))
            self.solution, self.typical_cost = solution, max(solution.cost / max(paying, 1), 1)
            self.listener(self.lower, self.upper)

    def prove(self, lower: float) -> None:
        """An infinite bound says that there is no solution."""
        if (lower := int(min(lower, self.upper, self.ceiling + 1))) > self.lower:
            self.lower = lower
            self.listener(self.lower, self.upper)

    def absorb(self, other: Bounds) -> None:
        """Take in what is known about the same instance elsewhere."""
        self.offer(other.solution)
        self.prove(other.lower)

    def detached(self) -> Bounds:
        """A copy that can be pickled."""
        own = copy.copy(self)
        own.listener = _unheard
        return own

    @property
    def gap(self) -> float:
        """Between the bounds, in typical costs."""
        return (self.upper - self.lower) / self.typical_cost

    @property
    def limit(self) -> int:
        """The greatest cost that is still of interest."""
        wanted = math.inf if self.wanted is None else self.wanted
        return int(min(self.upper - 1, self.ceiling, wanted))

    @property
    def infeasible(self) -> bool:
        """Whether it is settled that there is no solution at all."""
        return self.lower > self.ceiling

    @property
    def answered(self) -> bool:
        return self.lower > self.limit or (self.wanted is not None and self.upper <= self.wanted)
