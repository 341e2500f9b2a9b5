"""Specs that never cancel: beside tables and a program by hand."""

from __future__ import annotations

import argparse
import subprocess
import tempfile
from pathlib import Path

import families
import measure
from measure import HERE, Measurement, median, require_agreement, row, table, write_edges

import cyclecut

BY_HAND = HERE.resolve().parent / "tests" / "released" / "21a8f9e"
#: The rows of a grid on which the tables take a moment.
ROWS = {
    **{"dominating_set": 14, "total_domination": 11, "roman_domination": 12, "independent_set": 22},
    **{"odd_cycle_transversal": 14, "max_cut": 20, "perfect_matching": 20},
}


def shipped(_: Path, options: argparse.Namespace) -> None:
    """Tables alone, on the same decomposition and with the kernels compiled."""
    table("problem", "grid", "by its rule, s", "tables by hand, s", "speed-up")
    for name, rows in [("dominating_set", 3)] if options.quick else ROWS.items():
        shape = rows, max(rows, 20)
        graph, times = families.grid(*shape), ([], [])
        settings = {"td": cyclecut.decompose(graph, spec=name), "reduce": False, "threads": 1}
        for _ in range(4):
            for spec, own in zip((name, BY_HAND / f"{name}.py"), times, strict=True):
                own.append(
                    cyclecut.solve(graph, spec=spec, **settings).statistics["seconds"]["tables"]
                )
        ours, theirs = map(min, times)
        row(name, "{}×{}".format(*shape), f"{ours:.3f}", f"{theirs:.3f}", f"{theirs / ours:.1f}")


def dominate(path: Path, threads: int = 1) -> Measurement:
    return measure.cyclecut("solve", path, "--spec", "dominating_set", "--threads", threads, cap=10)


def grid(folder: Path, options: argparse.Namespace) -> None:
    shape, program = (4, 4) if options.quick else (16, 24), folder / "by_hand"
    subprocess.run(["cc", "-O3", HERE / "grid_by_hand.c", "-o", program], check=True)
    path = write_edges(folder / "grid.edges", families.shuffled(families.grid(*shape)))
    turns = [
        (measure.measure([program, *shape], 60), dominate(path), dominate(path, 2))
        for _ in range(1 if options.quick else 5)
    ]
    runs = [median([*side]) for side in zip(*turns, strict=True)]
    require_agreement("the grid", runs[1], runs[0].answer["size"])
    table("program", "size", "s", "MB", "over the one by hand")
    for name, run in zip(("by hand", "cyclecut", "cyclecut, 2 threads"), runs, strict=True):
        row(
            name,
            run.answer["size"],
            run.time,
            f"{run.megabytes:.0f}",
            f"{run.seconds / runs[0].seconds:.2f}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rival", choices=["shipped", "grid"])
    parser.add_argument("--quick", action="store_true", help="tiny inputs")
    options = parser.parse_args()
    print(measure.machine())
    with tempfile.TemporaryDirectory() as scratch:
        {"shipped": shipped, "grid": grid}[options.rival](Path(scratch), options)


if __name__ == "__main__":
    main()
