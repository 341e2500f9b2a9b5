"""What is known about an optimum so far."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cyclecut.runtime.graphs.graph import Mask, Weights
from cyclecut.runtime.tables.task import Choices


def _unheard(lower: int, upper: float) -> None:
    pass


@dataclass
class Bounds:
    """The lightest solution so far, and what no solution is lighter than."""

    weights: Weights
    taken: Mask | None = None
    #: The weight of `taken`. Without one, what any solution must weigh less than.
    upper: float = math.inf
    lower: int = 0
    #: Whether it is settled that there is no solution at all.
    infeasible: bool = False
    #: If set, the question is only whether some solution weighs at most this.
    wanted: int | None = None
    #: It hears of each change, perhaps on another thread.
    listener: Callable[[int, float], None] = _unheard
    #: Those of `taken`, if tables found it.
    choices: Choices | None = None

    def offer(self, taken: Mask, choices: Choices | None = None) -> None:
        if (weight := int(self.weights[taken].sum())) < self.upper:
            self.taken, self.upper, self.choices = taken.copy(), weight, choices
            self.listener(self.lower, self.upper)

    def prove(self, lower: int) -> None:
        if (lower := int(min(lower, self.upper))) > self.lower:
            self.lower = lower
            self.listener(self.lower, math.inf if self.taken is None else self.upper)

    def absorb(self, other: Bounds) -> None:
        """Take in what is known about the same graph elsewhere."""
        if other.taken is not None:
            self.offer(other.taken)
        self.prove(other.lower)

    def detached(self) -> Bounds:
        """A copy that can be pickled."""
        return replace(self, listener=_unheard)

    @property
    def typical_weight(self) -> float:
        """Of a vertex in a solution."""
        count = 0 if self.taken is None else int(np.count_nonzero(self.weights[self.taken]))
        return max(self.upper / count, 1) if count else 1

    @property
    def limit(self) -> int:
        """The greatest weight that is still of interest."""
        return int(min(self.upper - 1, self.weights.sum() if self.wanted is None else self.wanted))

    @property
    def answered(self) -> bool:
        if self.wanted is not None and (self.upper <= self.wanted or self.lower > self.wanted):
            return True
        return self.infeasible or self.lower >= self.upper
