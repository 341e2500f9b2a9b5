"""Slow code of the user's, and a system that has no threads or no memory to spare."""

import json
import shlex
import subprocess
import sys
import threading
from dataclasses import replace
from functools import partial

import networkx as nx
import pytest
from branching import IN_PIECES, TRAVELLING, islands, tune
from strategies import BY_HAND, EXAMPLES, edge_text

import cyclecut
from cyclecut.runtime.base import threads
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.workers.pool import Workers

DOMINATING = BY_HAND / "dominating_set.py"
HARD = nx.random_regular_graph(8, 150, seed=0)
ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")


@pytest.fixture
def stall():
    """A function that does not return while the test lasts."""
    over = threading.Event()
    yield lambda *_: over.wait()
    over.set()


def test_a_slow_means_leaves_the_solution_unconfirmed(stall):
    quick = cyclecut.load_spec(DOMINATING)
    slow = replace(quick, means=lambda g, s: stall() if len(g) > 9 else quick.means(g, s))
    cyclecut.solve([(1, 2)], spec=slow)  # The kernels are compiled.
    result = cyclecut.solve(nx.petersen_graph(), spec=slow, time_limit=1)
    assert (result.status, result.size) == ("feasible", 3)
    assert "`means` has not answered" in result.limit
    always = replace(quick, means=stall)
    assert cyclecut.solve([(1, 2)], spec=always, time_limit=0.1).status == "unknown"
    with pytest.raises(cyclecut.LimitError):
        cyclecut.count([(1, 2)], spec=always, time_limit=0.1)


def test_a_slow_progress_callback_does_not_hold_up_the_limit(stall):
    result = cyclecut.solve(HARD, progress=stall, time_limit=0.1)
    assert (result.status, result.limit) == ("feasible", "the time limit was reached")


@pytest.mark.parametrize("where", ["spin()", "SPEC = replace(SPEC, means=slow)"])
def test_sigterm_ends_a_spec_that_spins(save, where):
    spinning = f"""
import sys
from dataclasses import replace
def spin():
    print("spinning", file=sys.stderr, flush=True)
    while True: pass
def slow(graph, taken):
    return spin() if len(graph) > 9 else nx.is_dominating_set(graph, taken)
{where}
"""
    spec = save(DOMINATING.read_text() + spinning, "spin.py")
    command = [sys.executable, "-m", "cyclecut", "solve", EXAMPLES / "petersen.edges", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, "--spec", spec], **pipes) as process:
        assert process.stderr.readline() == b"spinning\n"
        process.terminate()
        answer = json.loads(process.communicate(timeout=30)[0])
    assert (process.returncode, answer["size"]) == (3, None if where == "spin()" else 3)


@pytest.mark.parametrize("granted", [0, 1, 2])
@pytest.mark.parametrize("tuning", [IN_PIECES, TRAVELLING], ids=["subtrees", "components"])
def test_refused_threads_change_nothing(monkeypatch, tuning, granted):
    tune(monkeypatch, tuning)
    graph, weight = islands()
    solve = partial(cyclecut.solve, graph, weight=weight, seed=0)
    usual, started, refused, start = solve(threads=1), [], [], threading.Thread.start

    def stingy(thread):
        if sum(other.is_alive() for other in started) >= granted:
            refused.append(thread)
            raise RuntimeError("can't start new thread")
        started.append(thread)
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", stingy)
    assert solve(threads=4).vertices == usual.vertices
    assert refused
    assert cyclecut.solve(HARD, time_limit=0.05).status == "feasible"


def test_a_thread_that_dies_without_a_word_is_noticed(monkeypatch):
    monkeypatch.setattr(threads.Background, "_call", lambda _: None)
    with pytest.raises(MemoryError):
        Budget().abandonable(list)


def limited(limits, *arguments):
    command = shlex.join(
        [sys.executable, "-m", "cyclecut", "solve", "--json", *map(str, arguments)]
    )
    done = subprocess.run(
        ["bash", "-c", f"ulimit {limits}; {command}"], capture_output=True, timeout=60
    )
    assert b"Traceback" not in done.stderr
    return done.returncode, json.loads(done.stdout)


@ON_LINUX
def test_huge_stacks_do_not_use_up_the_address_space(save):
    path = save(edge_text(HARD))
    status, answer = limited("-s 1048576 -v 3000000", path, "--threads", 4, "--time-limit", 1.5)
    assert (status, answer["status"]) == (3, "feasible")


@ON_LINUX
def test_running_out_of_memory_while_reading_ends_the_run(save):
    size = bytes((3_000_000 >> 6 * place & 63) + 63 for place in reversed(range(6)))
    assert limited("-v 500000", save(b":~~" + size + b"\n")) == (3, {"error": "out of memory"})


def test_too_many_edges_are_refused_before_they_are_read(save, monkeypatch):
    monkeypatch.setattr(sizes, "MAX_EDGES", 1000)
    assert cyclecut.read(save("# a comment\n\n1 2\n" * 1000)).size == 2
    with pytest.raises(cyclecut.InputError, match="there are more than the limit of 1,000 edges"):
        cyclecut.read(save("1 2\n2 3\n" * 600))


def test_a_workers_budget_keeps_the_memory_limit():
    workers = Workers(Budget(memory_limit=1 << 30, threads=2))
    share = workers.submit(lambda budget: budget).result()
    assert share.control().memory_limit == share.free_memory() < share.memory / 4 == 1 << 28
