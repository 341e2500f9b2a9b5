"""Connected subgraphs and sizes, on one thread: Steiner trees, tours, bisections and counts."""

from __future__ import annotations

import argparse
import csv
import random
import tempfile
from pathlib import Path

import families
import measure
from measure import Measurement, median, row, table, write_edges

BISECTION = measure.HERE.parent / "examples" / "bisection.py"
CAP = 10


def solved(path: Path, *options: object, seeds: int = 5) -> Measurement:
    command = "solve", path, *options, "--threads", 1, "--seed"
    return median([measure.cyclecut(*command, seed, cap=CAP) for seed in range(1, seeds + 1)])


def steiner(folder: Path) -> None:
    """`known.tsv` has each optimum, and the seconds of a plain dynamic program, or a dash."""
    with (folder / "known.tsv").open() as stream:
        known = list(csv.DictReader(stream, delimiter="\t"))
    runs = [solved(folder / own["instance"], "--spec", "steiner_tree", seeds=1) for own in known]
    excess = [
        run.answer["weight"] / int(own["optimum"]) - 1 for run, own in zip(runs, known, strict=True)
    ]
    if any(over < 0 or (over and run.solved) for run, over in zip(runs, excess, strict=True)):
        raise SystemExit("an answer contradicts a known optimum")
    plain = [own["small_program_s"] for own in known]
    table("program", f"proved, of {len(known)}", "s in all, without start-up", "worst excess")
    seconds = sum(min(run.answer["seconds"], CAP) for run in runs)
    row("cyclecut", sum(run.solved for run in runs), f"{seconds:.1f}", f"{max(excess):.1%}")
    seconds = sum(CAP if own == "-" else float(own) for own in plain)
    row("the plain program", len(plain) - plain.count("-"), f"{seconds:.1f}", "-")


def grids(scratch: Path, is_quick: bool) -> None:
    draw, (rows, tour, halves) = random.Random(1), (2, 3, 4) if is_quick else (10, 20, 12)
    edges = families.shuffled(families.grid(rows, tour))
    path = write_edges(scratch / "tour", [(u, f"{v} {draw.randint(1, 100)}") for u, v in edges])
    runs = {
        f"travelling salesman, {rows}×{tour}": solved(
            path, "--spec", "travelling_salesman", "--edge-weights", 3
        )
    }
    path = write_edges(scratch / "halves", families.shuffled(families.grid(rows, halves)))
    runs[f"bisection, {rows}×{halves}"] = solved(
        path, "--spec", BISECTION, "--exactly", f"left={rows * halves // 2}"
    )
    table("grid", "optimum", "s", "MB")
    for name, run in runs.items():
        row(name, run.answer["weight"], run.time, f"{run.megabytes:.0f}")


def hamiltonian(scratch: Path, sides: list[int]) -> None:
    """Graphillion gets the edges row by row, which suits it best. cyclecut gets them shuffled."""
    table("Hamiltonian cycles", "s", "MB", "Graphillion: s", "MB", "ratio")
    for side in sides:
        edges = sorted(families.grid(side, side))
        in_order = write_edges(scratch / "rows", edges)
        command = (
            "count",
            write_edges(scratch / "grid", families.shuffled(edges)),
            "--total",
            "--threads",
            1,
        )
        ours = median(
            [measure.cyclecut(*command, "--spec", "travelling_salesman", cap=60) for _ in range(3)]
        )
        theirs = median([measure.peer("graphillion", in_order, 60) for _ in range(3)])
        if theirs.answer.get("count", ours.answer["count"]) != ours.answer["count"]:
            raise SystemExit(f"the counts differ on the {side}×{side} grid")
        cells = (f"{run.seconds:.2f} | {run.megabytes:.0f}" for run in (ours, theirs))
        row(f"{side}×{side}", *cells, f"{theirs.seconds / ours.seconds:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("steiner", nargs="?", type=Path, help="PACE 2018's files, with known.tsv")
    parser.add_argument("--quick", action="store_true", help="one tiny input, to see that it runs")
    options = parser.parse_args()
    print(measure.machine())
    with tempfile.TemporaryDirectory() as scratch:
        grids(Path(scratch), options.quick)
        hamiltonian(Path(scratch), [4] if options.quick else [10, 12, 14])
    if options.steiner and not options.quick:
        steiner(options.steiner)


if __name__ == "__main__":
    main()
