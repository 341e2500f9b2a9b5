"""Running a program on dense tables, in the narrowest ring that holds its costs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.codegen.derive.rings import Ring
from cyclecut.errors import MemoryLimitError
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget, format_bytes
from cyclecut.runtime.decompose.layout import rings_for
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.kernels.algebras import dense_kernels_of
from cyclecut.runtime.tables.costs import Bits, Costs
from cyclecut.spec import Spec
from cyclecut.spec.reach import trimmed


def _join(spec: Spec) -> Any:
    numbers = {state: i for i, state in enumerate(spec.states)}
    return ffi.new(
        "int8_t[]", [numbers.get(cell or "", -1) for x in spec.states for cell in spec.join[x]]
    )


def spec_fields(whole: Spec, ring: Ring) -> dict[str, Any]:
    """A spec's part of `cc_dense_problem`. Whoever holds this keeps its arrays alive."""
    spec = ring.tables(whole)
    numbers, pairs = {s: i for i, s in enumerate(spec.states)}, [*product(spec.states, repeat=2)]
    terms = [
        [[numbers[x], numbers[y]], [numbers[term.left], numbers[term.right]], term.taken]
        for x, y in pairs
        for term in spec.edge_terms(x, y)
    ]

    def bits(states: Sequence[str]) -> int:
        return sum(1 << numbers[state] for state in states)

    return {
        "state_count": len(numbers),
        "join": _join(spec),
        "whole_join": _join(trimmed(whole)),
        "entry_bytes": ring.bits // 8,
        "edge_term_count": len(terms),
        "edge_terms": ffi.new("cc_edge_term[]", terms),
        "choices": ffi.new("uint64_t[]", [bits(choice.states) for choice in spec.choices]),
        "introduced": bits(spec.introduce),
        "accepted": bits(spec.accept),
    }


@dataclass(frozen=True, eq=False)
class _Plan:
    """The run in one ring."""

    ring: Ring
    #: Those of `cc_dense_problem`.
    fields: dict[str, Any]
    works: NDArray[np.float64]
    table_bytes: NDArray[np.float64]
    peak_bytes: float
    is_infeasible: bool


class DenseRun:
    """A program with the costs, the allowed choices and the start states of a slice."""

    def __init__(
        self, program: Program, costs: Costs, allowed: Bits, starts: Bits | None = None
    ) -> None:
        self.program, dearest = program, costs.dearest(allowed)
        self.variant: dict[str, Any] = {
            "is_signed": bool(costs.edges[:, int(program.spec.maximize)].any()),
            "has_starts": starts is not None,
        }
        self.rings = rings_for(dearest, program.width)
        self.fields = {
            "program": bridge.pointer("cc_instruction", program.instructions),
            "length": len(program.instructions),
            "costs": costs.for_c(program),
            "allowed": bridge.pointer("uint8_t", allowed),
        }
        if starts is not None:
            self.fields["starts"] = bridge.pointer("uint8_t", starts)

    def _forecast(self, ring: Ring, budget: Budget) -> _Plan:
        fields = self.fields | spec_fields(self.program.spec, ring)
        works, sizes = np.zeros((2, len(self.program.instructions)))
        arrays = [bridge.pointer("double", array) for array in (works, sizes)]
        out = ffi.new("cc_dense_forecast *", arrays)
        bridge.call(lib.cc_forecast_dense, budget, ffi.new("cc_dense_problem *", fields), out)
        return _Plan(ring, fields, works, sizes, out.peak_bytes, out.is_infeasible)

    def _plan(self, ring: Ring, budget: Budget) -> _Plan:
        """Monotone tables have fewer terms, but give a label of one vertex more states."""
        plans = [self._forecast(ring, budget)]
        if self.program.spec.method == "cliquewidth" and ring.is_monotone:
            plans.append(self._forecast(ring._replace(is_monotone=False), budget))
        return min(plans, key=lambda plan: plan.works.sum() + plan.peak_bytes)

    def forecast(self, budget: Budget) -> Program:
        """The program with the sizes of its dense tables, which are known exactly."""
        plan = self._plan(self.rings[0], budget)
        return replace(self.program, works=plan.works, table_bytes=plan.table_bytes, is_dense=True)

    def runner(self, ring: Ring, budget: Budget) -> Callable[..., Any] | None:
        """Plan once for any number of runs, or find that there is no solution.

        A run takes `choices` and more fields of `cc_dense_problem`. It gives a
        `cc_dense_answer *`.
        """
        plan, free = self._plan(ring, budget), budget.free_memory()
        if plan.is_infeasible:
            return None
        if plan.peak_bytes > free:
            raise MemoryLimitError(
                f"it needs at least {format_bytes(plan.peak_bytes)}, "
                f"and {format_bytes(free)} are available"
            )
        kernels = dense_kernels_of(self.program.spec, plan.ring._replace(**self.variant), budget)

        def run(choices: Any = ffi.NULL, **settings: Any) -> Any:
            problem = ffi.new("cc_dense_problem *", plan.fields | settings)
            answer = ffi.new("cc_dense_answer *")
            control = budget.control(memory=free)
            bridge.require_ok(
                lib.cc_run_dense(control, problem, kernels, answer, choices), control, budget
            )
            return answer

        return run

    def _run(self, ring: Ring, limit: int, choices: Any, budget: Budget) -> int | None:
        if not (run := self.runner(ring, budget)):
            return None
        least = bridge.cost_of(run(choices, limit=bridge.cost_words(limit)).least)
        return least if least <= limit else None

    def least_weight(self, limit: int, choices: Any, budget: Budget) -> int | None:
        """If it is within the limit. Unless `choices` is NULL, it receives such a solution."""
        for ring in self.rings[:-1]:
            with suppress(bridge.Overflow):
                return self._run(ring, limit, choices, budget)
        return self._run(self.rings[-1], limit, choices, budget)
