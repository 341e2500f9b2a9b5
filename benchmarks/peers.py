"""Solve an edge list with another tool: `peers.py igraph|cpsat|ganak|graphillion FILE`."""

from __future__ import annotations

import gzip
import json
import os
import sys

Edges = list[tuple[int, int]]


def with_igraph(size: int, edges: Edges) -> int:
    # igraph imports Matplotlib if it finds it, which would add most of a second to its time.
    sys.modules["matplotlib"] = None  # type: ignore[assignment]
    import igraph

    return len(igraph.Graph(size, edges).simplify(loops=False).feedback_vertex_set())


def with_cpsat(size: int, edges: Edges) -> int:
    """Connected feedback vertex set, with a parent and a level for each vertex.

    Every kept edge leads to a parent on a lower level, and so does every taken vertex but one.
    """
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in range(size)]
    roots = [model.new_bool_var("") for _ in range(size)]
    levels = [model.new_int_var(0, size, "") for _ in range(size)]
    parents: list[list[cp_model.IntVar]] = [[] for _ in range(size)]
    for edge in edges:
        for child, parent in (edge, edge[::-1]):
            parents[child].append(arc := model.new_bool_var(""))
            model.add(levels[parent] < levels[child]).only_enforce_if(arc)
            model.add(taken[parent] == taken[child]).only_enforce_if(arc)
        model.add_bool_or([taken[v] for v in edge] + [parents[v][-1] for v in edge])
    for v in range(size):
        model.add_at_most_one(parents[v])
        model.add_bool_or([*parents[v], roots[v], ~taken[v]])
    model.add_at_most_one(roots)
    model.minimize(sum(taken))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8  # With fewer it leaves out the subsolvers that prove bounds.
    if solver.solve(model) != cp_model.OPTIMAL:
        raise SystemExit("CP-SAT found no optimum")
    return round(solver.objective_value)


def with_ganak(size: int, edges: Edges) -> int:
    """The number of dominating sets, with a clause for each closed neighbourhood."""
    import pyganak

    clauses = [{v + 1} for v in range(size)]
    for u, v in edges:
        clauses[u].add(v + 1)
        clauses[v].add(u + 1)
    counter = pyganak.Counter()
    counter.add_clauses(list(map(sorted, clauses)))
    return counter.count()


def with_graphillion(size: int, edges: Edges) -> int:
    """The number of Hamiltonian cycles, with the edges in the order in which they come."""
    os.environ["OMP_NUM_THREADS"] = "1"
    from graphillion import GraphSet, Universe

    Universe.set_universe(edges, traversal="as-is")
    return GraphSet.cycles(is_hamilton=True).len()


def main() -> None:
    name, path = sys.argv[1:]
    numbers: dict[str, int] = {}
    with (gzip.open if path.endswith(".gz") else open)(path, "rt") as lines:
        rows = [line.split() for line in lines if line.strip()[:1] not in "#"]
    edges = [
        (numbers.setdefault(u, len(numbers)), numbers.setdefault(v, len(numbers))) for u, v in rows
    ]
    peers = {
        "igraph": with_igraph,
        "cpsat": with_cpsat,
        "ganak": with_ganak,
        "graphillion": with_graphillion,
    }
    key = "count" if name in ("ganak", "graphillion") else "size"
    print(json.dumps({"status": "optimal", key: peers[name](len(numbers), edges)}))


if __name__ == "__main__":
    main()
