"""Whole-process runs on structured graphs. Prints Markdown tables."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

import families
import measure
from measure import Measurement, row, table, write_edges

import cyclecut
from cyclecut.runtime import cluster, planning
from cyclecut.runtime.budget import Budget, format_bytes
from cyclecut.runtime.graph import Graph
from cyclecut.runtime.minimum import SPECS
from cyclecut.runtime.program import SECOND
from cyclecut.runtime.slicing import plan_slicings
from cyclecut.runtime.tables import Task

CAP = 60
RUN_HEADINGS = ("run", "size", "method", "width", "s", "MB")


class Scenarios:
    def __init__(self, scratch: Path, data: Path | None) -> None:
        self.scratch, self.data = scratch, data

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
        for rows, columns in ((8, 200), (4, 14_286)):
            small, large = (
                self.run(f"grid {rows}×{length}", "solve", self.file(families.grid(rows, length)))
                for length in (columns, 10 * columns)
            )
            row(
                "ratio",
                "",
                "",
                "",
                f"{large.seconds / small.seconds:.1f}",
                f"{large.megabytes / small.megabytes:.1f}",
            )

    def dense(self) -> None:
        table(*RUN_HEADINGS)
        for seed in (1, 2, 3):
            edges, optimum = families.cograph(1000, seed)
            self.run(
                f"cograph, 1,000 vertices, {len(edges):,} edges",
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
        self.run(
            "count, 200 vertices, 8 labels",
            "count",
            self.expression(200, 8),
            "--method",
            "cliquewidth",
        )

    def connected(self) -> None:
        table(*RUN_HEADINGS)
        graphs = {
            "grid 9×9": families.grid(9, 9),
            "cycle(20)[5]": families.blown_up(families.cycle(20), 5),
            "cograph, 300 vertices": families.cograph(300, 1)[0],
        }
        for name, edges in graphs.items():
            self.run(name, "solve", self.file(edges), "--connected")
        self.run(
            "expression, 60 vertices, 5 labels",
            "solve",
            self.expression(60, 5),
            "--connected",
            "--method",
            "cliquewidth",
        )
        for path in sorted(self.data.glob("*.graph")) if self.data else ():
            graph = cyclecut.read(path)
            if graph.size <= 200 and cyclecut.decompose(graph).width <= 8:
                self.run(path.stem, "solve", path, "--connected")

    def cpsat(self) -> None:
        """Connected solutions of ever larger grids, until CP-SAT gives up."""
        table("grid", "size", "s", "CP-SAT s", "ratio")
        for side in range(4, 12):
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

    def threads(self) -> None:
        """A graph whose time goes into join nodes."""
        table(*RUN_HEADINGS)
        path = self.file(families.partial_k_tree(120, 14, 0.3, seed=1))
        one, two = (
            self.run(
                f"--threads {n}",
                "solve",
                path,
                "--no-reduce",
                "--method",
                "treewidth",
                "--threads",
                n,
            )
            for n in (1, 2)
        )
        row("ratio", "", "", "", f"{one.seconds / two.seconds:.2f}", "")

    def memory(self) -> None:
        table(*RUN_HEADINGS)
        arguments = "solve", self.file(families.grid(15, 15)), "--no-reduce"
        plain = self.run("grid 15×15", *arguments, optimum=66, cap=600)
        sliced = self.run(
            "with --memory-limit 1G", *arguments, "--memory-limit", "1G", optimum=66, cap=600
        )
        row(
            f"ratio, in {sliced.answer['slices']} slices",
            "",
            "",
            "",
            f"{sliced.seconds / plain.seconds:.1f}",
            "",
        )

    def workers(self) -> None:
        from distributed import LocalCluster

        table(*RUN_HEADINGS)
        arguments = "solve", self.file(families.grid(13, 16)), "--no-reduce", "--scheduler"
        runs = []
        for count in (1, 2):
            with LocalCluster(
                n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
            ) as local:
                runs.append(
                    self.run(
                        f"grid 13×16, workers: {count}",
                        *arguments,
                        local.scheduler_address,
                        cap=600,
                    )
                )
        row("ratio", "", "", "", f"{runs[0].seconds / runs[1].seconds:.2f}", "")

    def predictions(self) -> None:
        """Nothing runs here: these are the planner's figures for the 20×20 grid."""
        graph = Graph.from_edges(range(400), families.grid(20, 20))
        program, _ = planning.plan(SPECS, graph, planning.Request("treewidth"), Budget())
        plans = plan_slicings(Task.of(program, graph, "auto"), cluster.MOST_SLICED)
        table("workers", "slices", "work, core hours", "overhead", "hours", "memory a worker")
        for count in (1, 16, 256, 4096):
            plan = cluster.choose_slicing(plans, count, float("inf"))
            hours = plan.work / SECOND / 3600
            facts = (
                f"{hours:.3g}",
                f"{plan.work / program.work:.1f}",
                f"{plan.makespan(count) / SECOND / 3600:.2g}",
                format_bytes(plan.peak_bytes),
            )
            row(f"{count:,}", f"{2 ** len(plan.vertices):,}", *facts)


def main() -> None:
    names = [
        "scaling",
        "dense",
        "connected",
        "cpsat",
        "threads",
        "memory",
        "workers",
        "predictions",
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="+", choices=names)
    parser.add_argument("--data", type=Path, help="a folder of *.graph files, for `connected`")
    options = parser.parse_args()
    print(measure.machine())
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.scenarios:
            getattr(Scenarios(Path(scratch), options.data), name)()


if __name__ == "__main__":
    main()
