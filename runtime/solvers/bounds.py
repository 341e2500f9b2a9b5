"""What is known about an optimum so far.

The upper bound is always the weight of a solution that is held here, so it cannot be set.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cyclecut.runtime.graphs.graph import Mask, Weights
from cyclecut.runtime.tables.costs import Choices


def _unheard(lower: int, upper: float) -> None:
    pass


class _Best(NamedTuple):
    weight: float = math.inf
    taken: Mask | None = None
    choices: Choices | None = None


class Bounds:
    """The lightest solution so far, and what no solution is lighter than."""

    def __init__(
        self, weights: Weights, wanted: int | None = None, heaviest: int | None = None
    ) -> None:
        self.weights, self._best, self.lower = weights, _Best(), 0
        #: If set, the question is only whether some solution weighs at most this.
        self.wanted = wanted
        #: No heavier set counts as a solution.
        self.heaviest = int(weights.sum()) if heaviest is None else heaviest
        #: It hears of each change, perhaps on another thread.
        self.listener: Callable[[int, float], None] = _unheard

    @property
    def taken(self) -> Mask | None:
        return self._best.taken

    @property
    def upper(self) -> float:
        return self._best.weight

    @property
    def choices(self) -> Choices | None:
        """Those of `taken`, if tables found it."""
        return self._best.choices

    def offer(self, taken: Mask, choices: Choices | None = None, cost: int | None = None) -> None:
        """Under a spec, the `cost` of the choices stands for their weight; see costs.py."""
        weight = int(self.weights[taken].sum()) if cost is None else cost
        if weight < self.upper and weight <= self.heaviest:
            self._best = _Best(weight, taken.copy(), choices)
            self.listener(self.lower, self.upper)

    def prove(self, lower: float) -> None:
        """An infinite bound says that there is no solution."""
        if (lower := int(min(lower, self.upper, self.heaviest + 1))) > self.lower:
            self.lower = lower
            self.listener(self.lower, self.upper)

    def absorb(self, other: Bounds) -> None:
        """Take in what is known about the same graph elsewhere."""
        if other.taken is not None:
            self.offer(other.taken)
        self.prove(other.lower)

    def detached(self) -> Bounds:
        """A copy that can be pickled."""
        own = copy.copy(self)
        own.listener = _unheard
        return own

    @property
    def typical_weight(self) -> float:
        """Of a vertex in a solution."""
        count = 0 if self.taken is None else int(np.count_nonzero(self.weights[self.taken]))
        return max(self.upper / count, 1) if count else 1

    @property
    def gap(self) -> float:
        """Between the bounds, in typical weights."""
        return (self.upper - self.lower) / self.typical_weight

    @property
    def limit(self) -> int:
        """The greatest weight that is still of interest."""
        wanted = math.inf if self.wanted is None else self.wanted
        return int(min(self.upper - 1, self.heaviest, wanted))

    @property
    def infeasible(self) -> bool:
        """Whether it is settled that there is no solution at all."""
        return self.lower > self.heaviest

    @property
    def answered(self) -> bool:
        return self.lower > self.limit or (self.wanted is not None and self.upper <= self.wanted)
