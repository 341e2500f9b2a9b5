"""What each kind of `count` prints: the fields of its JSON, and its rows."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from cyclecut import counts
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.solvers.request import Request

Printed = tuple[dict[str, Any], Sequence[Sequence[object]]]


def _parities(request: Request, run: Run, is_weighted: bool) -> Printed:
    parities = counts.parities(request, run)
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


def asked_for(options: Namespace, request: Request, run: Run) -> Printed:
    is_weighted = bool(options.weights or options.weight_attribute)
    if not (options.exact or options.total or options.optimal):
        return _parities(request, run, is_weighted)
    exact = counts.ExactCounts(request, run)
    fields = {
        "modulus": None,
        **dict(zip(("method", "width", "counted"), exact.record, strict=True)),
    }
    if options.total:
        return fields | {"count": (total := exact.total())}, [[total]]
    if options.optimal:
        best = exact.optimal()
        row = ["-" if best.weight is None else best.weight, best.count]
        return fields | {"weight": best.weight, "count": best.count}, [row]
    sizes = exact.by_size(is_weighted)
    rows = list(enumerate(sizes)) if sizes.by_weight is None else sizes.by_weight
    return fields | {"counts": sizes, "by_weight": sizes.by_weight}, rows
