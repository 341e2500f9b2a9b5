"""The parts of the solver that need no tables, each on its own."""

from itertools import combinations

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import graphs, randoms, weights

import cyclecut
from cyclecut.runtime import reduction
from cyclecut.runtime._native import lib
from cyclecut.runtime.branching import Brancher
from cyclecut.runtime.budget import Budget
from cyclecut.runtime.graph import Graph

RULES = {name: getattr(lib, name) for name in dir(lib) if name.startswith("CC_RULE_")}
FEWER = settings(max_examples=settings.default.max_examples // 3)


def native(graph, weight=None):
    values = np.array([oracles.weight_of([v], weight) for v in graph], dtype=object)
    return Graph.from_edges(range(len(graph)), list(graph.edges()), multigraph=True, weights=values)


@st.composite
def sparse_graphs(draw, low, high):
    """Mostly degrees near three, where the rules apply."""
    rng = draw(randoms)
    graph = nx.empty_graph(rng.randint(low, high), nx.MultiGraph)
    for _ in range(int(len(graph) * rng.uniform(0.4, 0.9))):
        graph.add_edges_from(combinations(rng.sample(list(graph), rng.choice([2, 2, 3, 3, 4])), 2))
    return graph


@pytest.mark.parametrize(
    "rules", [0, *RULES.values(), lib.CC_ALL_RULES], ids=["none", *RULES, "all"]
)
@given(graph=st.one_of(graphs(), sparse_graphs(4, 10)), data=st.data())
def test_each_rule_keeps_the_optimum_and_every_solution_lifts(rules, graph, data):
    weight = data.draw(weights(graph, whole=True))
    reduced = reduction.reduce(native(graph, weight), Budget(), rules)
    core = nx.empty_graph(reduced.core.size, nx.MultiGraph)
    core.add_edges_from(reduced.core.edges.tolist())
    lifted = [
        np.flatnonzero(reduced.lift(np.isin(range(len(core)), list(solution)))).tolist()
        for solution in oracles.solutions(core)
    ]
    assert all(oracles.is_solution(graph, solution) for solution in lifted)
    assert min(oracles.weight_of(s, weight) for s in lifted) == oracles.optimum(graph, weight)


FIRING = {
    "CC_RULE_CHAINS": nx.cycle_graph(5),
    "CC_RULE_DOMINATION": nx.MultiGraph([*combinations(range(4), 2)] * 2),
    "CC_RULE_TRIANGLES": nx.circular_ladder_graph(3),
    "CC_RULE_BRIDGES": nx.barbell_graph(4, 0),
    "CC_RULE_CUT_VERTICES": nx.windmill_graph(3, 5),
}


@pytest.mark.parametrize("name", RULES)
def test_each_rule_does_something(name):
    graph = native(FIRING[name])
    without, with_it = (reduction.reduce(graph, Budget(), rules).core for rules in (0, RULES[name]))
    assert with_it.size + len(with_it.edges) < without.size + len(without.edges)


def branch_and_check(graph, weight, best, draws):
    assert reduction.degree_bound(native(graph, weight)) <= best
    total = oracles.weight_of(graph, weight)
    brancher = Brancher(native(graph, weight), Budget(), max(total / max(len(graph), 1), 1), seed=1)
    for limit, exists in ((best - 1, False), (best, True), (total, True)):
        found = False
        while True:  # In short turns, as the portfolio runs it.
            brancher.search(limit, 1e5, draws)
            if brancher.report.improved:
                solution = np.flatnonzero(brancher.solution).tolist()
                assert oracles.is_solution(graph, solution)
                found, limit = True, oracles.weight_of(solution, weight) - 1
            if brancher.report.finished:
                break
        assert (found, limit) == (exists, best - 1)
        assert brancher.lower_bound <= best
    assert draws or not brancher.report.draws


@given(st.one_of(graphs(max_size=11), sparse_graphs(6, 12)), st.data())
def test_branching_agrees_with_brute_force(graph, data):
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    weight = data.draw(weights(graph, whole=True))
    branch_and_check(graph, weight, oracles.optimum(graph, weight), draws=0)


@FEWER
@given(sparse_graphs(20, 45), st.data(), st.sampled_from([0, 1e6]))
def test_branching_agrees_with_tables(graph, data, draws):
    weight = data.draw(weights(graph, whole=True))
    best = cyclecut.solve(graph, weight=weight, method="treewidth", reduce=False, seed=0).weight
    branch_and_check(graph, weight, best, draws)


@given(randoms, st.data())
def test_flowers_agree_with_brute_force(rng, data):
    """Hubs with more petals than a solution has vertices."""
    graph = nx.MultiGraph(nx.gnm_random_graph(11, rng.randint(4, 11), seed=rng.randrange(999)))
    for hub in range(rng.randint(1, 3)):
        graph.add_edges_from(
            (hub, v) for v in range(hub + 1, 11) for odds in (0.85, 0.1) if rng.random() < odds
        )
    weight = data.draw(weights(graph, whole=True))
    branch_and_check(graph, weight, oracles.optimum(graph, weight), draws=0)


@given(graphs(), st.data())
def test_the_whole_solver_agrees_with_brute_force(graph, data):
    weight = data.draw(weights(graph))
    oracles.assert_optimal(cyclecut.solve(graph, weight=weight, seed=0), graph, weight)


@pytest.mark.parametrize("seed", range(4))
def test_hard_components_agree_with_tables(seed, monkeypatch):
    """With no patience for tables, each component goes through every round of the portfolio."""
    graph = nx.disjoint_union_all(nx.barabasi_albert_graph(40, 4, seed=seed + i) for i in (0, 9))
    weight = {v: 1 + v * 7919 % 13 for v in graph} if seed % 2 else None
    best = cyclecut.solve(graph, weight=weight, reduce=False, seed=0).weight
    for name in (
        "minimum.EASY_WORK",
        "minimum.PATIENCE",
        "portfolio.PATIENCE",
        "portfolio.HOPE",
        "portfolio.PARALLEL_FROM",
    ):
        monkeypatch.setattr(f"cyclecut.runtime.{name}", 0)
    results = [
        cyclecut.solve(graph, weight=weight, seed=seed, threads=threads) for threads in (1, 2)
    ]
    assert (results[0].status, results[0].weight) == ("optimal", best)
    assert "branching" in results[0].method
    assert results[0].vertices == results[1].vertices
    if weight is None:
        assert cyclecut.solve(graph, max_size=best - 1).status == "infeasible"
        assert cyclecut.solve(graph, max_size=best).size == best


@given(graphs(max_size=25), st.data(), st.sampled_from([0, 1e3, 1e6]))
def test_local_search_leaves_minimal_solutions(graph, data, work):
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    weight = data.draw(weights(graph, whole=True))
    taken = set(
        np.flatnonzero(reduction.local_search(native(graph, weight), Budget(), work)).tolist()
    )
    assert oracles.is_solution(graph, taken)
    assert not any(oracles.is_solution(graph, taken - {v}) for v in taken)


@pytest.mark.parametrize("connected", [False, True])
@pytest.mark.parametrize("seconds", [0, 0.3])
def test_a_time_limit_leaves_a_solution_and_a_bound(connected, seconds):
    graph = nx.random_regular_graph(8, 300, seed=0)
    result = cyclecut.solve(graph, connected=connected, time_limit=seconds)
    assert (result.status, result.limit) == ("feasible", "the time limit was reached")
    assert oracles.is_solution(graph, result.vertices, connected)
    assert result.lower_bound < result.size < 0.6 * len(graph)
