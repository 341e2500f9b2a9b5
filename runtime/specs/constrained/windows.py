"""Local search under constraints. The loop is in `search.c`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cyclecut.codegen.derive.linking import Linking
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.specs.windows import Search
from cyclecut.runtime.tables.costs import Choices
from cyclecut.runtime.tables.partitions.driver import Quota, linking_for_c


@dataclass
class LinkedSearch:
    """It works on choices and taken edges that are valid, although some vertices may be absent."""

    #: The search that ignores the constraints, and the `Linking` of its relaxed spec.
    plain: Search
    linking: Linking
    quotas: Sequence[Quota]

    def all_absent(self) -> Choices:
        lengths = self.plain.instance.size, len(self.plain.edge_costs)
        return np.repeat(np.array([self.plain.absence, 0], dtype=np.uint8), lengths)

    def rank(self, choices: Choices) -> tuple[int, float]:
        """Less is better."""
        return self.plain.weigh(*np.split(choices, [self.plain.instance.size]))

    def improved(
        self, start: Choices, heat: float, work: float, each: float, seed: int, budget: Budget
    ) -> Choices:
        """`each` is the work that a window should take. A limit only makes the result less good."""
        plain, choices = self.plain, start.copy()
        instance, is_relaxed = plain.instance, self.rank(start)[0] > 0
        spec, _held = linking_for_c(self.linking)
        fields = {
            "spec": spec,
            "size": instance.size,
            "edge_count": len(instance.graph.edges),
            "choice_count": plain.absence + 1,
            "ends": bridge.pointer("int32_t", np.ascontiguousarray(instance.graph.edges)),
            "allowed": bridge.pointer(
                "uint8_t", instance.allowed | np.uint8(is_relaxed << plain.absence)
            ),
            **plain.costs_for_c(is_relaxed=True),
            "quotas": ffi.new("cc_quota[]", [*self.quotas]),
            "quota_count": len(self.quotas),
            "choices": bridge.pointer("uint8_t", choices),
            "work": work,
            "window_work": each,
            "hottest": heat * plain.typical_cost,
            "coldest": budget.tuning.tie_heat * plain.typical_cost,
            "seed": seed,
        }
        control = budget.control()
        status = lib.cc_search_linked(control, ffi.new("cc_linked_search *", fields))
        if status == lib.CC_UNEXPLAINED:
            bridge.require_ok(status, control, budget)
        return choices
