"""Counting the solutions of any problem, modulo 2 or exactly, and drawing optimal ones."""

from __future__ import annotations

from collections.abc import Iterator

from cyclecut.errors import InputError
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.graph import Weights
from cyclecut.runtime.problems.instance import Instance, Solution
from cyclecut.runtime.problems.problem import Counter
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.solvers.request import Request
from cyclecut.runtime.solvers.strategy import solve

#: What one batch of samples may take, and what each takes beside a byte for each instruction.
BATCH_BYTES, SAMPLE_BYTES = 8 << 20, 400


def odd_counts(run: Run, request: Request) -> tuple[list[tuple[int, int]], Program]:
    """The sizes and weights that an odd number of solutions have. One exponent holds both."""
    instance, unit = request.instance, request.scale.unit
    if unit.denominator != 1:
        raise InputError("counting needs whole numbers as weights")
    weights = instance.subject.weights
    base = 0 if (weights == 1).all() else instance.size + 1
    exponents: Weights = weights.astype(object) * base + 1 if base else weights
    if int(abs(exponents).sum()) >> 120:
        raise InputError("the weights are too large to count by")
    odd, program = request.problem.odd_totals(run, instance, request.preference, exponents)
    pairs = (divmod(e, base) if base else (e, e) for e in odd)
    return [(size, weight * unit.numerator) for weight, size in pairs], program


def exact_counter(run: Run, request: Request) -> Counter:
    if run.client is not None or run.union != "auto":
        raise InputError("exact counts run on one machine, and have no choice of union kernel")

    def cheapest(instance: Instance) -> Solution | None:
        own = Request(request.problem, instance)
        return solve(run, own, own.bounds()).solution

    return request.problem.counter(run, request.instance, request.preference, cheapest)


def samples(run: Run, request: Request, counter: Counter, count: int) -> Iterator[Solution]:
    """In batches, whose size depends on the graph alone, so that a seed gives the same ones."""
    batch = max(BATCH_BYTES // (len(counter.program.instructions) + SAMPLE_BYTES), 1)
    while count and (rows := counter.samples(min(count, batch), run.fresh_word())):
        count -= len(rows)
        for row in rows:
            run.budget.check()
            yield request.instance.solution(row)
