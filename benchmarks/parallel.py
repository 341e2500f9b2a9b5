"""Two threads against one, two Dask workers against one, and a prediction for many more."""

from __future__ import annotations

import argparse
import heapq
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from unittest.mock import patch

import families
import measure
from measure import Measurement, row, table, write_edges
from tables import Runs, saved

import cyclecut
from cyclecut.runtime.solvers.frontier import Frontier

CAP = 600
#: What the client and the scheduler spend on one piece, during which they can start no other.
DISPATCH_SECONDS = 0.002


def branching_runs(folder: Path, quick: bool) -> Runs:
    runs: Runs = {}
    for count, size in ((3, 124), (4, 108), (6, 90)):
        edges = families.tours(size // (1 + 3 * quick), seed=1, count=count)
        path = write_edges(folder / f"{count}", edges)
        runs[f"{count} random tours of {size} vertices"] = "solve", path, "--seed", 1
    return runs


def report(name: str, one: Measurement, two: Measurement) -> None:
    answers = [
        run.answer.get("counts") or (run.solved and run.answer["vertices"]) for run in (one, two)
    ]
    if answers[0] != answers[1] or not answers[0]:
        raise SystemExit(f"{name}: the runs did not both end with the same answer")
    row(name, f"{one.seconds:.1f}", f"{two.seconds:.1f}", f"{one.seconds / two.seconds:.2f}")


def threads(folder: Path, quick: bool) -> None:
    table("graph", "1 thread, s", "2 threads, s", "ratio")
    for name, arguments in branching_runs(folder, quick).items():
        report(name, *(measure.cyclecut(*arguments, "--threads", n, cap=CAP) for n in (1, 2)))


def workers(folder: Path, quick: bool) -> None:
    from distributed import LocalCluster

    runs = branching_runs(folder, quick)
    runs["count by tables"] = (
        "count",
        *saved(folder / "count", families.tours(30 if quick else 76, seed=1)),
    )
    local = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    results = defaultdict(list)
    for count in (1, 2):
        with LocalCluster(n_workers=count, **local) as cluster:
            for name, arguments in list(runs.items())[-1 if quick else 0 :]:
                results[name].append(
                    measure.cyclecut(*arguments, "--scheduler", cluster.scheduler_address, cap=CAP)
                )
    table("graph", "1 worker, s", "2 workers, s", "ratio")
    for name, pair in results.items():
        report(name, *pair)


def makespan(seconds: list[float], children: list[list[int]], root: int, count: int) -> float:
    """Hand each piece, once its parent is done, to the worker that is free first."""
    free, ready, clock = [0.0] * count, [(0.0, root)], 0.0
    while ready:
        since, piece = heapq.heappop(ready)
        clock = max(clock, since, heapq.heappop(free)) + DISPATCH_SECONDS
        heapq.heappush(free, done := clock + seconds[piece])
        for child in children[piece]:
            heapq.heappush(ready, (done, child))
    return max(free)


def predictions(_: Path, quick: bool) -> None:
    """Time the pieces of a run on one thread, and replay each of its searches on many workers."""
    seconds: list[float] = []
    children: list[list[int]] = []
    roots, parents, take = [], {}, Frontier.take

    def timed(self: Frontier, *arguments: object) -> object:
        piece, before, started = self.pieces[-1], len(self.pieces) - 1, time.process_time()
        outcome = take(self, *arguments)
        (children[parents.pop(piece.subtree)] if piece.subtree in parents else roots).append(
            len(seconds)
        )
        parents.update({child.subtree: len(seconds) for child in self.pieces[before:]})
        seconds.append(time.process_time() - started)
        children.append([])
        return outcome

    started = time.process_time()
    with patch.object(Frontier, "take", timed):
        cyclecut.solve(families.tours(50 if quick else 108, seed=1, count=4), seed=1, threads=1)
    whole = time.process_time() - started
    print(f"\n{len(seconds):,} pieces took {sum(seconds):.0f} s of a run of {whole:.0f} s.")
    table("workers", "branching, s", "its speed-up", "that of the whole run")
    for count in (16, 256, 4096):
        span = sum(makespan(seconds, children, root, count) for root in roots) or whole
        serial = whole - sum(seconds)
        row(
            f"{count:,}",
            f"{span:.1f}",
            f"{sum(seconds) / span:.0f}",
            f"{whole / max(span, serial):.0f}",
        )


def main() -> None:
    parts = {part.__name__: part for part in (threads, workers, predictions)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=list(parts))
    parser.add_argument("--quick", action="store_true", help="tiny inputs, to see that it runs")
    options = parser.parse_args()
    print(measure.machine())
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.parts:
            parts[name](Path(scratch), options.quick)


if __name__ == "__main__":
    main()
