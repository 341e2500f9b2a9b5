"""Problems that are stated by a rule, beside HiGHS on their usual programmes. One thread each."""

from __future__ import annotations

import argparse
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import families
import measure
import networkx
from measure import HERE, Measurement, row, table, write_edges

SPECS = {
    "dominating_set": "dominating_set",
    "vertex_cover": "vertex_cover",
    "two_domination": HERE.resolve().parent / "examples" / "two_domination.py",
    "max_cut": "max_cut",
    "odd_cycle_transversal": "odd_cycle_transversal",
}


def generated(folder: Path) -> list[Path]:
    graphs = {
        "grid": families.grid(60, 60),
        "cubic": networkx.random_regular_graph(3, 5000, seed=1).edges,
        "geometric": networkx.random_geometric_graph(5000, 0.025, seed=1).edges,
        "random": networkx.gnm_random_graph(1000, 5000, seed=1).edges,
    }
    return [write_edges(folder / name, edges) for name, edges in graphs.items()]


def cell(run: Measurement) -> str:
    answer = run.answer
    if answer.get("weight") is None:
        return "-"
    if answer["status"] == "optimal":
        return f"{answer['weight']} in {run.seconds:.1f} s"
    return f"{answer['weight']} ({answer.get('upper_bound') or answer['lower_bound']})"


def rank(run: Measurement, problem: str) -> tuple[float, bool]:
    """Lower is better."""
    weight = run.answer.get("weight")
    cost = float("inf") if weight is None else -weight if problem == "max_cut" else weight
    return cost, run.answer.get("status") != "optimal"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", type=Path, help="edge lists")
    parser.add_argument("--generated", action="store_true", help="four more graphs")
    parser.add_argument("--problems", nargs="*", choices=SPECS, default=list(SPECS))
    parser.add_argument("--alone", action="store_true", help="without the peer")
    parser.add_argument("--cap", type=float, default=10, help="seconds for each run")
    parser.add_argument("--jobs", type=int, default=1, help="runs side by side")
    parser.add_argument("--quick", action="store_true", help="tiny inputs, to see that it runs")
    options = parser.parse_args()
    print(measure.machine())

    def both(problem: str, path: Path) -> tuple[Measurement, Measurement]:
        settings = "--spec", SPECS[problem], "--threads", 1, "--seed", 1
        ours = measure.cyclecut("solve", path, *settings, cap=options.cap)
        command = [sys.executable, HERE / "programmes.py", problem, path, options.cap]
        return ours, ours if options.alone else measure.measure(command, options.cap, 5)

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        paths = options.graphs + (
            generated(Path(scratch)) if options.generated and not options.quick else []
        )
        pairs = [(problem, path) for problem in options.problems for path in paths]
        table("problem", "graph", "cyclecut", "HiGHS")
        proofs, outcomes = [0, 0], [0, 0, 0]
        for (problem, path), runs in zip(
            pairs, pool.map(lambda pair: both(*pair), pairs), strict=True
        ):
            row(problem, path.name.split(".")[0], *map(cell, runs))
            ours, theirs = (rank(run, problem) for run in runs)
            if (not ours[1] and theirs[0] < ours[0]) or (not theirs[1] and ours[0] < theirs[0]):
                raise SystemExit("a proof is contradicted")
            proofs = [proofs[0] + (not ours[1]), proofs[1] + (not theirs[1])]
            outcomes[(ours >= theirs) + (ours > theirs)] += 1
        print(
            "\nproved: {} and {}; ahead on {}, level on {}, behind on {}".format(*proofs, *outcomes)
        )


if __name__ == "__main__":
    main()
