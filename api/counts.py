"""From a request to counts and samples in the user's terms, on the calling thread."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from cyclecut.answers import checked
from cyclecut.results import Counts, OptimalCount, Parities, Sample
from cyclecut.runtime.base.arguments import Number
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.solvers import counting
from cyclecut.runtime.solvers.request import Request


def parities(request: Request, run: Run) -> Parities:
    odd, program = counting.odd_counts(run, request)
    return Parities(
        request.instance.size, odd, program.spec.method, program.width, request.problem.counted
    )


class ExactCounts:
    def __init__(self, request: Request, run: Run) -> None:
        self.request, self.run, self.counter = request, run, counting.exact_counter(run, request)
        program = self.counter.program
        #: The method, the width, and what is counted.
        self.record = program.spec.method, program.width, request.problem.counted

    def _weight(self, cost: int) -> Number:
        return self.request.scale.restore(self.request.instance.costs.weight(cost))

    def total(self) -> int:
        return self.counter.total()

    def by_size(self, is_weighted: bool) -> Counts:
        """Also by weight, if that is another thing."""
        spec, by_weight = self.counter.program.spec, None
        if is_weighted or not replace(spec, maximize=False).weighs_its_set:
            by_weight = sorted(
                (self._weight(cost), n) for cost, n in self.counter.by_cost().items()
            )
        return Counts(self.counter.by_size(), by_weight, *self.record)

    def optimal(self) -> OptimalCount:
        cost, count = self.counter.optimal()
        return OptimalCount(None if cost is None else self._weight(cost), count, *self.record)

    def samples(self, count: int) -> Iterator[Sample]:
        """Each is checked. There are none if there is no solution."""
        drawn = counting.samples(self.run, self.request, self.counter, count)
        return (checked(self.request, solution, self.run.budget) for solution in drawn)
