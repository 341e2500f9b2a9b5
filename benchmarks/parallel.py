"""Two threads against one, two Dask workers against one, and a prediction for many more."""

from __future__ import annotations

import argparse
import heapq
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from statistics import median
from unittest.mock import patch

import families
import measure
from measure import row, table, write_edges
from tables import Runs, saved

import cyclecut
from cyclecut.runtime.forest.frontier import Frontier

Setting = AbstractContextManager[tuple[object, ...]]

CAP = 600
#: Runs on one and on two alternate so often, since a machine's speed drifts.
TURNS = 3
#: What Dask's scheduler spends on one task, during which it can start no other.
DISPATCH_SECONDS = 0.006


def branching_runs(folder: Path, quick: bool) -> Runs:
    graphs = {
        f"{count} random tours of {size} vertices": families.tours(
            size // (1 + 3 * quick), 1, count
        )
        for count, size in ((3, 124), (4, 108), (6, 90), (4, 116))
    }
    graphs["40 components, each 4 tours of 76"] = [
        (f"{seed}.{u}", f"{seed}.{v}")
        for seed in range(40)
        for u, v in families.tours(8 if quick else 76, seed, count=4)
    ]
    return {
        name: ("solve", write_edges(folder / str(number), edges), "--seed", 1)
        for number, (name, edges) in enumerate(graphs.items())
    }


def compare(unit: str, runs: Runs, on: Callable[[int], Setting], quick: bool) -> None:
    table("graph", f"1 {unit}, s", f"2 {unit}s, s", "ratio", "least", "greatest")
    for name, arguments in list(runs.items())[-1 if quick else 0 :]:
        seconds, answers = defaultdict(list), []
        for count in (1, 2) * (1 if quick else TURNS):
            with on(count) as options:
                run = measure.cyclecut(*arguments, *options, cap=CAP)
            seconds[count].append(run.seconds)
            answers.append(run.answer.get("counts") or (run.solved and run.answer["vertices"]))
        if not answers[0] or any(answer != answers[0] for answer in answers):
            raise SystemExit(f"{name}: the runs did not all end with the same answer")
        ratios = [one / two for one, two in zip(seconds[1], seconds[2], strict=True)]
        times = (f"{median(seconds[count]):.1f}" for count in (1, 2))
        row(name, *times, *(f"{pick(ratios):.2f}" for pick in (median, min, max)))


def threads(folder: Path, quick: bool) -> None:
    compare("thread", branching_runs(folder, quick), lambda n: nullcontext(("--threads", n)), quick)


@contextmanager
def local_cluster(count: int) -> Iterator[tuple[object, ...]]:
    from distributed import LocalCluster

    local = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=count, **local) as cluster:
        yield "--scheduler", cluster.scheduler_address


def workers(folder: Path, quick: bool) -> None:
    runs = branching_runs(folder, quick)
    runs["count by tables"] = (
        "count",
        *saved(folder / "count", families.tours(30 if quick else 76, seed=1)),
    )
    compare("worker", runs, local_cluster, quick)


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
        cyclecut.solve(families.tours(50 if quick else 128, seed=1, count=4), seed=1, threads=1)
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
