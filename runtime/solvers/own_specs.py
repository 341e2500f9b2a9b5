"""Solving a user's spec, which has tables alone: as blocks, or dense ones if it never cancels."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from itertools import product

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.bridge import OutOfWork, TooWide
from cyclecut.runtime.decompose.early_edges import with_early_edges
from cyclecut.runtime.graphs.graph import Mask
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.run import Run
from cyclecut.runtime.tables import goals
from cyclecut.runtime.tables.slices import Slice
from cyclecut.spec import Spec
from cyclecut.spec.reach import reachable

#: About what a table of blocks takes for each nominal nanosecond that made it.
BYTES_FOR_WORK = 1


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
        run.settle_slice(
            replace(whole, program=blocks, work_limit=allowed), bounds, is_attempt=True
        )
    except OutOfWork as stop:
        # The predictions are those of dense tables, so this says how blocks compare to them.
        ratio = stop.work / max(blocks.work_until(stop.progress), 1)
        rival = dense.work if dense.peak_bytes <= run.budget.memory else math.inf
        peak_bytes = BYTES_FOR_WORK * ratio * blocks.works.max()
        if ratio * blocks.work < rival and peak_bytes <= run.budget.memory:
            run.settle_slice(replace(whole, program=blocks, work_limit=rival), bounds)


def _offer_some(run: Run, slice_: Slice, bounds: Bounds) -> None:
    run.execute(slice_, goals.Lightest(bounds.limit, run.fresh_seed(), False, bounds.offer))


def solve(run: Run, whole: Slice, bounds: Bounds, start: Mask | None) -> None:
    """A solution that is known prunes blocks, and is what a limit leaves."""
    if is_dense := whole.program.is_dense:
        whole = replace(whole, program=whole.dense(bounds.limit).priced(run.budget))
    if start is not None:
        _offer_some(run, whole.fixing(start, taken=True).fixing(~start, taken=False), bounds)
    elif not is_dense and whole.program.work > run.tuning.first_pass_from:
        _offer_some(run, replace(whole, most_layers=int(run.tuning.first_pass_layers)), bounds)
    is_long = whole.program.work > run.tuning.blocks_tried_from
    if is_dense and is_long and _edges_rule_out_states(whole.program.spec):
        with suppress(OutOfWork, MemoryLimitError, TooWide):
            _try_blocks(run, whole, bounds)
    if not bounds.answered:
        run.settle_slice(whole, bounds)
