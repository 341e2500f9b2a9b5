"""The stage that tries a Russian-doll search, which ends the run on a small dense part."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.graphs.native import c_graph
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run


@dataclass
class RussianDoll:
    name: ClassVar = "Russian doll"
    part: Part

    def turn(self, run: Run, bounds: Bounds) -> None:
        graph, limit = self.part.graph, bounds.limit
        control = run.budget.control(run.tuning.doll_share * self.part.modest_effort)
        found, taken = ffi.new("bool *"), np.zeros(graph.size, dtype=np.bool_)
        arguments = (
            c_graph(graph),
            bridge.cost_words(limit),
            found,
            bridge.pointer("uint8_t", taken),
        )
        with suppress(bridge.OutOfWork, bridge.TooWide):
            bridge.require_ok(lib.cc_solve_by_dolls(control, *arguments), control, run.budget)
            if found[0]:
                bounds.offer(taken)
            bounds.prove(limit + 1)
            run.credit(self.name)
