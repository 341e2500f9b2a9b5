"""Slices on one machine, and on a real Dask scheduler with worker processes on 127.0.0.1."""

import os
import signal
import socket
import threading
import time

import numpy as np
import oracles
import pytest
from distributed import Client, LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import edge_text, graphs, grid, weights

import cyclecut
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.solvers import cluster
from cyclecut.runtime.tables import dispatch
from cyclecut.runtime.tables import task as tasks

METHODS = st.sampled_from(["treewidth", "cliquewidth"])


def assert_right(graph, data, method, **options):
    weight, connected = data.draw(weights(graph, whole=True)), data.draw(st.booleans())
    options |= {"weight": weight, "method": method}
    result = cyclecut.solve(graph, connected=connected, reduce=False, seed=0, **options)
    oracles.assert_optimal(result, graph, weight, connected)
    assert cyclecut.count(graph, **options).odd == oracles.odd_pairs(graph, weight)
    return result


@given(graphs(max_size=8), st.data(), METHODS, st.integers(1, 3))
def test_sliced_runs_agree_with_brute_force(graph, data, method, depth):
    """Memory runs out here for any task that has too few of its vertices fixed."""
    real = tasks._run

    def cramped(task, *arguments):
        if (
            np.count_nonzero(
                task.allowed != tasks.Task.of(task.program, task.graph, "auto").allowed
            )
            < depth
        ):
            raise cyclecut.MemoryLimitError("cramped")
        return real(task, *arguments)

    graph.remove_edges_from([(v, v) for v in graph] * 3)
    graph.add_edges_from([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tasks, "_run", cramped)
        assert assert_right(graph, data, method, memory_limit=1 << 40).slices == 2**depth


def test_tables_that_really_do_not_fit_are_sliced(monkeypatch):
    monkeypatch.setattr(Budget, "free_memory", lambda _: 14 << 20)
    graph = grid(12, 12)
    result = cyclecut.solve(graph, reduce=False, memory_limit=1 << 40, threads=1, seed=0)
    assert (result.status, result.size) == ("optimal", 42)
    assert result.slices > 1
    without_a_limit = cyclecut.solve(graph, reduce=False, seed=0)
    assert (without_a_limit.status, without_a_limit.slices) == ("feasible", 0)


@pytest.fixture(scope="module")
def client():
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **local) as workers,
        Client(workers, set_as_default=False) as connected,
    ):
        yield connected


def running(client):
    def count():
        from cyclecut.runtime.solvers import cluster

        return len(cluster._running)

    return [worker for worker, slices in client.run(count, on_error="ignore").items() if slices]


def wait_until(condition):
    for _ in range(3000):
        if found := condition():
            return found
        time.sleep(0.01)
    raise AssertionError("the condition never held")


@settings(max_examples=settings.default.max_examples // 5)
@given(graphs(max_size=8), st.data(), METHODS)
def test_clustered_runs_agree_with_brute_force(client, graph, data, method):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cluster, "TRIVIAL_WORK", 0)
        patch.setattr(dispatch, "run_here", None)
        assert_right(graph, data, method, client=client)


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


def test_a_worker_with_another_version_is_refused(client, monkeypatch):
    monkeypatch.setattr(cyclecut, "__version__", "99")
    with pytest.raises(cyclecut.ClusterError, match="this client has cyclecut 99"):
        cyclecut.solve(grid(9, 9), reduce=False, client=client)


def test_killing_a_worker_changes_nothing(client):
    killed = []

    def kill():
        worker = wait_until(lambda: running(client))[0]
        pid = client.run(os.getpid, workers=[worker])[worker]
        os.kill(pid, signal.SIGKILL)
        killed.append(pid)

    graph = grid(11, 22)
    killer = threading.Thread(target=kill)
    killer.start()
    parities = cyclecut.count(graph, client=client)
    assert killed
    killer.join()
    assert parities == cyclecut.count(graph)


def test_an_unreachable_scheduler_is_a_clear_error(cli, save, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        outcome = cli(
            "solve", save("a a\n"), "--scheduler", "tcp://{}:{}".format(*unused.getsockname())
        )
    assert outcome.status == 2
    assert "cannot reach the Dask scheduler" in outcome.err
