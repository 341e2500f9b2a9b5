"""Counting the witnesses of a spec that never cancels, by its dense kernels in further rings."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cyclecut.codegen.derive.rings import RESIDUES, TALLY_FLOATS, TALLY_RESIDUES, Ring
from cyclecut.errors import InputError
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.base.threads import Background
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.specs.residues import combined, enough_primes, interpolated
from cyclecut.runtime.tables.costs import Choices, Costs
from cyclecut.runtime.tables.dense.driver import DenseRun
from cyclecut.runtime.tables.slices import Slice, naming_the_width

#: A count by cost needs a run for each cost, and a count of optima has one word for their cost.
MOST_POINTS, MOST_COST = 20_000, 1 << 62


def _modulus(prime: int, bits: int, point: int = 1) -> tuple[int, ...]:
    return prime, pow(prime, -1, 1 << 64), (1 << bits) % prime, point


@dataclass
class ByRings:
    whole: Slice
    budget: Budget
    #: It hears what share of the runs is done.
    report: Callable[[float], None]

    @property
    def program(self) -> Program:
        return self.whole.program

    def _runner(self, ring: Ring, costs: Costs) -> Callable[..., Any] | None:
        with naming_the_width((whole := self.whole).program, self.budget):
            return DenseRun(whole.program, costs, whole.allowed, whole.starts).runner(
                ring, self.budget
            )

    def _polynomial(self, costs: Costs, degree: int) -> list[int]:
        """The number of witnesses of each cost, from the values at as many points."""
        if degree > MOST_POINTS:
            raise InputError(
                f"the weights add up to {degree:,}, "
                f"and a spec is counted by weight only up to {MOST_POINTS:,}"
            )
        if not (run := self._runner(RESIDUES, costs)):
            return [0] * (degree + 1)
        options = sum(math.log2(max(bits.bit_count(), 1)) for bits in self.whole.allowed.tolist())
        primes, rows = enough_primes(31, options + len(costs.edges), self.budget), list[list[int]]()
        for prime in primes:
            values = []
            for point in range(1, degree + 2):
                answer = run(modulus=_modulus(prime, 32, point))
                base = pow(point, bridge.cost_of(answer.least), prime) * pow(2, -32, prime)
                values.append(answer.entry[0] * base % prime)
                self.report((len(rows) + point / (degree + 1)) / len(primes))
            rows.append(interpolated(values, prime, self.budget))
        return [combined(primes, column, self.budget) for column in zip(*rows, strict=True)]

    def total(self) -> int:
        return self._polynomial(self.whole.costs, 0)[0]

    def by_size(self) -> list[int]:
        return self._polynomial(self.whole.costs.by_size(), self.whole.graph.size)

    def by_cost(self) -> dict[int, int]:
        costs = self.whole.costs
        counts = self._polynomial(costs, costs.ceiling(self.whole.allowed))
        return {cost: count for cost, count in enumerate(counts) if count}

    def _roughly(self, **settings: Any) -> Any:
        costs = self.whole.costs
        if (ceiling := costs.ceiling(self.whole.allowed)) >= MOST_COST:
            raise InputError("the weights have too many digits to count optima by; round them")
        run = self._runner(TALLY_FLOATS, costs)
        answer = run and run(limit=bridge.cost_words(ceiling), **settings)
        return answer if answer and bridge.cost_of(answer.least) <= ceiling else None

    def optimal(self) -> tuple[int | None, int]:
        # On a thread, so that both rings compile at once.
        planned = Background(lambda: self._runner(TALLY_RESIDUES, self.whole.costs))
        if not ((rough := self._roughly()) and (run := planned.result())):
            return None, 0
        primes, residues = enough_primes(62, rough.magnitude + 1, self.budget), list[int]()
        for prime in primes:
            self.report((len(residues) + 1) / (len(primes) + 1))
            residues.append(run(modulus=_modulus(prime, 64)).entry[1] * pow(2, -64, prime))
        return bridge.cost_of(rough.least), combined(primes, residues, self.budget)

    def samples(self, count: int, seed: int) -> list[Choices]:
        costs = self.whole.costs
        rows = np.zeros((count, self.whole.graph.size + len(costs.edges)), dtype=np.uint8)
        settings = {"samples": count, "solution_bytes": rows.shape[1], "seed": seed}
        if not self._roughly(choices=bridge.pointer("uint8_t", rows), **settings):
            return []
        costs.sort_edges(rows, self.whole.program)
        return list(rows)
