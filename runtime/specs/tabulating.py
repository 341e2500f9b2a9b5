"""Running a spec's tables: as blocks, or dense ones if it never cancels."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import ClassVar

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.bridge import OutOfWork, TooWide
from cyclecut.runtime.decompose.early_edges import with_early_edges
from cyclecut.runtime.decompose.orders import OrderSearch
from cyclecut.runtime.decompose.planning import Preference
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.tables import goals
from cyclecut.runtime.tables.slices import Slice
from cyclecut.spec import Spec
from cyclecut.spec.reach import reachable

#: About what a table of blocks takes for each nominal nanosecond that made it.
BYTES_FOR_WORK = 1
#: The effort of the round in which even hopeless tables are due, so that they say why they fail.
LAST_EFFORT = 1e13


def _edges_rule_out_states(spec: Spec) -> bool:
    pairs = product(reachable(spec), repeat=2)
    return bool(spec.forest) or not all(spec.edge_terms(*pair) for pair in pairs)


def _try_blocks(run: Run, whole: Slice, bounds: Bounds) -> None:
    """Dense tables are hundreds of times faster for each entry, but blocks store only what is
    possible. How much edges rule out cannot be told beforehand, so blocks get a short attempt."""
    dense = whole.program
    blocks = with_early_edges(replace(dense, is_dense=False), whole.graph, run.budget)
    allowed = min(run.tuning.blocks_share * dense.work, run.tuning.blocks_attempt_cap)
    try:
        run.settle(replace(whole, program=blocks, work_limit=allowed), bounds, bounds.offer, True)
    except OutOfWork as stop:
        # The predictions are those of dense tables, so this says how blocks compare to them.
        ratio = blocks.correction(stop)
        rival = dense.work if dense.peak_bytes <= run.budget.memory else math.inf
        peak_bytes = BYTES_FOR_WORK * ratio * blocks.works.max()
        if ratio * blocks.work < rival and peak_bytes <= run.budget.memory:
            run.settle(replace(whole, program=blocks, work_limit=rival), bounds, bounds.offer)


def quick_pass(run: Run, whole: Slice, bounds: Bounds) -> None:
    """Keep only each block's cheapest layers. The solution prunes, and is what a limit leaves."""
    program = whole.program
    if not (bounds.solution or program.is_dense) and program.work > run.tuning.first_pass_from:
        goal = goals.Lightest(bounds.limit, run.fresh_seed(), False, bounds.offer)
        run.execute(replace(whole, most_layers=int(run.tuning.first_pass_layers)), goal)


def settle(run: Run, whole: Slice, bounds: Bounds) -> None:
    quick_pass(run, whole, bounds)
    if whole.program.is_dense:
        whole = replace(whole, program=whole.dense(bounds.limit).forecast(run.budget))
        is_long = whole.program.work > run.tuning.blocks_tried_from
        if is_long and whole.starts is None and _edges_rule_out_states(whole.program.spec):
            with suppress(OutOfWork, MemoryLimitError, TooWide):
                _try_blocks(run, whole, bounds)
    if not bounds.answered:
        run.settle(whole, bounds, bounds.offer)


@dataclass
class Tabulating:
    """The one stage of a spec that has no others. It waits for the round that can pay for its
    tables, so that a limit finds the cheaper components solved. The quick pass comes at once."""

    name: ClassVar = "decomposing"  # The tables themselves are timed by the run.
    part: Part
    whole: Slice | None = None

    def _plan(self, run: Run, bounds: Bounds) -> Slice:
        problem = self.part.problem
        if "treewidth" not in problem.specs:
            return problem.plan(run, bounds.instance, Preference())
        order = OrderSearch(self.part.order, run.budget).settle()
        return problem.slice(run, bounds.instance, order.program(run.budget))

    def turn(self, run: Run, bounds: Bounds) -> None:
        part, order = self.part, self.part.order
        is_due = part.effort >= min(order.work, LAST_EFFORT)
        if self.whole is None and (
            is_due or (not order.layout.is_dense and order.work < LAST_EFFORT)
        ):
            self.whole = self._plan(run, bounds)
            quick_pass(run, self.whole, bounds)
        if self.whole and is_due and not bounds.answered:
            settle(run, self.whole, bounds)
