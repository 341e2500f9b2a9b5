"""Local search for any spec that never cancels. The loop is in `search/`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclecut.codegen.derive.rings import MIN_PLUS
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.kernels.algebras import dense_kernels_of
from cyclecut.runtime.problems.instance import Instance, Solution
from cyclecut.runtime.specs.local import LocalSpec
from cyclecut.runtime.tables.costs import Choices
from cyclecut.runtime.tables.dense.driver import spec_fields

RING = MIN_PLUS[2]._replace(has_starts=True)
#: What an absent vertex costs, in the dearest choices and edges.
PENALTY = 64


class Manner(NamedTuple):
    """See `cc_window_search`. Noise is in typical costs."""

    width: int = 0
    size: int = 1
    hottest: float = 0
    coldest: float = 0


@dataclass(frozen=True, eq=False)
class Assignment:
    """Choices and outcomes that are valid, although some vertices may be absent."""

    choices: Choices
    outcomes: NDArray[np.uint8]
    absent: int
    #: With the penalties, and rounded.
    cost: float

    def __lt__(self, other: Assignment) -> bool:
        return (self.absent, self.cost) < (other.absent, other.cost)


class Search:
    """On one instance, of a spec that can be relaxed."""

    def __init__(self, spec: LocalSpec, instance: Instance) -> None:
        assert spec.relaxed
        self.spec, self.relaxed, self.instance = spec, spec.relaxed, instance
        costs = instance.costs
        self.costs, self.edge_costs = costs.vertices.astype(float), costs.edges.astype(float)
        self.penalty = PENALTY * float(max(costs.dearest(instance.allowed), 1))
        self.absence = len(costs.takes)
        local, choices = self.relaxed.local, range(self.absence + 1)
        #: By the choices of the ends and the outcome's number, whether it takes the edge.
        self.takes = np.zeros((len(choices), len(choices), lib.CC_LOCAL_OUTCOMES), np.uint8)
        for c in choices:
            for d in choices:
                cell = local.outcomes(c, d)
                self.takes[c, d] = [x.taken for x in cell] + [2] * (
                    lib.CC_LOCAL_OUTCOMES - len(cell)
                )

    @property
    def typical_cost(self) -> float:
        paying = np.concatenate([own[own > 0] for own in (self.costs, self.edge_costs)])
        return float(paying.mean()) if len(paying) else 1

    def costs_for_c(self, is_relaxed: bool) -> dict[str, Any]:
        """Whoever holds this keeps its arrays alive."""
        costs, edges = self.costs, self.edge_costs
        if is_relaxed:
            costs = np.pad(costs, ((0, 0), (0, 1)), constant_values=self.penalty)
        return {
            "costs": bridge.pointer("double", costs),
            "edge_costs": bridge.pointer("double", edges) if len(edges) else ffi.NULL,
        }

    def _for_c(
        self, choices: Choices, outcomes: NDArray[np.uint8], is_relaxed: bool
    ) -> dict[str, Any]:
        """A `cc_assigned`. Whoever holds this keeps its arrays alive."""
        instance, spec = self.instance, self.spec
        allowed, starts = instance.allowed, spec.starts(instance)
        if is_relaxed:
            spec, allowed = self.relaxed, allowed | np.uint8(1 << self.absence)
            starts = np.pad(starts, ((0, 0), (0, 1)), constant_values=spec.local.firsts[-1])
        return {
            "instance": spec.for_c(instance, allowed, starts),
            **self.costs_for_c(is_relaxed),
            "choices": bridge.pointer("uint8_t", choices),
            "outcomes": bridge.pointer("uint8_t", outcomes),
        }

    def _sides(self, choices: Choices, outcomes: NDArray[np.uint8]) -> NDArray[np.uint8]:
        low, high = choices[self.instance.graph.edges[: len(self.edge_costs)]].T
        sides: NDArray[np.uint8] = self.takes[low, high, outcomes[: len(low)]]
        return sides

    def weigh(self, choices: Choices, sides: NDArray[np.uint8]) -> tuple[int, float]:
        """The absent vertices, and the cost with their penalties."""
        present = np.flatnonzero(choices < self.absence)
        absent = len(choices) - len(present)
        cost = self.costs[present, choices[present]].sum() + self.penalty * absent
        return absent, cost + self.edge_costs[np.arange(len(sides)), sides].sum()

    def _weighed(self, choices: Choices, outcomes: NDArray[np.uint8]) -> Assignment:
        return Assignment(choices, outcomes, *self.weigh(choices, self._sides(choices, outcomes)))

    def mended(
        self, choices: Choices, budget: Budget, outcomes: NDArray[np.uint8] | None = None
    ) -> Assignment:
        """Without `outcomes`, the choices may go on with the taken edges, as in a solution."""
        edges = self.instance.graph.edges
        choices, sides = np.split(choices.copy(), [self.instance.size])
        if outcomes is None and len(sides):
            cells = self.takes[choices[edges[:, 0]], choices[edges[:, 1]]]
            outcomes = (cells == sides[:, None]).argmax(axis=1).astype(np.uint8)
        outcomes = np.zeros(len(edges), np.uint8) if outcomes is None else outcomes.copy()
        fields = self._for_c(choices, outcomes, is_relaxed=True)
        bridge.call(lib.cc_mend, budget, ffi.new("cc_assigned *", fields), self.absence)
        return self._weighed(choices, outcomes)

    def first(self, budget: Budget) -> Assignment:
        """Every vertex makes the same choice if it may, and then the best that is left to it."""
        allowed, bits = self.instance.allowed, np.arange(256)
        lowest = np.log2(np.maximum(bits & -bits, 1)).astype(np.uint8)[allowed]
        guesses = (np.where(allowed >> c & 1, np.uint8(c), lowest) for c in range(self.absence))
        return self.improved(
            min(self.mended(guess, budget) for guess in guesses), Manner(), 0, 0, budget
        )

    def improved(
        self, start: Assignment, manner: Manner, work: float, seed: int, budget: Budget
    ) -> Assignment:
        """A limit only makes it less good."""
        choices, outcomes, unit = start.choices.copy(), start.outcomes.copy(), self.typical_cost
        fields = self._for_c(choices, outcomes, bool(start.absent))
        settings = manner._asdict() | {"work": work, "seed": seed}
        settings |= {"hottest": manner.hottest * unit, "coldest": manner.coldest * unit}
        if manner.width:
            spec = (self.relaxed if start.absent else self.spec).spec
            ring = RING._replace(is_signed=spec.takes_edges)
            tables = spec_fields(spec, ring) | {"limit": bridge.cost_words(bridge.UNLIMITED)}
            settings["tables"] = ffi.new("cc_dense_problem *", tables)
            settings["kernels"] = dense_kernels_of(spec, ring, budget)
        search = ffi.new("cc_window_search *", settings)
        lib.cc_search_windows(budget.control(), ffi.new("cc_assigned *", fields), search)
        return self._weighed(choices, outcomes)

    def solution(self, found: Assignment) -> Solution | None:
        if found.absent:
            return None
        return self.instance.solution(
            np.concatenate([found.choices, self._sides(found.choices, found.outcomes)])
        )
