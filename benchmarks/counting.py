"""Exact counts on one thread, beside the model counter Ganak where clauses can say the same."""

from __future__ import annotations

import argparse
import tempfile
from decimal import Decimal
from pathlib import Path

import families
import measure
from measure import median, row, table, write_edges

DOMINATING = "--spec", "dominating_set"
QUESTIONS = {
    "dominating sets": (*DOMINATING, "--total"),
    "dominating sets by size": (*DOMINATING, "--exact"),
    "least dominating sets": (*DOMINATING, "--optimal"),
    "feedback vertex sets": ("--total",),
    "least feedback vertex sets": ("--optimal",),
}
GRID_SIDES = [8, 10, 14], [11], [14], [10], [12]


def show(question: str, name: str, path: Path, options: argparse.Namespace) -> None:
    command = "count", path, *QUESTIONS[question], "--threads", 1
    ours = median([measure.cyclecut(*command, cap=60) for _ in range(1 if options.quick else 3)])
    count, peer = ours.answer.get("count") or sum(ours.answer["counts"]), "-"
    if question == "dominating sets":
        theirs = measure.peer("ganak", path, 60)
        if theirs.answer.get("count", count) != count:
            raise SystemExit(f"{name}: cyclecut counts {count}, and Ganak {theirs.answer['count']}")
        peer = theirs.time
    row(
        question,
        name,
        f"{Decimal(count):.8g}",
        f"{ours.seconds:.2f}",
        f"{ours.megabytes:.0f}",
        peer,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", type=Path, help="narrow ones, as edge lists")
    parser.add_argument("--quick", action="store_true", help="one tiny input, to see that it runs")
    options = parser.parse_args()
    print(measure.machine())
    table("count of", "graph", "count", "s", "MB", "Ganak: s")
    with tempfile.TemporaryDirectory() as scratch:
        for question, sides in zip(QUESTIONS, [[3]] if options.quick else GRID_SIDES, strict=False):
            for side in sides:
                edges = families.shuffled(families.grid(side, side))
                show(
                    question,
                    f"grid {side}×{side}",
                    write_edges(Path(scratch, "grid"), edges),
                    options,
                )
    for path in options.graphs:
        for question in "dominating sets", "least feedback vertex sets":
            show(question, path.name.split(".")[0], path, options)


if __name__ == "__main__":
    main()
