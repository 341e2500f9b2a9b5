"""The parts of the solver that need no tables, each on its own."""

import math
import random
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import combinations

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import graphs, randoms, weights

import cyclecut
from cyclecut import solving
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.search import reduction
from cyclecut.runtime.search.brancher import Brancher
from cyclecut.runtime.search.degree_bound import degree_bound
from cyclecut.runtime.search.local_search import local_search
from cyclecut.runtime.search.reduction import RULES
from cyclecut.runtime.search.thresholds import Thresholds
from cyclecut.runtime.solvers import strategy
from cyclecut.runtime.solvers.run import Run

USUAL = Thresholds()
NO_TABLES = replace(USUAL, easy_work=0, patience=0, hope=0, parallel_from=0)
RARE_PATHS = ("split_handoffs", "whole_handoffs", "restarts")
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


@pytest.mark.parametrize("rules", [[], *([rule] for rule in RULES), RULES], ids=str)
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


FIRING = [
    ("chains", nx.cycle_graph(5)),
    ("domination", nx.MultiGraph([*combinations(range(4), 2)] * 2)),
    ("triangles", nx.circular_ladder_graph(3)),
    ("cuts", nx.barbell_graph(4, 0)),
    ("cuts", nx.windmill_graph(3, 5)),
]


@pytest.mark.parametrize(("name", "graph"), FIRING)
def test_each_rule_does_something(name, graph):
    assert {name for name, _ in FIRING} == set(RULES)
    without, with_it = (reduction.reduce(native(graph), Budget(), r).core for r in ([], [name]))
    assert with_it.size + len(with_it.edges) < without.size + len(without.edges)


def branch_and_check(graph, weight, best, draws, thresholds=USUAL):
    """The brancher alone. With the optimum as its limit, any pruning too many loses the answer."""
    assert degree_bound(native(graph, weight)) <= best
    total = oracles.weight_of(graph, weight)
    unit = max(total / max(len(graph), 1), 1)
    brancher = Brancher(native(graph, weight), Budget(), thresholds, unit, seed=1)
    for limit, exists in ((best - 1, False), (best, True), (total, True)):
        found = False
        while True:  # In short turns, as the portfolio runs it.
            brancher.search(limit, 1e5, draws)
            if brancher.report.improved:
                solution = np.flatnonzero(brancher.solution).tolist()
                assert oracles.is_solution(graph, solution)
                assert oracles.weight_of(solution, weight) <= limit
                found, limit = True, oracles.weight_of(solution, weight) - 1
            if brancher.report.finished:
                break
        assert (found, limit) == (exists, best - 1)
        assert brancher.lower_bound <= best
    assert draws or not brancher.report.draws
    return brancher.report


def by_tables(graph, weight):
    return cyclecut.solve(graph, weight=weight, method="treewidth", reduce=False, seed=0).weight


def test_the_rare_paths_of_branching_lose_no_optimum():
    seen = Counter()
    for seed in range(40):
        rng = random.Random(seed)
        pieces = [nx.random_regular_graph(4, rng.randint(12, 30), seed=seed)]
        pieces += [nx.random_regular_graph(4, 9, seed=seed)] * (seed % 3 == 0)
        graph = nx.disjoint_union_all(pieces)
        weight = {v: rng.randint(10, 30) for v in graph}
        eager = replace(
            USUAL, handoff_from=0, wasted_share=math.inf, split_work=1e6, whole_share=1e6
        )
        if seed % 4 == 0:
            eager = replace(eager, mesh_gain=math.inf, first_restart=1e4)
        report = branch_and_check(graph, weight, by_tables(graph, weight), 1e9, eager)
        seen.update({path: getattr(report, path) for path in RARE_PATHS})
    assert all(seen[path] >= 10 for path in RARE_PATHS), seen


@given(st.one_of(graphs(max_size=11), sparse_graphs(6, 12)), st.data())
def test_branching_agrees_with_brute_force(graph, data):
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    weight = data.draw(weights(graph, whole=True))
    branch_and_check(graph, weight, oracles.optimum(graph, weight), draws=0)


@FEWER
@given(sparse_graphs(20, 45), st.data(), st.sampled_from([0, 1e6]))
def test_branching_agrees_with_tables(graph, data, draws):
    weight = data.draw(weights(graph, whole=True))
    branch_and_check(graph, weight, by_tables(graph, weight), draws)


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
    monkeypatch.setattr(solving, "Run", partial(Run, thresholds=NO_TABLES))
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
    taken = set(np.flatnonzero(local_search(native(graph, weight), Budget(), work)).tolist())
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


def test_bounds_at_an_early_stop_enclose_the_optimum(monkeypatch):
    """The run is cut short after ever more rounds, and local search gets no work to hide behind."""
    gaps = 0
    for seed in range(8):
        graph = nx.disjoint_union_all(nx.random_regular_graph(4, 36, seed=seed + i) for i in (0, 9))
        weight = {v: 5 + v * 7919 % 13 for v in graph} if seed % 2 else None
        best = by_tables(graph, weight)
        thresholds = replace(NO_TABLES, first_effort=0, root_work=0, local_share=0)
        for rounds in range(1, 9, 2):

            def stopping(budget, *settings, left=rounds, thresholds=thresholds):
                lines = iter(range(left))

                def log(_):
                    if next(lines, None) is None:
                        budget.interrupt("stopped")

                return Run(budget, *settings, log=log, thresholds=thresholds)

            with monkeypatch.context() as patch:
                patch.setattr(solving, "Run", stopping)
                result = cyclecut.solve(graph, weight=weight, seed=seed, threads=1)
            assert result.lower_bound <= best <= result.weight
            gaps += result.lower_bound < result.weight
    assert gaps >= 10


def test_a_dear_expression_runs_once_the_rounds_have_cost_as_much(monkeypatch):
    graph = nx.random_regular_graph(4, 14, seed=0)
    expression = cyclecut.decompose(graph, method="cliquewidth").structure
    weight = {v: 1 + v % 7 for v in graph}
    best = by_tables(graph, weight)
    monkeypatch.setattr(planning, "CHEAP_EXPRESSION", 0)
    monkeypatch.setattr(strategy, "MINIMUM", replace(strategy.MINIMUM, schedule=[]))
    impatient = replace(USUAL, easy_work=0, root_work=0)
    monkeypatch.setattr(solving, "Run", partial(Run, thresholds=impatient))
    result = cyclecut.solve(expression, weight=weight, seed=0)
    assert (result.weight, result.method) == (best, "bounds+cliquewidth")
