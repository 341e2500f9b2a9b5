"""Whole-process runs on structured graphs. Prints Markdown tables."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

import families
import measure
from measure import Measurement, row, table, write_edges
from tables import ALONE, saved

import cyclecut

CAP = 60
RUN_HEADINGS = ("run", "size", "method", "width", "s", "MB")


class Scenarios:
    def __init__(self, scratch: Path, data: Path | None, quick: bool) -> None:
        self.scratch, self.data, self.quick = scratch, data, quick

    def size(self, full: int, small: int = 4) -> int:
        return small if self.quick else full

    def file(self, edges: families.Edges) -> Path:
        return write_edges(self.scratch / "graph.edges", families.shuffled(edges))

    def expression(self, size: int, labels: int) -> Path:
        cyclecut.write(
            path := self.scratch / "graph.cwx", families.bushy_expression(size, labels, seed=1)
        )
        return path

    def run(
        self, name: str, *arguments: object, optimum: int | None = None, cap: float = CAP
    ) -> Measurement:
        found = measure.cyclecut(*arguments, cap=cap)
        measure.require_agreement(name, found, optimum)
        facts = [found.answer.get(key, "-") for key in ("size", "method", "width")]
        row(
            name,
            *facts,
            f"{found.seconds:.2f}" if "counts" in found.answer else found.time,
            f"{found.megabytes:.0f}",
        )
        return found

    def scaling(self) -> None:
        """Ten times the graph, at the same width."""
        table(*RUN_HEADINGS)
        for rows, columns in ((8, self.size(200)), (4, self.size(14_286))):
            small, large = (
                self.run(f"grid {rows}×{length:,}", "solve", self.file(families.grid(rows, length)))
                for length in (columns, 10 * columns)
            )
            _ratios(large, small)

    def dense(self) -> None:
        table(*RUN_HEADINGS)
        for seed in (1, 2, 3):
            edges, optimum = families.cograph(size := self.size(1000, 20), seed)
            self.run(
                f"cograph, {size:,} vertices, {len(edges):,} edges",
                "solve",
                self.file(edges),
                optimum=optimum,
            )
        self.run(
            "cycle(30)[12]",
            "solve",
            self.file(families.blown_up(families.cycle(30), 12)),
            optimum=173,
        )
        self.run("grid(3×20)[8]", "solve", self.file(families.blown_up(families.grid(3, 20), 8)))
        path = self.expression(200, labels := self.size(8))
        self.run(f"count, 200 vertices, {labels} labels", "count", path, "--method", "cliquewidth")

    def connected(self) -> None:
        table(*RUN_HEADINGS)
        side = self.size(9)
        graphs = {
            f"grid {side}×{side}": families.grid(side, side),
            "cycle(20)[5]": families.blown_up(families.cycle(20), 5),
            "cograph, 300 vertices": families.cograph(300, 1)[0],
        }
        for name, edges in graphs.items():
            self.run(name, "solve", self.file(edges), "--connected")
        self.run(
            "the same, by tables alone", "solve", self.file(edges), "--connected", "--no-reduce"
        )
        path = self.expression(60, labels := self.size(5, 3))
        self.run(
            f"expression, 60 vertices, {labels} labels",
            "solve",
            path,
            "--connected",
            "--method",
            "cliquewidth",
        )
        runs = [
            measure.cyclecut("solve", path, "--connected", cap=CAP)
            for path in (sorted(self.data.glob("*.graph")) if self.data else ())
            if (graph := cyclecut.read(path)).size <= 200 and cyclecut.decompose(graph).width <= 8
        ]
        if runs:
            slowest, largest = (
                max(runs, key=lambda run: run.seconds),
                max(run.megabytes for run in runs),
            )
            row(
                f"worst of the folder's {len(runs)} small, narrow graphs",
                "",
                "",
                "",
                slowest.time,
                f"{largest:.0f}",
            )

    def cpsat(self) -> None:
        """Connected solutions of ever larger grids, until CP-SAT gives up."""
        table("grid", "size", "s", "CP-SAT s", "ratio")
        for side in range(4, self.size(12, 5)):
            path = self.file(families.grid(side, side))
            ours, theirs = (
                measure.cyclecut("solve", path, "--connected", cap=CAP),
                measure.peer("cpsat", path, CAP),
            )
            measure.require_agreement(f"grid {side}", ours, theirs.answer.get("size"))
            row(
                f"{side}×{side}",
                ours.answer["size"],
                ours.time,
                theirs.time,
                measure.ratio(theirs, ours),
            )
            if not theirs.solved:
                break

    def tables_alone(self, edges: families.Edges) -> tuple[object, ...]:
        """The arguments for a run on a saved decomposition, so that only tables are timed."""
        return "solve", *saved(self.scratch / "graph.edges", edges), *ALONE

    def threads(self) -> None:
        table(*RUN_HEADINGS)
        arguments = self.tables_alone(families.fan_of_bags(self.size(14), 10, seed=1))
        _ratios(
            *(self.run(f"join-heavy, --threads {n}", *arguments, "--threads", n) for n in (1, 2))
        )

    def memory(self) -> None:
        table(*RUN_HEADINGS)
        side = self.size(16)
        arguments = self.tables_alone(families.grid(side, side))
        plain = self.run(f"grid {side}×{side}", *arguments, cap=600)
        _ratios(
            self.run("with --memory-limit 1G", *arguments, "--memory-limit", "1G", cap=600), plain
        )


def _ratios(first: Measurement, second: Measurement) -> None:
    row(
        "ratio",
        "",
        "",
        "",
        f"{first.seconds / second.seconds:.2f}",
        f"{first.megabytes / second.megabytes:.2f}",
    )


def main() -> None:
    names = [
        "scaling",
        "dense",
        "connected",
        "cpsat",
        "threads",
        "memory",
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="+", choices=names)
    parser.add_argument("--data", type=Path, help="a folder of *.graph files, for `connected`")
    parser.add_argument("--quick", action="store_true", help="tiny inputs, to see that it runs")
    options = parser.parse_args()
    print(measure.machine())
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.scenarios:
            getattr(Scenarios(Path(scratch), options.data, options.quick), name)()


if __name__ == "__main__":
    main()
