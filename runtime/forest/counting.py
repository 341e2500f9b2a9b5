"""Counting feedback vertex sets by partitions, since the paper's algebra holds only modulo 2."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

from cyclecut.codegen.derive.linking import Linking
from cyclecut.errors import MemoryLimitError
from cyclecut.runtime._native import lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.graphs.native import c_graph
from cyclecut.runtime.problems.instance import Solution
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.tables.partitions.driver import ByPartitions, PartitionRun
from cyclecut.runtime.tables.slices import Slice
from cyclecut.spec.problems import feedback_vertex_set

#: Unpruned tables of partitions are at least so many times as large as the kernels' are.
GROWTH = 4


@cache
def linking_of(is_connected: bool) -> Linking:
    return Linking(feedback_vertex_set(is_connected))


def _priced(whole: Slice, unit: float, *arguments: Any) -> int:
    if not unit and GROWTH * whole.program.peak_bytes > arguments[0].memory_limit:
        raise MemoryLimitError(f"exact counts at width {whole.program.width} do not fit in memory")
    fixed = bridge.pointer("uint8_t", whole.allowed & whole.costs.bits(taken=True) == 0)
    return int(lib.cc_count_forests(*arguments, c_graph(whole.graph), fixed, unit))


def counter(
    run: Run, whole: Slice, is_connected: bool, solve: Callable[[], Solution | None]
) -> ByPartitions:
    """The search for a lightest solution only prunes. Had it erred, the tables would find one."""
    plain = PartitionRun(linking_of(is_connected), whole, (), run.budget, run.report)

    def priced(unit: float) -> PartitionRun:
        return plain if is_connected else replace(plain, engine=partial(_priced, whole, unit))

    def bounded() -> tuple[PartitionRun, int] | None:
        if (best := solve()) is None:
            return None
        is_free = whole.allowed != whole.costs.bits(taken=True)
        paid = whole.graph.weights[whole.costs.taken(best.choices) & is_free]
        return priced(max(int(paid.sum()) / max(len(paid), 1), 1)), best.cost

    return ByPartitions(priced(0), bounded)
