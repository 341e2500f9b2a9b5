"""Counting the witnesses of a spec that never cancels, by its dense kernels in further rings."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cyclecut.codegen.rings import RESIDUES, TALLY_FLOATS, TALLY_RESIDUES, Ring
from cyclecut.errors import InputError
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.counting.residues import combined, enough_primes, interpolated
from cyclecut.runtime.graphs.graph import unit_weights
from cyclecut.runtime.tables.dense.driver import DenseRun
from cyclecut.runtime.tables.slices import Slice, naming_the_width
from cyclecut.runtime.tables.tariff import Choices, Tariff

#: A count by cost needs a run for each cost, and a tally has one word for its cost.
MOST_POINTS, MOST_COST = 20_000, 1 << 62


def _modulus(prime: int, bits: int, point: int = 1) -> tuple[int, ...]:
    return prime, pow(prime, -1, 1 << 64), (1 << bits) % prime, point


@dataclass
class ByRings:
    whole: Slice
    budget: Budget
    #: It hears what share of the runs is done.
    report: Callable[[float], None]

    def _runner(self, ring: Ring, tariff: Tariff) -> Callable[..., Any] | None:
        with naming_the_width(self.whole.program):
            return DenseRun(self.whole.program, tariff, self.whole.allowed).runner(
                ring, self.budget
            )

    def _polynomial(self, tariff: Tariff, degree: int) -> list[int]:
        """The number of witnesses of each price, from the values at as many points."""
        if degree > MOST_POINTS:
            raise InputError(
                f"the weights add up to {degree:,}, "
                f"and a spec is counted by weight only up to {MOST_POINTS:,}"
            )
        if not (run := self._runner(RESIDUES, tariff)):
            return [0] * (degree + 1)
        options = sum(math.log2(max(bits.bit_count(), 1)) for bits in self.whole.allowed.tolist())
        primes, rows = enough_primes(31, options + len(tariff.edge_weights)), list[list[int]]()
        for prime in primes:
            values = []
            for point in range(1, degree + 2):
                answer = run(modulus=_modulus(prime, 32, point))
                base = pow(point, bridge.cost_of(answer.least), prime) * pow(2, -32, prime)
                values.append(answer.entry[0] * base % prime)
                self.report((len(rows) + point / (degree + 1)) / len(primes))
            rows.append(interpolated(values, prime))
        return [combined(primes, column) for column in zip(*rows, strict=True)]

    def total(self) -> int:
        return self._polynomial(self.whole.tariff, 0)[0]

    def by_size(self) -> list[int]:
        own = self.whole.tariff
        plain = replace(
            own.spec, choices=[replace(x, cost=None) for x in own.spec.choices], maximize=False
        )
        sizes = Tariff(plain, unit_weights(len(own.weights)), 0 * own.edge_weights)
        return self._polynomial(sizes, len(own.weights))

    def by_weight(self) -> dict[int, int]:
        tariff = self.whole.tariff
        counts = self._polynomial(tariff, tariff.ceiling)
        return {tariff.cost(price): count for price, count in enumerate(counts) if count}

    def _roughly(self, **settings: Any) -> Any:
        if (tariff := self.whole.tariff).ceiling >= MOST_COST:
            raise InputError("the weights have too many digits to count optima by; round them")
        run = self._runner(TALLY_FLOATS, tariff)
        answer = run and run(limit=bridge.cost_words(tariff.ceiling), **settings)
        return answer if answer and bridge.cost_of(answer.least) <= tariff.ceiling else None

    def optimal(self) -> tuple[int | None, int]:
        """The optimum, and the number of its witnesses."""
        tariff = self.whole.tariff
        if not ((rough := self._roughly()) and (run := self._runner(TALLY_RESIDUES, tariff))):
            return None, 0
        primes, residues = enough_primes(62, rough.magnitude + 1), list[int]()
        for prime in primes:
            self.report((len(residues) + 1) / (len(primes) + 1))
            residues.append(run(modulus=_modulus(prime, 64)).entry[1] * pow(2, -64, prime))
        return tariff.cost(bridge.cost_of(rough.least)), combined(primes, residues)

    def samples(self, count: int, seed: int) -> list[Choices]:
        tariff = self.whole.tariff
        rows = np.zeros((count, self.whole.graph.size + len(tariff.edge_weights)), dtype=np.uint8)
        settings = {"samples": count, "solution_bytes": rows.shape[1], "seed": seed}
        if not self._roughly(choices=bridge.pointer("uint8_t", rows), **settings):
            return []
        tariff.sort_edges(rows, self.whole.program)
        return list(rows)
