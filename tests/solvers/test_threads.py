"""Branching on several threads, and the limits of the machine."""

import json
import math
import os
import subprocess
import sys
import threading
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path

import networkx as nx
import pytest
from branching import IN_PIECES, by_tables, tune
from strategies import edge_text, grid

import cyclecut
from cyclecut.runtime.base import machine
from cyclecut.runtime.base.budget import Budget, supported_isas
from cyclecut.runtime.forest.stages.branching import Branching
from cyclecut.runtime.forest.stages.improving import Annealing
from cyclecut.runtime.workers.pool import Workers


@pytest.fixture
def seen(monkeypatch):
    """Counts the pieces that workers get."""
    counts = Counter()

    start = Workers._start
    monkeypatch.setattr(Workers, "_start", lambda *a: counts.update(["_start"]) or start(*a))
    return counts


@pytest.mark.parametrize("kind", ["plain", "weighted", "connected", "mesh", "components"])
def test_the_answer_is_the_same_on_any_number_of_threads(kind, seen, monkeypatch):
    """Without local search, branching finds each better solution, and workers must start over."""
    tuning = IN_PIECES
    if kind == "mesh":
        tuning = IN_PIECES | {"grid_like_gain": math.inf}
    tune(monkeypatch, tuning)
    for seed in range(4):
        graph = nx.random_regular_graph(5, 18 if kind == "connected" else 28, seed=seed)
        if kind == "components":
            graph = nx.disjoint_union(graph, nx.random_regular_graph(5, 22, seed=seed))
        weight = None if kind == "plain" else {v: 20 + v * 7919 % 13 for v in graph}
        solve = partial(
            cyclecut.solve, graph, weight=weight, connected=kind == "connected", seed=seed
        )
        one, *others = (replace(solve(threads=n), seconds=0) for n in (1, 2, 5))
        assert one.status == "optimal"
        assert others == [one, one]
        assert kind == "connected" or one.weight == by_tables(graph, weight)
    assert seen["_start"] > 20


def test_local_search_has_a_thread_only_until_branching_can_use_them_all(monkeypatch):
    tune(monkeypatch, IN_PIECES)
    threads = {Annealing: [], Branching: []}

    def spy(stage, turn):
        return lambda *a: threads[stage].append(threading.current_thread()) or turn(*a)

    for stage in threads:
        monkeypatch.setattr(stage, "turn", spy(stage, stage.turn))
    cyclecut.solve(nx.random_regular_graph(8, 60, seed=0), threads=2, seed=0)
    assert threads[Annealing][0] is not threads[Branching][0]
    assert threads[Branching][0] in threads[Annealing]


def test_a_piece_that_outgrows_its_share_of_memory_is_done_again(seen, monkeypatch):
    tune(monkeypatch, IN_PIECES)
    monkeypatch.setattr(Budget, "free_memory", lambda self: 100 if self.allowance else 1 << 30)
    graph = nx.random_regular_graph(5, 34, seed=0)
    result = cyclecut.solve(graph, threads=2, seed=0)
    assert (result.status, result.size) == ("optimal", by_tables(graph, None))
    assert seen["_start"]


@pytest.fixture
def system(tmp_path, monkeypatch):
    """Write files of a made-up /proc and /sys/fs/cgroup."""
    monkeypatch.setattr(machine, "_means_at", machine._means_at.__wrapped__)
    monkeypatch.setattr(machine, "PROC", tmp_path / "proc")
    monkeypatch.setattr(machine, "CGROUPS", tmp_path / "cgroup")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 64)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return write


def test_cgroups_of_version_2_limit_threads_and_memory(system):
    system(
        {
            "proc/self/cgroup": "0::/jobs/one\n",
            "cgroup/jobs/cpu.max": "250000 100000\n",
            "cgroup/jobs/one/cpu.max": "max 100000\n",
            "cgroup/jobs/one/memory.max": "max\n",
            "cgroup/jobs/one/memory.high": "200000000\n",
        }
    )
    assert (Budget().threads, Budget().memory) == (3, 170_000_000)


def test_what_others_hold_in_a_cgroup_is_not_available(system, monkeypatch):
    monkeypatch.setattr(machine, "usage", lambda: machine.Usage(0, 10_000_000))
    system(
        {
            "proc/self/cgroup": "0::/job\n",
            "cgroup/job/memory.max": "200000000\n",
            "cgroup/job/memory.current": "150000000\n",
            "cgroup/job/memory.stat": "active_file 15000000\ninactive_file 25000000\n",
        }
    )
    assert Budget().memory == 85_000_000


def test_cgroups_of_version_1_do_too(system):
    system(
        {
            "proc/self/cgroup": "4:cpu,cpuacct:/job\n3:memory:/job\n",
            "cgroup/cpu,cpuacct/cpu.cfs_quota_us": "-1\n",
            "cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
            "cgroup/cpu,cpuacct/job/cpu.cfs_quota_us": "50000\n",
            "cgroup/cpu,cpuacct/job/cpu.cfs_period_us": "100000\n",
            "cgroup/memory/job/memory.limit_in_bytes": "100000000\n",
        }
    )
    assert (Budget().threads, Budget().memory) == (1, 85_000_000)


@pytest.mark.usefixtures("system")
def test_without_proc_the_peak_is_not_taken_for_the_present():
    ballast = b"x" * (200 << 20)
    peak = machine.usage().resident
    del ballast
    assert 0 < machine.usage().resident < peak - (100 << 20)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")
def test_ulimit_is_respected_and_named():
    solve = f"{sys.executable} -m cyclecut solve --no-reduce --json"
    command = f"ulimit -v 400000; OPENBLAS_NUM_THREADS=1 {solve}"
    done = subprocess.run(
        ["sh", "-c", command], input=edge_text(grid(15, 15)), capture_output=True, text=True
    )
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "feasible")
    assert "MB that are available" in done.stderr


@pytest.mark.skipif(not Path("/proc/cpuinfo").exists(), reason="it asks Linux")
def test_the_instruction_sets_are_those_that_the_system_lists():
    flags = set(Path("/proc/cpuinfo").read_text().split())
    needs = {
        "avx2": "avx2 pclmulqdq",
        "avx512": "avx512f avx512vl avx512bw vpclmulqdq",
        "neon": "pmull",
    }
    assert supported_isas()[1:] == [name for name in needs if flags >= set(needs[name].split())]
