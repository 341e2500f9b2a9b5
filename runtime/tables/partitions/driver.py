"""Running tables of partitions, to solve or to count."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from cyclecut.codegen.derive.linking import Linking
from cyclecut.errors import MemoryLimitError
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.base.threads import Background
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.tables.costs import Choices, Costs
from cyclecut.runtime.tables.slices import Slice

#: A key has room for a bag of one vertex more.
WIDEST = 24
#: How often a long run says how far it is.
REPORT_SECONDS = 0.2

#: It hears what share of a run is done.
Report = Callable[[float], None]


class Quota(NamedTuple):
    """At most so many vertices make one of the choices that have a bit here."""

    choices: int
    most: int


def linking_for_c(linking: Linking) -> tuple[Any, Any]:
    """A `cc_linking *`, and what must be held while it is in use."""
    names = "dead", "join", "firsts", "units", "members", "open", "accepts", "are_apart"
    outcomes = ffi.new("cc_linking_outcome[]", [own for cell in linking.cells for own in cell])
    fields = {name: getattr(linking, name) for name in names} | {
        "cells": [0, *accumulate(map(len, linking.cells))],
        "outcomes": outcomes,
        "is_quiet": [*map(linking.is_quiet, linking.states)],
        "branches": max(map(len, linking.cells)) > 1,
    }
    return ffi.new("cc_linking *", fields), outcomes


@dataclass(frozen=True, eq=False)
class PartitionRun:
    linking: Linking
    whole: Slice
    quotas: Sequence[Quota]
    budget: Budget
    report: Report
    #: It takes the arguments of `cc_run_partitions`.
    engine: Callable[..., int] = lib.cc_run_partitions

    def _call(self, problem: Any, inquiry: Any) -> None:
        program, budget = self.whole.program, self.budget
        control = budget.control(self.whole.work_limit, budget.free_memory())
        call = Background(partial(self.engine, control, problem, inquiry))
        while call.is_running(REPORT_SECONDS):
            self.report(program.work_until(control.progress) / max(program.work, 1))
        self.report(0)
        try:
            bridge.require_ok(call.result(), control, budget)
        except MemoryLimitError as error:
            cause = f"the tables of partitions at width {program.width} do not fit in memory"
            raise MemoryLimitError(f"{cause}; {error}") from None
        except bridge.TooWide:
            raise bridge.TooWide(too_wide(program)) from None

    def ask(self, limit: int, question: int, samples: int = 0, seed: int = 0) -> Answer:
        """What each vertex costs at least is taken out, so that the limit prunes from the start."""
        whole, costs = self.whole, self.whole.costs
        is_open, floor = costs.is_open(whole.allowed), costs.cheapest(whole.allowed)[1]
        base, is_possible = int(floor.sum()), all(quota.most >= 0 for quota in self.quotas)
        above = replace(costs, vertices=(costs.vertices - floor) * is_open)
        spec, _held = linking_for_c(self.linking)
        fields = {
            "spec": spec,
            "program": bridge.pointer("cc_instruction", whole.program.instructions),
            "length": len(whole.program.instructions),
            "allowed": bridge.pointer("uint8_t", whole.allowed),
            "costs": above.for_c(whole.program),
            "quotas": ffi.new("cc_quota[]", [*self.quotas]),
            "quota_count": len(self.quotas) * is_possible,
            "limit": bridge.cost_words(limit - base if is_possible else -1),
        }
        count = 1 if question == lib.CC_CHEAPEST else samples
        rows = np.zeros((count, len(costs.vertices) + len(costs.edges)), dtype=np.uint8)
        solutions = bridge.pointer("uint8_t", rows) if rows.size else ffi.NULL
        inquiry = ffi.new("cc_inquiry *", (question, solutions, samples, rows.shape[1], seed))
        self._call(ffi.new("cc_partition_problem *", fields), inquiry)
        costs.sort_edges(rows, whole.program)
        stride = 2 + inquiry.length
        words = bridge.take_array(
            inquiry.rows, inquiry.row_count * stride * bool(inquiry.rows), np.uint64
        )
        counts = {
            base + bridge.cost_of(row[:2].tolist()): int.from_bytes(row[2:].tobytes(), "little")
            for row in words.reshape(-1, stride)
        }
        return Answer([*rows] * bool(inquiry.row_count), counts, inquiry.thinned, inquiry.collected)


class Answer(NamedTuple):
    solutions: list[Choices]
    #: By cost.
    counts: dict[int, int]
    #: See `cc_inquiry`.
    thinned: int
    collected: int


def too_wide(program: Program) -> str:
    return (
        f"tables of partitions need a decomposition of width at most {WIDEST}, or less with "
        f"many states, sizes or two subgraphs that overlap, and this has {program.width}"
    )


@dataclass
class ByPartitions:
    """Exact counts."""

    run: PartitionRun
    #: The run for the cheapest solutions, and a cost that one has at most. None if there is none.
    bounded: Callable[[], tuple[PartitionRun, int] | None] | None = None

    def __post_init__(self) -> None:
        if self.program.width > WIDEST:
            raise bridge.TooWide(too_wide(self.program))

    @property
    def program(self) -> Program:
        return self.run.whole.program

    def _by(self, costs: Costs) -> dict[int, int]:
        run = replace(self.run, whole=replace(self.run.whole, costs=costs))
        return run.ask(bridge.UNLIMITED, lib.CC_COUNT_BY_COST).counts

    def total(self) -> int:
        costs = self.run.whole.costs
        free = replace(costs, vertices=0 * costs.vertices, edges=0 * costs.edges)
        return self._by(free).get(0, 0)

    def by_size(self) -> list[int]:
        counts = self._by(self.run.whole.costs.by_size())
        return [counts.get(size, 0) for size in range(self.run.whole.graph.size + 1)]

    def by_cost(self) -> dict[int, int]:
        return self._by(self.run.whole.costs)

    @cached_property
    def _bounded(self) -> tuple[PartitionRun, int] | None:
        return self.bounded() if self.bounded else (self.run, bridge.UNLIMITED)

    def _cheapest(self, samples: int = 0, seed: int = 0) -> Answer:
        if not self._bounded:
            return Answer([], {}, 0, 0)
        run, limit = self._bounded
        return run.ask(limit, lib.CC_COUNT_CHEAPEST, samples, seed)

    def optimal(self) -> tuple[int | None, int]:
        return next(iter(self._cheapest().counts.items()), (None, 0))

    def samples(self, count: int, seed: int) -> list[Choices]:
        return self._cheapest(count, seed).solutions
