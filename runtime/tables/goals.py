"""What to compute for each slice, and how the results combine. Whoever runs the slices needs to
know no more.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from typing import Any, Protocol

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.tables.costs import Choices
from cyclecut.runtime.tables.slices import (
    Slice,
    least_weight,
    minimise,
    odd_weights,
)

Call = Callable[[Slice, Budget], Any]


class Goal(Protocol):
    def next_call(self) -> Call:
        """What to run on the next slice. It must be picklable."""

    def absorb(self, slice_: Slice, result: Any) -> None: ...


def _lightest(
    slice_: Slice, budget: Budget, *, limit: int, seed: str, doubtful: bool
) -> Choices | None:
    if not doubtful:
        return minimise(slice_, limit, seed, budget)
    least = least_weight(slice_, limit, seed, budget)
    if least is None:
        return None
    # A solution is known to exist now, so neither a limit on work nor bad luck may lose it.
    tries = (
        minimise(replace(slice_, work_limit=math.inf), least, f"{seed}+{i}", budget)
        for i in count()
    )
    return next(choices for choices in tries if choices is not None)


@dataclass
class Lightest:
    """Minima combine by minimum, and each slice gets the best bound so far."""

    limit: int
    seed: str
    #: Whether there is probably no solution, so that checkpoints would be wasted.
    doubtful: bool
    on_found: Callable[[Choices], None]

    def next_call(self) -> Call:
        return partial(_lightest, limit=self.limit, seed=self.seed, doubtful=self.doubtful)

    def absorb(self, slice_: Slice, result: Choices | None) -> None:
        if result is not None and (cost := int(slice_.costs.paid(result).sum())) <= self.limit:
            self.limit, self.doubtful = cost - 1, True
            self.on_found(result)


@dataclass
class Parity:
    """Parities combine by addition."""

    odd: set[int] = field(default_factory=set)

    def next_call(self) -> Call:
        return odd_weights

    def absorb(self, slice_: Slice, result: set[int]) -> None:
        self.odd ^= result
