"""From a validated question to exact counts and samples, on the calling thread."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from cyclecut.answers import confirm, confirm_some, counted_by, named, witness_of
from cyclecut.codegen.derive.cancelling import never_cancels
from cyclecut.errors import InputError
from cyclecut.problems import Problem
from cyclecut.results import Counts, OptimalCount, Sample
from cyclecut.runtime.base.arguments import whole
from cyclecut.runtime.counting.by_partitions import ByPartitions
from cyclecut.runtime.counting.by_rings import ByRings
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.graphs.expression import graph_of
from cyclecut.runtime.graphs.graph import Mask
from cyclecut.runtime.solvers.question import Question
from cyclecut.runtime.solvers.run import Run
from cyclecut.runtime.solvers.strategy import MINIMUM
from cyclecut.spec import Term

#: What one batch of samples may take, and what each takes beside a byte for each instruction.
BATCH_BYTES, SAMPLE_BYTES = 8 << 20, 400


def _require_countable(problem: Problem, run: Run) -> None:
    spec = problem.spec
    if problem.connected:
        raise InputError(
            "connected solutions are found by cancelling the others, so they cannot be counted"
        )
    if spec and not never_cancels(spec):
        raise InputError(f"the spec {spec.name} cancels modulo 2, so it has no exact counts")
    if spec and set(spec.factors) - {Term("", "", taken=True).factor}:
        raise InputError(f"the spec {spec.name} has random factors, each of which would count anew")
    if not spec and problem.request.method == "cliquewidth":
        raise InputError("feedback vertex sets are counted exactly only on tree decompositions")
    if run.client is not None or run.union != "auto":
        raise InputError("exact counts run on one machine, and have no choice of union kernel")


class Census:
    """The counter that suits a problem, and the way back to the problem's own terms."""

    def __init__(
        self, problem: Problem, run: Run, report: Callable[[float], None] = lambda _: None
    ) -> None:
        _require_countable(problem, run)
        self.problem, self.run = problem, run
        #: Vertices that every solution takes, and that the counter does not see.
        self.aside = np.zeros(problem.subject.size, dtype=np.bool_)
        self.counter: ByRings | ByPartitions
        if problem.spec:
            tables = problem.question.tables(run, problem.subject.weights, is_dense=True)
            confirm_some(problem, tables, run.budget)
            self.counter, self.program = ByRings(tables, run.budget, report), tables.program
        else:
            self.counter = self._partitions(problem.question)
            self.program = self.counter.program
        self.is_void = bool((self.aside & problem.question.keep).any())
        self.base = int(problem.subject.weights[self.aside].sum())

    def _partitions(self, question: Question) -> ByPartitions:
        run, whole_graph = self.run, graph_of(question.looped)
        self.aside, rest = whole_graph.loops, ~whole_graph.loops
        graph, keep = whole_graph.induced(rest), question.keep[rest]
        request = replace(question.request, method="treewidth").within(rest)
        with run.statistics.timing("decomposing"):
            program, _ = planning.plan(MINIMUM.specs, graph, request, run.budget)

        @cache
        def solve() -> Mask | None:
            own = Question(MINIMUM, graph, planning.Request(), keep, graph.loops)
            own.solve(run, bounds := own.bounds(graph.weights))
            return bounds.taken

        return ByPartitions(program, graph, keep, run.budget, solve)

    def _record(self) -> tuple[str, int, str]:
        return self.program.spec.method, self.program.width, counted_by(self.problem.spec)

    def total(self) -> int:
        return 0 if self.is_void else self.counter.total()

    def by_size(self, is_weighted: bool) -> Counts:
        """Also by weight, if that is another thing."""
        problem, spec, by_weight = self.problem, self.problem.spec, None
        if is_weighted or (spec and not replace(spec, maximize=False).weighs_its_set):
            pairs = [] if self.is_void else sorted(self.counter.by_weight().items())
            by_weight = [
                (problem.scale.restore(self.base + weight), count) for weight, count in pairs
            ]
        sizes = [0] * int(self.aside.sum()) + self.counter.by_size()
        return Counts([count * (not self.is_void) for count in sizes], by_weight, *self._record())

    def optimal(self) -> OptimalCount:
        weight, count = (None, 0) if self.is_void else self.counter.optimal()
        restored = None if weight is None else self.problem.scale.restore(self.base + weight)
        return OptimalCount(restored, count, *self._record())

    def samples(self, count: int) -> Iterator[Sample]:
        """Each is checked. There are none if there is no solution.

        They are drawn in batches, whose size depends on the graph alone, so that a seed always
        gives the same ones.
        """
        problem, left = (
            self.problem,
            0 if self.is_void else whole(count, "the number of samples", 0),
        )
        batch = max(BATCH_BYTES // (len(self.program.instructions) + SAMPLE_BYTES), 1)
        while left and (rows := self.counter.samples(min(left, batch), self.run.fresh_word())):
            left -= len(rows)
            for row in rows:
                self.run.budget.check()
                yield self._sample(problem, row)

    def _sample(self, problem: Problem, row: Any) -> Sample:
        taken, made = self.aside.copy(), None
        if isinstance(self.counter, ByRings):
            taken, made = self.counter.whole.costs.taken(row), row
        else:
            taken[~self.aside] = row
        confirm(problem, taken, self.run.budget, made)
        return Sample(named(problem, taken), **witness_of(problem, made))
