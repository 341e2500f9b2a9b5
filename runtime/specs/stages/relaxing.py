"""The stage that bounds a part by prices for the rows of its integer programme.

Any prices give a bound, which is evaluated with a margin for rounding. They come from the
primal-dual method of Chambolle and Pock, whose steps take linear time. So it suits graphs that are
too large for HiGHS.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.instance import Instance
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.specs.integer.matrix import Numbers
from cyclecut.runtime.specs.integer.programme import Programme
from cyclecut.runtime.specs.local import LocalSpec
from cyclecut.runtime.specs.stages.parts import local_spec, share_beside_tables

#: The work of one step, and for each entry of the matrix. Then work and memory for each edge.
STEP_WORK, ENTRY_WORK, EDGE_WORK, EDGE_BYTES = 3e4, 10, 1000, 600


class Relaxation:
    def __init__(self, spec: LocalSpec, instance: Instance) -> None:
        programme = Programme(spec, instance)
        self.base, self.unit, self.arrays = (
            programme.base,
            programme.unit,
            programme.matrix.arrays(),
        )
        costs, lows, _, starts, columns, values = self.arrays
        self.rows, self.columns = (
            np.repeat(np.arange(len(lows)), np.diff(starts)),
            columns.astype(np.intp),
        )
        self.values, self.prices = np.zeros(len(costs)), np.zeros(len(lows))
        scale = max(costs.sum() / max(np.count_nonzero(costs), 1), 1)
        self.value_steps = (
            1 / scale / np.maximum(np.bincount(self.columns, abs(values), len(costs)), 1)
        )
        self.price_steps = scale / np.maximum(np.bincount(self.rows, abs(values), len(lows)), 1)

    def _reduced_costs(self) -> Numbers:
        charges = self.arrays.values * self.prices[self.rows]
        return np.asarray(self.arrays.costs - np.bincount(self.columns, charges, len(self.values)))

    def step(self) -> None:
        old, arrays = self.values, self.arrays
        self.values = np.clip(old - self.value_steps * self._reduced_costs(), 0, 1)
        sums = np.bincount(
            self.rows, arrays.values * (2 * self.values - old)[self.columns], len(self.prices)
        )
        low, high = (
            self.prices + self.price_steps * (side - sums) for side in (arrays.lows, arrays.highs)
        )
        self.prices = np.maximum(low, 0) + np.minimum(high, 0)

    def bound(self) -> int:
        arrays, prices = self.arrays, self.prices
        paid = prices * np.where(prices > 0, arrays.lows, np.where(prices < 0, arrays.highs, 0))
        sizes = abs(paid).sum() + arrays.costs.sum() + abs(arrays.values * prices[self.rows]).sum()
        margin = 2.0**-52 * (len(self.rows) + len(self.values) + len(prices) + 9) * sizes
        total = float(paid.sum() + np.minimum(self._reduced_costs(), 0).sum())
        return self.base + self.unit * math.ceil(total - float(margin))


@dataclass
class Relaxing:
    name: ClassVar = "relaxation"
    part: Part
    relaxation: Relaxation | None = None
    #: Turns in a row that have hardly raised the bound.
    failures: int = 0

    def turn(self, run: Run, bounds: Bounds) -> None:
        part, tuning, budget = self.part, run.tuning, run.budget
        share, edges = tuning.relaxing_share * share_beside_tables(part), len(part.graph.edges)
        if self.failures >= tuning.relaxing_failures or part.spent < tuning.search_from:
            self.relaxation = None
            return
        if not self.relaxation:
            if part.spent < EDGE_WORK * edges or EDGE_BYTES * edges > budget.free_memory():
                return
            self.relaxation = budget.abandonable(
                partial(Relaxation, local_spec(part), bounds.instance)
            )
        before, own = bounds.lower, self.relaxation
        steps = max(share * part.modest_effort / (STEP_WORK + ENTRY_WORK * len(own.rows)), 15)
        try:
            for _ in range(int(steps)):
                budget.check()
                own.step()
        finally:
            bounds.prove(own.bound())
        self.failures = 0 if bounds.lower > before * 1.002 else self.failures + 1
        if bounds.lower > before:
            run.credit("bounds")
