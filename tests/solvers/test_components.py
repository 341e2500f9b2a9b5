"""The components of a graph, side by side."""

from collections import Counter
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import networkx as nx
import oracles
import pytest
from branching import NO_TABLES, TRAVELLING, by_tables, islands, tune

import cyclecut
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.solvers import waves
from cyclecut.runtime.workers import sliced


@pytest.fixture
def returned(monkeypatch):
    """Counts the solvers that come back from workers, by their kind."""
    counts, bring_home = Counter(), waves._bring_home

    def spy(bundle, packed):
        counts.update(type(turn.part.solver).__name__ for turn in bundle)
        bring_home(bundle, packed)

    monkeypatch.setattr(waves, "_bring_home", spy)
    tune(monkeypatch, TRAVELLING)
    return counts


@pytest.mark.parametrize("connected", [False, True])
def test_travelling_changes_nothing(connected, returned):
    graph, weight = islands(connected)
    solve = partial(cyclecut.solve, graph, weight=weight, connected=connected, seed=0)
    one = replace(solve(threads=1), seconds=0)
    assert not returned
    assert [replace(solve(threads=n), seconds=0) for n in (2, 5)] == [one, one]
    assert (one.status, one.weight) == ("optimal", solve(reduce=False).weight)
    assert 0 < one.error_bound < 1e-12
    assert returned["Portfolio"] > 6
    assert returned["Easy"] > 2


def test_bundles_hold_each_turn_once_and_shrink():
    workers = SimpleNamespace(capacity=2, task_work=8)
    run = SimpleNamespace(workers=workers, tuning=SimpleNamespace(parallel_from=2))
    turns = [
        waves._Turn(waves.OpenPart(SimpleNamespace(effort=1), number), run, True)
        for number in range(50)
    ]
    bundles = list(waves._bundles(turns, run))
    assert [turn for bundle in bundles for turn in bundle] == turns
    assert list(map(len, bundles)) == [8, 8, 8, 7, 5, 4, 3, 2, 2, 2, 1]


def test_a_size_is_decided_alike_on_any_number_of_threads(returned):
    graph, _ = islands()
    best = by_tables(graph, None)
    for size, status in ((best - 1, "infeasible"), (best, "feasible")):
        one, two = (cyclecut.solve(graph, max_size=size, seed=0, threads=n) for n in (1, 2))
        assert (one.status == "infeasible") == (status == "infeasible")
        assert replace(one, seconds=0) == replace(two, seconds=0)
    assert returned


@pytest.mark.parametrize("tuning", [TRAVELLING, TRAVELLING | {"patience": 4, "root_work": 0}])
def test_tables_that_outgrow_a_share_of_memory_run_at_home(tuning, monkeypatch):
    tune(monkeypatch, tuning)
    graph, weight = islands()
    solve = partial(cyclecut.solve, graph, weight=weight, seed=0)
    one, refused, run_here = solve(threads=1), [], sliced.run_here

    def cramped(task, goal, budget):
        if budget.allowance is not None:
            refused.append(task)
            raise cyclecut.MemoryLimitError("too large")
        return run_here(task, goal, budget)

    monkeypatch.setattr(sliced, "run_here", cramped)
    assert replace(solve(threads=2), seconds=0) == replace(one, seconds=0)
    assert refused


def test_the_errors_of_many_components_add_up_to_less_than_is_allowed(returned, monkeypatch):
    """One run on each would risk more than its share, so each must run twice."""
    tune(monkeypatch, TRAVELLING | {"easy_work": 1e7})
    graph = nx.disjoint_union_all([nx.heawood_graph()] * 20)
    weight = {v: 20 + v * 7919 % 13 for v in graph}
    once = cyclecut.solve(graph, weight=weight, seed=0, threads=2)
    strict = cyclecut.solve(graph, weight=weight, seed=0, threads=2, error=0.9 * once.error_bound)
    assert once.error_bound == pytest.approx(
        cyclecut.solve(graph, weight=weight, reduce=False).error_bound, rel=0.5, abs=0
    )
    assert 0 < strict.error_bound < 0.9 * once.error_bound
    assert returned["Easy"] > 10


def test_a_limit_keeps_what_travellers_have_brought_back(returned):
    graph = nx.disjoint_union_all(nx.random_regular_graph(8, 120, seed=seed) for seed in range(3))
    seen = []

    def progress(*bounds):
        seen.append(bounds)
        return returned.total() > 3

    result = cyclecut.solve(graph, threads=2, seed=0, progress=progress)
    assert result.status == "feasible"
    assert oracles.is_solution(graph, result.vertices)
    assert seen[-1][0] <= result.lower_bound < result.size <= seen[-1][1]
    assert returned.total() > 3


def test_a_proof_ends_the_local_search_beside_it(monkeypatch):
    """This one would never end by itself."""
    endless = NO_TABLES | {"easy_work": -1, "first_effort": 1e12, "local_share": 1e6}
    tune(monkeypatch, endless)
    graph, reasons, interrupt = nx.random_regular_graph(5, 28, seed=0), [], Budget.interrupt
    monkeypatch.setattr(Budget, "interrupt", lambda *a: reasons.append(a[1]) or interrupt(*a))
    one, two = (cyclecut.solve(graph, seed=0, threads=n, time_limit=30) for n in (1, 2))
    assert (one.status, one.vertices) == ("optimal", two.vertices)
    assert "the run has ended" in reasons
    assert "the time limit was reached" not in reasons
