"""What each kind of `count` prints: the fields of its JSON, and its rows."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import Any

from cyclecut.answers import count_problem, counted_by
from cyclecut.census import Census
from cyclecut.problems import Problem
from cyclecut.runtime.solvers.run import Run

Printed = tuple[dict[str, Any], Sequence[Sequence[object]]]


def _parities(problem: Problem, run: Run, is_weighted: bool) -> Printed:
    parities = count_problem(problem, run)
    fields = {
        "modulus": 2,
        "counts": parities,
        "method": parities.method,
        "width": parities.width,
        "counted": parities.counted,
    }
    if is_weighted:
        return fields | {"odd": parities.odd}, [(*pair, 1) for pair in parities.odd]
    return fields, list(enumerate(parities))


def asked_for(
    options: Namespace, problem: Problem, run: Run, report: Callable[[float], None] = lambda _: None
) -> Printed:
    is_weighted = bool(options.weights or options.weight_attribute)
    if not (options.exact or options.total or options.optimal):
        return _parities(problem, run, is_weighted)
    census = Census(problem, run, report)
    fields = {
        "modulus": None,
        "method": census.program.spec.method,
        "width": census.program.width,
        "counted": counted_by(problem.spec),
    }
    if options.total:
        return fields | {"count": (total := census.total())}, [[total]]
    if options.optimal:
        best = census.optimal()
        row = ["-" if best.weight is None else best.weight, best.count]
        return fields | {"weight": best.weight, "count": best.count}, [row]
    counts = census.by_size(is_weighted)
    rows = list(enumerate(counts)) if counts.by_weight is None else counts.by_weight
    return fields | {"counts": counts, "by_weight": counts.by_weight}, rows
