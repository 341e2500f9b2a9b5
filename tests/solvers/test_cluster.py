"""Real Dask schedulers and worker processes on 127.0.0.1, and the ways in which they fail."""

import asyncio
import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import networkx as nx
import oracles
import pytest
from branching import IN_PIECES, TRAVELLING, islands, tune
from distributed import Client, LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import edge_text, graphs, grid
from test_slicing import METHODS, assert_right
from witnesses import example

import cyclecut
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest import frontier
from cyclecut.runtime.tables.partitions.driver import PartitionRun
from cyclecut.runtime.workers import sliced
from cyclecut.runtime.workers.cluster import client as cluster_client
from cyclecut.spec import from_rule

#: No run here gets through its branching.
HOPELESS = nx.random_regular_graph(8, 150, seed=0)
#: How long after a limit the answer may come.
GRACE = 5


@contextmanager
def local_cluster(workers, threads=1, **options):
    local = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    options |= {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": local}
    with (
        LocalCluster(n_workers=workers, threads_per_worker=threads, **options) as cluster,
        Client(cluster, set_as_default=False) as connected,
    ):
        yield connected


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as connected:
        yield connected


def running(client):
    """The processes of the workers that are busy."""

    def busy(dask_worker):
        return dask_worker.state.executing_count and os.getpid()

    return [pid for pid in client.run(busy, on_error="ignore").values() if pid]


def executed(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def wait_until(condition):
    for _ in range(3000):
        if found := condition():
            return found
        time.sleep(0.01)
    raise AssertionError("the condition never held")


def in_background(function, *arguments, **options):
    return ThreadPoolExecutor(1).submit(function, *arguments, **options)


def command(save, graph, address, *options):
    arguments = ["solve", save(edge_text(graph)), "--json", "--scheduler", address, *options]
    return subprocess.Popen([sys.executable, "-m", "cyclecut", *arguments], stdout=subprocess.PIPE)


def assert_best_so_far(process, status):
    answer = json.loads(process.communicate(timeout=GRACE)[0])
    assert (process.returncode, answer["status"]) == (status, "feasible")
    assert oracles.is_solution(HOPELESS, list(map(int, answer["vertices"])))
    return answer


@settings(max_examples=settings.default.max_examples // 5)
@given(graphs(max_size=8), st.data(), METHODS)
def test_clustered_runs_agree_with_brute_force(client, graph, data, method):
    with pytest.MonkeyPatch.context() as patch:
        tune(patch, {"trivial_work": 0})
        patch.setattr(sliced, "run_here", None)
        assert_right(graph, data, method, client=client)


@pytest.mark.parametrize("name", ["dominating_set", "max_cut"])
def test_dense_tables_run_on_the_workers(client, name, monkeypatch):
    graph, spec = nx.disjoint_union(grid(5, 9), grid(6, 6)), example(name)
    expected = cyclecut.solve(graph, spec=spec, take=[3]).weight
    tune(monkeypatch, {"trivial_work": 0, "easy_work": -1, "travel_effort": 0})
    monkeypatch.setattr(sliced, "run_here", None)
    result = cyclecut.solve(graph, spec=spec, take=[3], client=client)
    assert (result.status, result.weight, result.error_bound) == ("optimal", expected, 0)


def test_components_with_an_acyclic_subgraph_travel(client, monkeypatch):
    graph = nx.disjoint_union_all([grid(5, 9), grid(6, 6), grid(5, 7)])
    spec, size = (
        from_rule("forest", {"kept": 0, "taken": 1}, acyclic=["kept"]),
        cyclecut.solve(graph).size,
    )
    tune(
        monkeypatch,
        {
            "trivial_work": 0,
            "easy_work": -1,
            "root_work": 0,
            "probe_share": 1e6,
            "parallel_from": 0,
        },
    )
    monkeypatch.setattr(PartitionRun, "ask", None)
    result = cyclecut.solve(graph, spec=spec, client=client)
    assert (result.status, result.size) == ("optimal", size)


def test_the_command_line_uses_every_worker(cli, save, client):
    outcome = cli(
        "solve",
        save(edge_text(grid(9, 9))),
        "--no-reduce",
        "--json",
        "--scheduler",
        client.scheduler.address,
    )
    assert outcome.json["size"] == 22
    assert outcome.json["slices"] >= 2


def test_a_time_limit_cancels_the_tasks(client):
    graph = grid(13, 200)
    result = cyclecut.solve(graph, reduce=False, client=client, time_limit=3)
    assert result.status == "feasible"
    assert oracles.is_solution(graph, result.vertices)
    assert wait_until(lambda: not running(client))


def test_a_piece_cancelled_while_it_is_fetched_leaves_the_client_usable(client, monkeypatch):
    monkeypatch.setattr(client, "_gather_semaphore", gate := asyncio.Semaphore(0))
    cluster = cluster_client.Cluster(client, Budget(threads=1))
    cluster.submit(bool)
    wait_until(lambda: client._gather_future)
    cluster.close()
    client.loop.add_callback(gate.release)
    assert client.submit(abs, -7).result(GRACE) == 7


def test_a_worker_with_another_version_is_refused(client, monkeypatch):
    monkeypatch.setattr(cyclecut, "__version__", "99")
    with pytest.raises(cyclecut.ClusterError, match="this client has cyclecut 99"):
        cyclecut.solve(grid(9, 9), reduce=False, client=client)


@pytest.mark.parametrize("connected", [False, True])
def test_subtrees_on_a_cluster_give_the_answer_of_one_thread(client, connected, monkeypatch):
    tune(monkeypatch, IN_PIECES)
    graph = nx.disjoint_union_all(
        [nx.random_regular_graph(5, 26 - 8 * connected, seed=1)] * (2 - connected)
    )
    weight = {v: 20 + v * 7919 % 13 for v in graph}
    solve = partial(cyclecut.solve, graph, weight=weight, connected=connected, seed=0)
    here, sizes, absorb = solve(threads=1), [], frontier._Lookahead._absorb
    monkeypatch.setattr(
        frontier._Lookahead, "_absorb", lambda *a: sizes.append(len(a[2])) or absorb(*a)
    )
    before, there = executed(client), solve(client=client)
    assert (there.status, there.vertices) == ("optimal", here.vertices)
    assert executed(client) > before + 10
    assert max(sizes) > 1  # Some task did several pieces.


@pytest.mark.parametrize("connected", [False, True])
def test_components_on_a_cluster_give_the_answer_of_one_thread(client, connected, monkeypatch):
    tune(monkeypatch, TRAVELLING)
    graph, weight = islands(connected)
    solve = partial(cyclecut.solve, graph, weight=weight, connected=connected, seed=0)
    before, there = executed(client), solve(client=client)
    assert replace(there, seconds=0) == replace(solve(threads=1), seconds=0)
    assert executed(client) > before + 3


def test_a_cancelled_task_stops_and_leaves_the_others_running(client):
    def endless(budget):
        while True:
            time.sleep(0.01)
            budget.check()

    client.wait_for_workers(2)
    cluster = cluster_client.Cluster(client, Budget(threads=1))
    first, second = cluster.submit(endless), cluster.submit(endless)
    wait_until(lambda: len(running(client)) == 2)
    first.cancel()
    wait_until(lambda: len(running(client)) == 1)
    assert cluster.submit(lambda _: 7).result(GRACE) == 7
    assert not second.done()
    cluster.close()
    wait_until(lambda: not running(client))


@pytest.mark.parametrize("task", ["count", "solve"])
def test_killing_a_worker_changes_nothing(client, task):
    client.wait_for_workers(2)
    call = {
        "count": partial(cyclecut.count, grid(11, 22)),
        "solve": lambda **on: (
            cyclecut.solve(nx.gnm_random_graph(110, 660, seed=1), seed=0, **on).vertices
        ),
    }[task]
    answer = in_background(call, client=client)
    os.kill(wait_until(lambda: running(client))[0], signal.SIGKILL)
    assert not answer.done()
    assert answer.result(60) == call()


def test_a_suspended_worker_defeats_neither_a_time_limit_nor_a_signal(client, save):
    client.wait_for_workers(2)
    process = command(save, HOPELESS, client.scheduler.address)
    pid = wait_until(lambda: running(client))[0]
    os.kill(pid, signal.SIGSTOP)
    try:
        limited = in_background(cyclecut.solve, HOPELESS, client=client, time_limit=2)
        assert limited.result(2 + GRACE).status == "feasible"
        process.terminate()
        assert "SIGTERM" in assert_best_so_far(process, 3)["limit"]
    finally:
        os.kill(pid, signal.SIGCONT)
        process.kill()


def test_workers_that_join_late_get_work_and_a_closed_client_leaves_a_solution():
    with local_cluster(1) as client:
        result = in_background(cyclecut.solve, HOPELESS, client=client, time_limit=60)
        wait_until(lambda: running(client))
        client.cluster.scale(3)
        assert wait_until(lambda: len(running(client)) == 3)
        client.close()
        with pytest.raises(cyclecut.ClusterError) as failure:
            result.result(GRACE)
    assert oracles.is_solution(HOPELESS, failure.value.solution.vertices)


@pytest.mark.parametrize("work", ["tables", "branching"])
def test_an_adaptive_cluster_grows_from_nothing(work):
    with local_cluster(0) as client:
        client.cluster.adapt(minimum=0, maximum=3, interval="100ms")
        if work == "tables":
            assert cyclecut.solve(grid(9, 9), reduce=False, client=client, time_limit=60).size == 22
        else:
            result = in_background(cyclecut.solve, HOPELESS, client=client, time_limit=60)
            assert wait_until(lambda: len(running(client)) == 3)
            client.close()
            assert isinstance(result.exception(GRACE), cyclecut.ClusterError)


def test_an_asynchronous_client_is_refused():
    async def solve(address):
        async with Client(address, asynchronous=True, set_as_default=False) as eager:
            cyclecut.solve(grid(3, 3), client=eager)

    with local_cluster(0) as client, pytest.raises(cyclecut.InputError, match="asynchronous"):
        asyncio.run(solve(client.scheduler.address))


def test_a_worker_with_many_threads_and_little_memory_survives():
    with local_cluster(1, threads=4, memory_limit="250MB") as client:
        before = client.run(os.getpid)
        result = cyclecut.solve(grid(13, 13), reduce=False, client=client, seed=0)
        assert (result.status, result.size) == ("optimal", 49)  # OEIS A354673
        assert client.run(os.getpid) == before


def test_a_scheduler_needs_no_cyclecut_and_its_loss_leaves_the_best_solution(save, tmp_path):
    without = "import sys; sys.modules['cyclecut'] = None; from dask.__main__ import main; main()"
    dask, file = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", file]
    servers = [
        subprocess.Popen([sys.executable, "-c", without, "scheduler", "--port", "0", *local])
    ]
    servers += [subprocess.Popen([*dask, "worker", "--nthreads", "1", "--no-nanny", *local])]
    try:
        with Client(scheduler_file=file, set_as_default=False) as client:
            assert cyclecut.solve(grid(9, 9), reduce=False, client=client).size == 22
            servers += [process := command(save, HOPELESS, client.scheduler.address)]
            wait_until(lambda: running(client))
        servers[0].kill()
        assert "the Dask cluster failed" in assert_best_so_far(process, 2)["error"]
    finally:
        for server in servers:
            server.kill()
            server.wait()


def test_an_unreachable_scheduler_is_a_clear_error(cli, save, monkeypatch):
    monkeypatch.setattr(cluster_client, "CONNECT_SECONDS", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        outcome = cli(
            "solve", save("a a\n"), "--scheduler", "tcp://{}:{}".format(*unused.getsockname())
        )
    assert outcome.status == 2
    assert "cannot reach the Dask scheduler" in outcome.err
