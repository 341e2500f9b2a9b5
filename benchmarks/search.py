"""The search on generated graphs, with weights, and beside tables alone. One thread each."""

from __future__ import annotations

import argparse
import os
import random
import tempfile
import time
from pathlib import Path

import families
import measure
import networkx
from measure import row, table, write_edges

import cyclecut

HEADINGS = ("run", "weight", "lower bound", "gap", "s", "MB")
#: The quality at which graphs of different sizes are compared.
SHARE_TAKEN, GAP = 0.179, 0.05
#: The tuning that switches a stage off, and a graph on which that shows.
STAGES = {
    "restarts": ("restarts_up_to=0", "061", ""),
    "windows": ("first_window=0", "grid", ""),
    "the Russian doll": ("doll_forest=0", "Gosset", ""),
    "orbital branching": ("orbit_share=0", "051", ""),
    "the heavy rule": ("skipped_rules=16", "roads-california", "weighted"),
    "partitions": ("many_weights=inf", "opsahl-powergrid", "weighted"),
    "dual ascent": ("ascent_share=0", "roads-california", "connected"),
}


class Runs:
    def __init__(self, scratch: Path, options: argparse.Namespace) -> None:
        self.scratch, self.options = scratch, options

    def file(self, graph: networkx.Graph) -> Path:
        return write_edges(self.scratch / "graph.edges", graph.edges)

    def solve(self, *arguments: object, cap: float = 10) -> measure.Measurement:
        return measure.cyclecut("solve", *arguments, "--threads", 1, "--seed", 1, cap=cap)

    def show(self, name: str, *arguments: object, cap: float = 10) -> None:
        run = self.solve(*arguments, cap=cap / 20 if self.options.quick else cap)
        facts = run.answer["weight"], run.answer["lower_bound"], f"{run.gap:.1%}"
        row(name, *facts, f"{run.seconds:.1f}", f"{run.megabytes:.0f}")

    def random(self) -> None:
        table(*HEADINGS)
        unit = 10 if self.options.quick else 10_000
        for size, edges, cap in (
            (10 * unit, 17.5 * unit, 10),
            (2 * unit, 10 * unit, 10),
            (100 * unit, 175 * unit, 55),
        ):
            graph = networkx.gnm_random_graph(size, edges, seed=1)
            self.show(f"{size:,} vertices, {edges:,.0f} edges", self.file(graph), cap=cap)
        for degree in (4, 3):
            graph = networkx.random_regular_graph(degree, 2 * unit, seed=1)
            self.show(f"{2 * unit:,} vertices of degree {degree}", self.file(graph))

    def scaling(self) -> None:
        """The time to read a random graph and to get the same quality, without start-up."""
        table("vertices", "s")
        for size in (100, 1000) if self.options.quick else (10**5, 10**6):
            path = self.file(networkx.gnm_random_graph(size, 1.75 * size, seed=1))
            started, reached = time.perf_counter(), []

            def good(lower, upper, size=size, reached=reached):
                if upper <= SHARE_TAKEN * size and lower >= (1 - GAP) * upper:
                    reached.append(time.perf_counter())
                return bool(reached)

            limit = 0.5 if self.options.quick else 60
            cyclecut.solve(cyclecut.read(path), threads=1, time_limit=limit, progress=good)
            row(f"{size:,}", f"{reached[0] - started:.2f}" if reached else "-")

    def weights(self, path: Path, seed: int) -> list[object]:
        draw = random.Random(seed)
        rows = [(name, draw.randint(10, 75)) for name in cyclecut.read(path).names]
        return ["--weights", write_edges(self.scratch / "weights", rows)]

    def weighted(self) -> None:
        table(*HEADINGS)
        for path in self.options.graphs:
            for seed in range(1, self.options.draws + 1):
                self.show(
                    f"{path.name.split('.')[0]}, draw {seed}", path, *self.weights(path, seed)
                )

    def connected(self) -> None:
        table(*HEADINGS)
        for path in self.options.graphs:
            self.show(path.name.split(".")[0], path, "--connected")

    def stages(self) -> None:
        """What each stage earns. Graphs that are not generated are found by their file names."""
        table("without", "graph", "with it", "without it")
        paths = {path.name.split(".")[0]: path for path in self.options.graphs}
        paths["grid"] = write_edges(self.scratch / "grid", families.grid(60, 60))
        paths["Gosset"] = write_edges(self.scratch / "Gosset", families.gosset())
        for stage, (tuning, name, kind) in STAGES.items():
            if name in paths:
                arguments: list[object] = []
                if kind == "weighted":
                    arguments = self.weights(paths[name], 1)
                elif kind == "connected":
                    arguments = ["--connected"]
                cells = []
                for os.environ["CYCLECUT_TUNING"] in ("", tuning):
                    cap = 0.5 if self.options.quick else 10
                    run = self.solve(paths[name], *arguments, cap=cap)
                    weight, lower = run.answer["weight"], run.answer["lower_bound"]
                    cells.append(
                        f"{weight} in {run.time} s" if run.solved else f"{lower} to {weight}"
                    )
                row(stage, f"{name}, {kind}".removesuffix(", "), *cells)

    def methods(self) -> None:
        """`auto` should take at most three times as long as tables alone, plus half a second."""
        table("graph", "treewidth, s", "auto, s", "share of the allowance")
        for path in self.options.graphs:
            if (tables := self.solve(path, "--method", "treewidth")).solved:
                auto = self.solve(path, cap=31)
                row(
                    path.stem,
                    tables.time,
                    auto.time,
                    f"{auto.seconds / (3 * tables.seconds + 0.5):.2f}",
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "runs", choices=["random", "scaling", "weighted", "connected", "methods", "stages"]
    )
    parser.add_argument("graphs", nargs="*", type=Path, help="for the last four")
    parser.add_argument("--draws", type=int, default=5, help="of weights for each graph")
    parser.add_argument("--quick", action="store_true", help="tiny inputs, to see that it runs")
    options = parser.parse_args()
    print(measure.machine())
    with tempfile.TemporaryDirectory() as scratch:
        getattr(Runs(Path(scratch), options), options.runs)()


if __name__ == "__main__":
    main()
