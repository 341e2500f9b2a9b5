"""Decimation, annealing and windows, each on its own."""

import random

import networkx as nx
import numpy as np
import oracles
import pytest
from branching import NO_TABLES, by_tables, tune
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs, native, weights

import cyclecut
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest.local_search import Windows, decimate, local_search
from cyclecut.runtime.forest.stages.improving import Annealing


@given(
    graphs(max_size=25),
    st.data(),
    st.sampled_from([0, 1e3, 1e6]),
    st.sampled_from(["on", "restart", Windows(8)]),
)
def test_local_search_leaves_minimal_solutions(graph, data, work, manner):
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    own = native(graph, data.draw(weights(graph, whole=True)))
    taken = set(np.flatnonzero(local_search(own, False, Budget(), work, manner=manner)).tolist())
    assert oracles.is_solution(graph, taken)
    assert not any(oracles.is_solution(graph, taken - {v}) for v in taken)


@given(graphs(max_size=25), st.data())
def test_decimation_and_annealing_leave_solutions_and_never_worsen_them(graph, data):
    weight = data.draw(weights(graph, whole=True))
    own = native(graph, weight)
    first = decimate(own, Budget(), max(own.weights.sum() / max(own.size, 1), 1), 0.02)
    second = local_search(own, False, Budget(), 1e5, start=first)
    assert all(oracles.is_solution(graph, np.flatnonzero(s).tolist()) for s in (first, second))
    assert own.weights[second].sum() <= own.weights[first].sum()


def test_annealing_in_regions_improves_a_large_graph():
    graph = nx.random_geometric_graph(2000, 0.035, seed=0)
    first, second = (
        local_search(native(graph), False, Budget(), work, seed=2) for work in (0, 5e7)
    )
    assert oracles.is_solution(graph, np.flatnonzero(second).tolist())
    assert second.sum() < 0.98 * first.sum()


def test_restarts_leave_a_solution_at_which_annealing_is_stuck(monkeypatch):
    """It is far too cold here, so restarts must find their own temperature."""
    tune(monkeypatch, {"anneal_hottest": 0.03, "anneal_coldest": 0.03})
    graph = nx.convert_node_labels_to_integers(nx.hypercube_graph(7))
    own, budget = native(graph), Budget()
    stuck = decimate(own, budget, 1, 0.02)
    assert local_search(own, False, budget, 2e7, start=stuck).sum() > 56
    found = local_search(own, False, budget, 2e7, start=stuck, manner="restart")
    assert oracles.is_solution(graph, np.flatnonzero(found).tolist())
    assert found.sum() == 56  # Its decycling number, by Beineke and Vandell.


@pytest.mark.parametrize("connected", [False, True])
def test_windows_reach_the_optimum_that_brute_force_finds(connected, monkeypatch):
    """Each holds two thirds of the graph, so the rest must be contracted rightly."""
    tune(monkeypatch, {"least_window": 2, "window_share": 0.7, "window_ties": 0.5})
    improved = optimal = 0
    for seed in range(40):
        rng = random.Random(seed)
        graph = nx.MultiGraph(nx.connected_watts_strogatz_graph(10, 4, 0.4, seed=seed))
        graph.add_edges_from(rng.choices(range(10), k=2) for _ in range(seed % 3))
        weight = {v: rng.randint(1, 9) for v in graph}
        own, windows = native(graph, weight), Windows(8)
        first = local_search(own, connected, Budget())
        found = local_search(own, connected, Budget(), 3e6, seed, first, windows)
        assert windows.solved
        assert oracles.is_solution(graph, np.flatnonzero(found).tolist(), connected)
        assert own.weights[found].sum() <= own.weights[first].sum()
        improved += own.weights[found].sum() < own.weights[first].sum()
        optimal += own.weights[found].sum() == oracles.optimum(graph, weight, connected)
    assert improved >= 8
    assert optimal >= 36


def test_windows_within_regions_approach_the_optimum_of_a_long_graph(monkeypatch):
    tune(monkeypatch, {"windows_per_region": 2})
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(150, 4))
    weight = {v: 10 + v * 7919 % 61 for v in graph}
    own, best = native(graph, weight), by_tables(graph, weight)
    first, found = (
        local_search(own, False, Budget(), work, manner=Windows(40)) for work in (0, 1e8)
    )
    assert oracles.is_solution(graph, np.flatnonzero(found).tolist())
    assert own.weights[found].sum() < 1.005 * best < own.weights[first].sum()


def test_windows_wait_for_a_round_that_can_pay_for_one(monkeypatch):
    """One window costs as much as the share of the third round."""
    rounds, turn = [], Annealing.turn

    def spy(stage, *others):
        if stage.name == "windows":
            rounds.append(stage.part.rounds)
        turn(stage, *others)

    monkeypatch.setattr(Annealing, "turn", spy)
    windows = {"first_window": 20, "window_vertex_work": 1e4}
    tune(
        monkeypatch,
        NO_TABLES | windows | {"first_effort": 1e5, "first_edge_effort": 0, "local_share": 0.5},
    )
    cyclecut.solve(nx.random_regular_graph(8, 60, seed=0), threads=1, seed=0)
    assert rounds[0] == 3
