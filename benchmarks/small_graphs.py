"""Random graphs of ten vertices, by `--each` and in a Python loop, beside a loop over igraph."""

from __future__ import annotations

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import measure
import networkx
from measure import row, table

import cyclecut

EACH = [sys.executable, "-m", "cyclecut", "solve", "--each", "--threads", "1", "--quiet"]


def by_each(path: Path) -> list[int]:
    printed = subprocess.run([*EACH, path], capture_output=True, check=True).stdout
    return [len(line.split()) for line in printed.splitlines()]


def timed(work: Callable[[], list[int]], turns: int) -> tuple[float, list[int]]:
    seconds = []
    for _ in range(turns):
        started, sizes = time.perf_counter(), work()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds), sizes


def compare(path: Path, count: int, edges: int, turns: int) -> None:
    sys.modules["matplotlib"] = None  # See peers.py.
    import igraph

    graphs = [networkx.gnm_random_graph(10, edges, seed=seed) for seed in range(count)]
    path.write_bytes(b"".join(networkx.to_graph6_bytes(graph, header=False) for graph in graphs))
    own = [igraph.Graph(10, list(graph.edges)) for graph in graphs]
    theirs, optima = timed(lambda: [len(graph.feedback_vertex_set()) for graph in own], 1)
    cells = []
    for work in lambda: by_each(path), lambda: [cyclecut.solve(graph).size for graph in graphs]:
        ours, sizes = timed(work, turns)
        if sizes != optima:
            raise SystemExit("cyclecut and igraph disagree")
        cells += [f"{ours:.2f}", f"{theirs / ours:.1f}"]
    row(edges, f"{theirs:.2f}", *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a few graphs, to see that it runs")
    quick = parser.parse_args().quick
    print(measure.machine())
    table("edges", "igraph, s", "--each, s", "speed-up", "loop over solve, s", "speed-up")
    with tempfile.TemporaryDirectory() as scratch:
        for edges in (15,) if quick else (10, 15, 22):
            compare(Path(scratch, "graphs.g6"), 10 if quick else 10_000, edges, 1 if quick else 5)


if __name__ == "__main__":
    main()
