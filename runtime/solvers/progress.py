"""Telling the user of new bounds, in the user's own units, so that a program can decide when they
are good enough.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from functools import partial

from cyclecut.errors import LimitError
from cyclecut.runtime.base.arguments import Number
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.weights import Scale

#: It gets a lower and an upper bound. By returning True or raising StopIteration it ends the run.
Callback = Callable[[Number, Number], object]


class Progress:
    """Stages report in any order and from any thread. The callback hears only what is news."""

    def __init__(
        self, callback: Callback, scale: Scale, budget: Budget, weight: Callable[[int], int] = int
    ) -> None:
        """`weight` turns a cost into what the user asked about."""
        self.callback, self.scale, self.budget, self.weight = callback, scale, budget, weight
        self.lower, self.upper, self.lock = 0, math.inf, threading.Lock()

    def __call__(self, lower: int, upper: float) -> None:
        with self.lock:
            known = self.lower, self.upper
            self.lower, self.upper = max(self.lower, lower), min(self.upper, upper)
            if (self.lower, self.upper) == known or self.upper == math.inf or self.budget.reason:
                return
            bounds = map(
                self.scale.restore, sorted(map(self.weight, (self.lower, int(self.upper))))
            )
            try:
                stop = self.budget.abandonable(partial(self.callback, *bounds))
            except (StopIteration, LimitError):
                stop = True
            if stop:
                self.budget.interrupt("the progress callback ended the run")
