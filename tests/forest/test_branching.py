"""The parts of the solver that need no tables, each on its own."""

import random
from collections import Counter
from functools import partial
from itertools import combinations

import networkx as nx
import oracles
import pytest
from branching import NO_TABLES, branch_and_check, by_tables, tune
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import graphs, native, sparse_graphs, weights

import cyclecut
from cyclecut import solving
from cyclecut.runtime._native import lib
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest.problem import Forest
from cyclecut.runtime.forest.reduction import RULES, rule_bits
from cyclecut.runtime.graphs.native import degree_bound
from cyclecut.runtime.problems.run import Run

FEWER = settings(max_examples=settings.default.max_examples // 3)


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
    tune(monkeypatch, NO_TABLES)
    results = [
        cyclecut.solve(graph, weight=weight, seed=seed, threads=threads) for threads in (1, 2)
    ]
    assert (results[0].status, results[0].weight) == ("optimal", best)
    assert "branching" in results[0].method
    assert results[0].vertices == results[1].vertices
    if weight is None:
        assert cyclecut.solve(graph, max_size=best - 1).status == "infeasible"
        assert cyclecut.solve(graph, max_size=best).size == best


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
        tuning = NO_TABLES | {"first_effort": 0, "root_work": 0, "local_share": 0}
        for rounds in range(1, 9, 2):

            def stopping(budget, *settings, left=rounds, **more):
                lines = iter(range(left))

                def log(_):
                    if next(lines, None) is None:
                        budget.interrupt("stopped")

                return Run(budget, *settings, log=log, **more)

            with monkeypatch.context() as patch:
                tune(patch, tuning)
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
    monkeypatch.setattr(Forest, "schedule", [])
    impatient = {"easy_work": 0, "root_work": 0, "cheap_expression": 0}
    tune(monkeypatch, impatient)
    result = cyclecut.solve(expression, weight=weight, seed=0)
    assert (result.weight, result.method) == (best, "bounds+cliquewidth")


def necklace(rng, size):
    return with_triangles(rng, nx.random_regular_graph(3, size, seed=rng.randrange(999)))


def with_triangles(rng, graph, most=1):
    """A cubic graph with some vertices made triangles, so that the degree bound is not attained."""
    for v in rng.sample(list(graph), rng.randint(0, int(most * len(graph)))):
        corners = [(v, i) for i in range(3)]
        graph.add_edges_from(
            [*combinations(corners, 2), *zip(corners, list(graph[v]), strict=True)]
        )
        graph.remove_node(v)
    return nx.convert_node_labels_to_integers(graph)


@pytest.mark.slow
def test_matroid_parity_agrees_with_tables():
    above_the_bound = 0
    for seed in range(30):
        rng = random.Random(seed)
        graph = nx.disjoint_union_all(
            necklace(rng, rng.choice([6, 12, 30])) for _ in range(1 + seed % 9)
        )
        best = by_tables(graph, None)
        assert branch_and_check(graph, None, best, draws=1e9)["draws"]
        above_the_bound += best > degree_bound(native(graph), Budget()) + seed % 9
    assert above_the_bound > 10


def test_matroid_parity_goes_on_past_its_first_window():
    """On a long, narrow graph, the first windows may leave two cycles that one vertex breaks."""
    for seed in range(30):
        rng = random.Random(seed)
        graph = with_triangles(rng, nx.circular_ladder_graph(rng.randint(130, 200)), 0.1)
        alone = {"skipped_rules": rule_bits(RULES)}
        assert branch_and_check(graph, None, by_tables(graph, None), 1e9, alone)["draws"]


def test_a_large_cubic_graph_attains_the_degree_bound():
    result = cyclecut.solve(nx.random_regular_graph(3, 2000, seed=1), seed=0)
    assert (result.status, result.size) == ("optimal", 501)


def crowded_case(seed):
    """A weighted multigraph with kept vertices, and its solutions."""
    rng = random.Random(seed)
    graph = nx.MultiGraph(
        nx.gnm_random_graph(size := rng.randint(7, 11), rng.randint(size + 2, 3 * size), seed=seed)
    )
    doubling = rng.choice([0, 0.2, 0.9])
    graph.add_edges_from([edge for edge in graph.edges() if rng.random() < doubling])
    graph.add_edges_from((v, v) for v in rng.sample(list(graph), seed % 3))
    weight = {v: rng.randint(*rng.choice([(5, 5), (4, 6), (0, 9)])) for v in graph}
    return graph, weight, set(rng.sample(list(graph), rng.choice([0, 1, 2])))


@pytest.mark.slow
@pytest.mark.parametrize("connected", [False, True])
def test_each_kind_of_row_spares_the_optimum(connected):
    """With the reduction rules, and with none."""
    cases = {rule_bits(skipped): Counter() for skipped in (RULES, ())}
    for seed in range(max(300, settings.default.max_examples)):
        graph, weight, kept = crowded_case(seed)
        allowed = (s for s in oracles.solutions(graph, connected) if not s & kept)
        best = min((oracles.weight_of(s, weight) for s in allowed), default=None)
        if best is None:
            continue
        for skipped, seen in cases.items():
            tuning = {"skipped_rules": skipped}
            counts = branch_and_check(graph, weight, best, 0, tuning, connected, kept, 1e8)
            seen.update(kind for kind in range(lib.CC_ROW_KINDS) if counts[kind])
    kinds = {lib.CC_PLAIN, lib.CC_CLIQUE, lib.CC_ODD_CYCLE, *[lib.CC_IMPLIED] * connected}
    assert all(seen[kind] > 1 for seen in cases.values() for kind in kinds), cases


@pytest.mark.parametrize("seed", range(12))
def test_connected_branching_agrees_with_tables(seed):
    rng = random.Random(seed)
    graph = nx.k_core(nx.connected_watts_strogatz_graph(rng.randint(20, 34), 4, 0.15, seed=seed), 2)
    graph = nx.convert_node_labels_to_integers(graph)
    graph.add_edges_from((v, v) for v in rng.sample(list(graph), seed % 4))
    weight = {v: rng.randint(3, 9) for v in graph} if seed % 2 else None
    best = cyclecut.solve(graph, weight=weight, connected=True, reduce=False, seed=0).weight
    assert branch_and_check(graph, weight, best, 0, connected=True)["nodes"]


@pytest.mark.parametrize("connected", [False, True])
@given(graph=st.one_of(graphs(), sparse_graphs(6, 11)), data=st.data())
def test_the_search_without_tables_agrees_with_brute_force(connected, graph, data):
    """It is also stopped at each pair of bounds that it reports."""
    weight, pairs = data.draw(weights(graph)), []
    solve = partial(cyclecut.solve, graph, weight=weight, connected=connected, seed=0, threads=1)
    with pytest.MonkeyPatch.context() as patch:
        tune(patch, NO_TABLES | {"easy_work": -1})
        result = solve(progress=lambda *pair: pairs.append(pair))
        oracles.assert_optimal(result, graph, weight, connected)
        assert result.width is None
        for pair in pairs:
            stopped = solve(progress=lambda *now, last=pair: now == last)
            assert pair[0] <= stopped.lower_bound <= result.weight <= stopped.weight <= pair[1]
            assert oracles.is_solution(graph, stopped.vertices, connected)
    assert not pairs or pairs[-1] == (result.weight, result.weight)
