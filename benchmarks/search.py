"""The search on generated graphs, with weights, and beside tables alone. One thread each."""

from __future__ import annotations

import argparse
import random
import tempfile
import time
from pathlib import Path

import measure
import networkx
from measure import row, table, write_edges

import cyclecut

HEADINGS = ("run", "weight", "lower bound", "gap", "s", "MB")
#: The quality at which graphs of different sizes are compared.
SHARE_TAKEN, GAP = 0.179, 0.05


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

    def early(self) -> None:
        """The gap at six times what reading takes, or at 2 s."""
        table(*HEADINGS)
        for path in self.options.graphs:
            reading = self.solve(path, cap=1).answer["statistics"]["seconds"].get("reading", 1)
            self.show(path.name.split(".")[0], path, cap=max(2, 6 * reading))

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
        "runs", choices=["random", "scaling", "weighted", "connected", "methods", "early"]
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
