"""HiGHS on the usual integer programme of a problem: `programmes.py PROBLEM FILE SECONDS`."""

from __future__ import annotations

import gzip
import json
import math
import os
import sys
import threading

import highspy
import numpy as np

#: Its columns with their factors, and its lower bound.
Row = tuple[dict[int, int], int]


def programme(problem: str, size: int, edges: list[tuple[int, int]]) -> tuple[list[int], list[Row]]:
    """The costs, which are minimised, and the rows."""
    if problem == "vertex_cover":
        return [1] * size, [({u: 1, v: 1}, 1) for u, v in edges]
    if problem == "max_cut":
        rows = [
            ({u: sign, v: sign, size + i: -1}, sign - 1)
            for i, (u, v) in enumerate(edges)
            for sign in (1, -1)
        ]
        return [0] * size + [-1] * len(edges), rows
    if problem == "odd_cycle_transversal":
        rows = [
            ({u: 1, v: 1, size + u: sign, size + v: sign}, sign)
            for u, v in edges
            for sign in (1, -1)
        ]
        return [1] * size + [0] * size, rows
    demand = 2 if problem == "two_domination" else 1
    closed = [{v: demand} for v in range(size)]
    for u, v in edges:
        closed[u][v] = closed[v][u] = 1
    return [1] * size, [(row, demand) for row in closed]


def main() -> None:
    problem, path, seconds = sys.argv[1:]
    with (gzip.open if path.endswith(".gz") else open)(path, "rt") as lines:
        pairs = [line.split() for line in lines if line.strip()[:1] not in "#"]
    numbers = {name: v for v, name in enumerate(dict.fromkeys(x for pair in pairs for x in pair))}
    edges = sorted(
        {(min(own), max(own)) for own in ((numbers[u], numbers[v]) for u, v in pairs if u != v)}
    )
    costs, rows = programme(problem, len(numbers), edges)

    solver, count = highspy.Highs(), len(costs)
    for option in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(*option)
    starts = np.cumsum([0, *(len(row) for row, _ in rows)], dtype=np.int32)
    matrix = [c for row, _ in rows for c in row], [f for row, _ in rows for f in row.values()]
    bounds = np.zeros(count), np.ones(count), [low for _, low in rows], np.full(len(rows), np.inf)
    shape = count, len(rows), starts[-1], int(highspy.MatrixFormat.kRowwise), 1, 0
    solver.passModel(*shape, costs, *bounds, starts, *matrix, np.ones(count, np.int32))
    answer = {"status": "feasible", "weight": None, "lower_bound": None}

    def note(value: float, bound: float) -> None:
        answer["weight"] = abs(round(value)) if math.isfinite(value) else None
        answer["lower_bound"] = abs(math.ceil(bound - 1e-6)) if math.isfinite(bound) else None

    def finish() -> None:
        """HiGHS overruns its own limit, so this ends the process."""
        print(json.dumps(answer), flush=True)
        os._exit(0)

    for event in solver.cbMipImprovingSolution, solver.cbMipInterrupt:
        event.subscribe(lambda e: note(e.data_out.mip_primal_bound, e.data_out.mip_dual_bound))
    threading.Timer(float(seconds), finish).start()
    solver.run()
    note(solver.getInfo().objective_function_value, solver.getInfo().mip_dual_bound)
    answer["status"] = "optimal" if solver.getModelStatus().name == "kOptimal" else "unknown"
    finish()


if __name__ == "__main__":
    main()
