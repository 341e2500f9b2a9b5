"""Limits and signals hold in every command, since no loop goes on long without a look."""

import gc
import os
import select
import signal
import subprocess
import sys
import threading
import time
from itertools import pairwise

import networkx as nx
import pytest
from strategies import BY_HAND, EXAMPLES, edge_text, grid

import cyclecut
from cyclecut.runtime._native import lib
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest.counting import ByPartitions
from cyclecut.runtime.solvers import counting
from cyclecut.runtime.specs.residues import interpolated

LEAVES = 30_000
#: Work between two looks may be linear in the graph. A loop that is quadratic at a hub is
#: hundreds of times the yardstick.
MOST_YARDSTICKS = 12


def with_hubs(kind):
    """A wide part beside a star, a narrow graph with two hubs, and one hub on many cycles."""
    if kind == "star":
        return nx.disjoint_union(nx.complete_graph(28), nx.star_graph(LEAVES))
    return (
        nx.complete_bipartite_graph(2, LEAVES // 2)
        if kind == "twins"
        else nx.wheel_graph(LEAVES // 2)
    )


@pytest.fixture(scope="module", params=["star", "twins", "wheel"])
def hubs(request, tmp_path_factory):
    """A file, and as a yardstick the processor time that NetworkX needs to read it."""
    path = tmp_path_factory.mktemp("hubs") / f"{request.param}.edges"
    path.write_text(edge_text(with_hubs(request.param)))
    started = time.process_time()
    for _ in range(3):
        nx.read_edgelist(path)
    return path, (time.process_time() - started) / 3


@pytest.fixture
def stretches(monkeypatch):
    """It gives the processor time between successive looks at a budget, from Python or from C."""
    looks, flags, waiting, over = [], [], [], threading.Event()
    make, check, abandonable = Budget.__init__, Budget.check, Budget.abandonable

    def made(self, *arguments, **options):
        make(self, *arguments, **options)
        flags.append(self._stop)

    def checked(self):
        looks.append(time.process_time())
        check(self)

    def left_behind(self, *arguments, **options):
        """A limit never waits for such work."""
        waiting.append(len(looks))
        looks.append(time.process_time())
        try:
            return abandonable(self, *arguments, **options)
        finally:
            skipped.append((looks[waiting.pop()], time.process_time()))
            looks.append(skipped[-1][1])

    def probe():
        while not over.wait(0.002):
            if not all([lib.cc_probe(flag) for flag in flags]):  # noqa: C419
                looks.append(time.process_time())

    def measured():
        times = sorted([*looks, time.process_time()])
        return [b - a for a, b in pairwise(times) if not any(x <= a and b <= y for x, y in skipped)]

    skipped = []
    for name, method in ("__init__", made), ("check", checked), ("abandonable", left_behind):
        monkeypatch.setattr(Budget, name, method)
    (prober := threading.Thread(target=probe)).start()
    gc.disable()  # It would walk all that earlier tests have left.
    yield measured
    gc.enable()
    over.set()
    prober.join()


COMMANDS = [
    "solve",
    "solve --connected",
    "solve --no-reduce",
    "solve --method cliquewidth",
    "solve --all",
    "solve --roles",
    "solve --sample 2",
    "count",
    "count --exact",
    "count --optimal",
    "solve --spec independent_set.py",
    "solve --spec dominating_set_by_labels.py",
    "solve --spec max_cut.py",
    "solve --spec connected_vertex_cover.py",
    "solve --spec dominating_set.py --sample 2",
    "count --spec dominating_set.py",
    "count --spec dominating_set.py --total",
    "count --spec dominating_set.py --optimal",
    "decompose -o out.td",
    "decompose -o out.cwx",
]


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_no_loop_forgets_the_budget_at_a_hub(cli, hubs, command, request, tmp_path, monkeypatch):
    path, yardstick = hubs
    monkeypatch.chdir(tmp_path)
    name, *options = (EXAMPLES / word if word.endswith(".py") else word for word in command.split())
    cli(name, EXAMPLES / "petersen.edges", *options)  # Imports and kernels are then there.
    stretches = request.getfixturevalue("stretches")
    limits = ["--time-limit", 25 * yardstick, "--threads", 1] * (name != "decompose")
    assert cli(name, path, *options, *limits).status in (0, 1, 2, 3)
    assert max(stretches()) < MOST_YARDSTICKS * yardstick


def test_a_loop_that_never_looks_is_found(stretches):
    Budget().check()
    end = time.process_time() + 0.1
    while time.process_time() < end:
        pass
    assert max(stretches()) > 0.05


def test_interpolation_can_be_interrupted():
    (budget := Budget()).interrupt("enough")
    with pytest.raises(cyclecut.LimitError, match="enough"):
        interpolated([1, 2, 3], 7, budget)


def test_samples_come_in_batches_and_a_limit_keeps_those_so_far(cli, save, monkeypatch):
    batches, draw = [], ByPartitions.samples

    def recorded(self, count, seed):
        batches.append(count)
        if len(batches) == 4:
            self.run.budget.interrupt("enough")
        return draw(self, count, seed)

    monkeypatch.setattr(counting, "BATCH_BYTES", 5000)
    monkeypatch.setattr(ByPartitions, "samples", recorded)
    outcome = cli("solve", save(edge_text(grid(4, 4))), "--sample", 10**12, "--json")
    assert (outcome.status, len(outcome.json["solutions"])) == (3, sum(batches[:3]))
    assert 1 < batches[0] < 20


@pytest.mark.parametrize("options", [["--each"], ["--sample", "100000000"]])
def test_sigterm_ends_a_run_whose_output_is_full(save, options):
    graphs = save("IheA@GUAo\n" * (200_000 if "--each" in options else 1), "petersen.g6")
    reading, writing = os.pipe()
    command = [sys.executable, "-m", "cyclecut", "solve", graphs, *options]
    with subprocess.Popen(command, stdout=writing) as process:
        while select.select([], [writing], [], 0.05)[1] and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGTERM)
        try:
            assert process.wait(60) == 3
        finally:
            process.kill()
            os.close(reading), os.close(writing)


def predicted_bytes(cli, *arguments):
    number, unit = (
        cli("solve", *arguments, "--verbose", "--no-reduce").err.split(" s and ")[1].split()[:2]
    )
    return float(number) * {"bytes": 1, "kB": 1e3, "MB": 1e6, "GB": 1e9}[unit]


@pytest.mark.parametrize("case", ["path", "weights"])
def test_the_predicted_memory_is_near_what_the_engine_takes(cli, save, monkeypatch, case):
    controls, make = [], Budget.control
    monkeypatch.setattr(
        Budget, "control", lambda *a, **k: controls.append(make(*a, **k)) or controls[-1]
    )
    if case == "path":
        arguments = save(edge_text(nx.path_graph(20_000))), "--spec", BY_HAND / "dominating_set.py"
    else:
        rows = "".join(f"{u} {v} {1 + 37 * u * v % 100}\n" for u, v in grid(4, 6).edges)
        arguments = (
            save(rows),
            "--spec",
            EXAMPLES.parent / "tests/codegen/salesman.py",
            "--edge-weights",
            3,
        )
    predicted = predicted_bytes(cli, *arguments)
    assert 0.2 < predicted / max(control.peak_memory for control in controls) < 5
