"""Tables alone, on one thread, on saved decompositions."""

from __future__ import annotations

import argparse
import random
import tempfile
from pathlib import Path

import families
import measure
from measure import row, table, write_edges

import cyclecut

CAP, ROUNDS = 120, 3
ALONE = "--no-reduce", "--seed", 1
Runs = dict[str, tuple[object, ...]]


def saved(path: Path, edges: families.Edges) -> tuple[object, ...]:
    graph = cyclecut.read(write_edges(path, families.shuffled(edges)))
    cyclecut.write(td := path.with_suffix(".td"), graph, cyclecut.decompose(graph))
    return path, "--td", td


def on_trees(folder: Path, less: int) -> Runs:
    fan = saved(path := folder / "weighted", families.fan_of_bags(12 - less, 10, seed=1))
    draw = random.Random(1)
    weights = [(name, draw.randint(10, 75)) for name in cyclecut.read(path).names]
    unions = saved(folder / "unions", families.fan_of_bags(13 - less, 10, seed=1))
    expander = saved(folder / "expander", families.tours(76 - 7 * less, seed=1))
    strip = saved(folder / "strip", families.grid(10 - less, 10))
    return {
        "grid": ("solve", *saved(folder / "grid", families.grid(14 - less, 18)), *ALONE),
        "many unions": ("solve", *unions, *ALONE),
        "with weights": ("solve", *fan, "--weights", write_edges(folder / "w", weights), *ALONE),
        "count": ("count", *expander),
        "connected": ("solve", *strip, "--connected", *ALONE),
    }


def on_expressions(folder: Path, less: int) -> Runs:
    cyclecut.write(wide := folder / "wide.cwx", families.bushy_expression(200, 8 - less, seed=1))
    cyclecut.write(low := folder / "low.cwx", families.bushy_expression(60, 5 - less, seed=1))
    method = "--method", "cliquewidth"
    return {
        "count": ("count", wide, *method),
        "connected": ("solve", low, "--connected", "--seed", 1, *method),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="tiny inputs")
    quick = parser.parse_args().quick
    print(measure.machine())
    with tempfile.TemporaryDirectory() as scratch:
        for runs in on_trees(Path(scratch), 7 * quick), on_expressions(Path(scratch), 3 * quick):
            table("run", "s", "MB")
            for name, arguments in runs.items():
                turns = range(1 if quick else ROUNDS)
                run = measure.median(
                    [measure.cyclecut(*arguments, "--threads", 1, cap=CAP) for _ in turns]
                )
                row(name, run.time, f"{run.megabytes:.0f}")


if __name__ == "__main__":
    main()
