"""What each device of the search earns: every set of graphs with it, and without it. One thread."""

from __future__ import annotations

import argparse
import json
import os
import random
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import families
import measure
import networkx
from measure import row, table

import cyclecut

RULES = "chains", "domination", "idle edges", "cuts", "heavy", "twins", "crowns", "crowded"
#: The tuning that switches each off.
DEVICES = {
    **{f"rule: {name}": f"skipped_rules={1 << bit}" for bit, name in enumerate(RULES)},
    "orbital branching": "orbit_share=0",
    "matroid parity": "parity_work=0",
    "Russian doll": "doll_forest=0",
    "hand-offs of small components": "split_work=0",
    "branching beside kept vertices": "grid_like_gain=-inf",
    "branching on hubs": "hub_doubt=0",
    "rows of the relaxation": "row_violation=inf",
    "finer decimation": "decimation_effort=0",
    "restarts": "restarts_up_to=0",
    "windows": "first_window=0",
    "early attempts by tables": "hope=0",
    "narrowing": "order_horizon=0",
    "expressions": "useful_labels=0",
    "partitions": "many_weights=inf",
    "dual ascent": "ascent_share=0",
    "separators": "separator_violation=inf",
}
#: A set of graphs, a graph's name, the graph, and the options of `solve`.
Case = tuple[str, str, Any, dict[str, Any]]


def generated() -> Iterator[tuple[str, str, Any]]:
    for size in (200, 2000, 20_000):
        yield "cubic", str(size), networkx.random_regular_graph(3, size, seed=1)
    yield "cubic", "hexagons", networkx.hexagonal_lattice_graph(30, 30)
    for rows, columns in ((12, 12), (14, 14), (8, 200), (30, 30)):
        yield "grids", f"{rows}×{columns}", families.grid(rows, columns)
    for degree, size in ((4, 120), (6, 70), (10, 50), (4, 5000)):
        yield (
            "random",
            f"{size} of degree {degree}",
            networkx.random_regular_graph(degree, size, seed=1),
        )
    yield "symmetric", "Gosset", families.gosset()
    yield "symmetric", "6-cube", networkx.hypercube_graph(6)
    yield "symmetric", "Kneser", networkx.kneser_graph(9, 3)
    yield "symmetric", "Hoffman-Singleton", networkx.hoffman_singleton_graph()
    yield "symmetric", "torus", networkx.grid_2d_graph(9, 9, periodic=True)
    yield "dense", "cograph", families.cograph(400, 1)[0]
    yield "dense", "twins", families.blown_up(families.grid(3, 20), 8)
    yield "hubs", "attachment", networkx.barabasi_albert_graph(250, 3, seed=1)
    yield "hubs", "duplication", networkx.duplication_divergence_graph(3000, 0.4, seed=1)
    yield "hubs", "geometric", networkx.random_geometric_graph(1000, 0.045, seed=1)


def cases(folders: list[Path], most_edges: float) -> list[Case]:
    """Each folder is a set. Its graphs of middling size also come with weights, and connected."""
    found: list[Case] = [(*case, {}) for case in generated()]
    for folder in folders:
        paths = sorted(
            path for ending in (".graph", ".gz", ".gr") for path in folder.glob(f"*{ending}")
        )
        graphs = {path.name.split(".")[0]: cyclecut.read(path) for path in paths}
        graphs = {name: graph for name, graph in graphs.items() if len(graph.edges) <= most_edges}
        found += [(folder.name, name, graph, {}) for name, graph in graphs.items()]
        middling = [name for name, graph in graphs.items() if 400 < len(graph.edges) < 25_000]
        for name in middling[:: max(len(middling) // 5, 1)]:
            draw, graph = random.Random(1), graphs[name]
            weight = {v: draw.randint(10, 75) for v in graph.names}
            found += [("weighted", name, graph, {"weight": weight})]
            found += [("connected", name, graph, {"connected": True})]
    return found


def run(case: Case, seed: int, cap: float) -> tuple[bool, float, float]:
    """Whether it is proved, the gap, and the processor time."""
    started = time.process_time()
    result = cyclecut.solve(case[2], threads=1, seed=seed, time_limit=cap, **case[3])
    gap = 1 - result.lower_bound / result.weight if result.weight else 0
    return result.limit is None, gap, time.process_time() - started


def summary(runs: list[list[tuple[bool, float, float]]]) -> str:
    """Medians over the seeds, of the proofs, the mean gap and the total time."""
    totals = [[sum(column) for column in zip(*by_case, strict=True)] for by_case in runs]
    proofs, gaps, seconds = map(statistics.median, zip(*totals, strict=True))
    return f"{proofs:g}, {gaps / len(runs[0]):.2%}, {seconds:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--devices", nargs="*", choices=DEVICES, default=list(DEVICES))
    parser.add_argument("--seeds", type=int, nargs="*", default=[1, 2, 3])
    parser.add_argument("--cap", type=float, default=10, help="seconds for each run")
    parser.add_argument("--most-edges", type=float, default=float("inf"))
    parser.add_argument("--log", type=Path, help="append each run as a line of JSON")
    parser.add_argument("--quick", action="store_true", help="tiny inputs, to see that it runs")
    options = parser.parse_args()
    if options.quick:
        options.devices, options.seeds, options.cap = options.devices[:1], [1], 0.02
    print(measure.machine())
    everything = cases(options.folders, options.most_edges)
    sets = list(dict.fromkeys(case[0] for case in everything))
    table("without", *sets)
    for device in ["nothing", *options.devices]:
        os.environ["CYCLECUT_TUNING"], cells = DEVICES.get(device, ""), []
        for name in sets:
            own = [case for case in everything if case[0] == name]
            runs = [[run(case, seed, options.cap) for case in own] for seed in options.seeds]
            cells.append(summary(runs))
            if options.log:
                with options.log.open("a") as log:
                    print(json.dumps([device, name, [case[1] for case in own], runs]), file=log)
        row(device, *cells)


if __name__ == "__main__":
    main()
