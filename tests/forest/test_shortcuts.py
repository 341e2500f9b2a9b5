"""What spares branching its work: symmetry, the Russian-doll search, and tables of partitions."""

import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import oracles
import pytest
from branching import NO_TABLES, branch_and_check, by_tables, tune
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs, native, weights

import cyclecut
from cyclecut.runtime._native import lib
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.orders import greedy_order
from cyclecut.runtime.forest.brancher import Brancher, Root, Subtree, tabulate
from cyclecut.runtime.forest.reduction import RULES, rule_bits

NO_RULES = {"skipped_rules": rule_bits(RULES)}
DOLLS_ALONE = NO_TABLES | NO_RULES | {"easy_work": -1, "doll_forest": math.inf, "doll_share": 1e3}


def almost_symmetric(rng):
    """A circulant. Its weights and double edges repeat, and one more edge may spoil it all."""
    size = rng.choice([14, 16, 18, 20])
    graph = nx.MultiGraph(nx.circulant_graph(size, rng.sample(range(1, 7), 3)))
    graph.add_edges_from((v, (v + 1) % size) for v in range(0, size * rng.randint(0, 1), 4))
    graph.add_edges_from([rng.sample(range(size), 2)] * (rng.random() < 0.2))
    pattern = rng.choice([[1], [1], [4, 5], [4, 4, 5, 7]])
    return graph, {v: pattern[v % len(pattern)] for v in graph}


def test_orbital_branching_agrees_with_tables():
    eager, cases = {"least_orbit_work": 0, "orbit_share": 1e3, "relax_node_sweeps": 0}, 0
    for seed in range(40):
        graph, weight = almost_symmetric(random.Random(seed))
        best = cyclecut.solve(graph, weight=weight, multigraph=True, reduce=False).weight
        cases += bool(branch_and_check(graph, weight, best, 0, eager)["orbits"])
    assert cases >= 10


@given(graphs(max_size=11), st.data())
def test_the_russian_doll_search_agrees_with_brute_force(graph, data):
    weight = data.draw(weights(graph))
    with pytest.MonkeyPatch.context() as patch:
        tune(patch, DOLLS_ALONE)
        result = cyclecut.solve(graph, weight=weight, seed=0)
    oracles.assert_optimal(result, graph, weight)
    small = max((weight or {0: 1}).values(), default=0) < 1000 and isinstance(result.weight, int)
    assert not (small and result.statistics["nodes"])


@pytest.mark.slow
@pytest.mark.parametrize(("size", "density"), [(12, 0.6), (70, 0.9), (130, 0.99)])
def test_the_russian_doll_search_lists_all_ties(size, density, monkeypatch):
    """The sizes need one, two and four words. Forests are small enough to list here."""
    graph = nx.gnp_random_graph(size, density, seed=size)
    weight = {v: 5 + v * 7919 % 23 for v in graph} if size > 12 else dict.fromkeys(graph, 1)
    forests, level = [], [()]
    while level:
        forests += level
        grown = ((*f, v) for f in level for v in range(f[-1] + 1 if f else 0, size))
        level = [f for f in grown if len(f) < 3 or is_forest(graph, f)]
    heaviest = max(oracles.weight_of(f, weight) for f in forests)
    tune(monkeypatch, DOLLS_ALONE)
    assert "Russian doll" in cyclecut.solve(graph, weight=weight).method
    found = [frozenset(graph) - set(s) for s in cyclecut.solutions(graph, weight=weight)]
    assert Counter(found) == Counter(
        frozenset(f) for f in forests if oracles.weight_of(f, weight) == heaviest
    )


def is_forest(graph, vertices):
    edges = [(u, v) for u in vertices for v in vertices if u < v and v in graph._adj[u]]
    return oracles.is_forest(edges)


def test_branching_hands_small_components_to_the_russian_doll_search():
    runs = 0
    for seed in range(20):
        rng = random.Random(seed)
        graph = nx.disjoint_union_all(nx.random_regular_graph(5, n, seed=seed) for n in (18, 10))
        graph.add_edges_from((0, v) for v in rng.sample(range(18, 28), 4))
        weight = {v: rng.randint(10, 14) for v in graph}
        counts = branch_and_check(graph, weight, by_tables(graph, weight), 0, {"doll_forest": 99})
        runs += bool(counts["doll_runs"])
    assert runs >= 5


def test_partitions_find_the_optimum_and_nothing_below_it(monkeypatch):
    """With the optimum as the limit, a bound that is too high anywhere loses it."""
    seen = Counter()
    for seed in range(80):
        rng = random.Random(seed)
        graph = nx.MultiGraph(nx.random_geometric_graph(rng.randint(30, 70), 0.19, seed=seed))
        if seed % 2:
            graph = nx.MultiGraph(nx.random_regular_graph(4, rng.randint(12, 30), seed=seed))
        graph.add_edges_from(rng.sample(list(graph.edges()), seed % 3))
        weight = {v: rng.randint(*rng.choice([(10, 75), (0, 3)][: 1 + seed % 2])) for v in graph}
        kept = rng.sample(list(graph), seed % 4 // 2)
        best = cyclecut.solve(graph, weight=weight, keep=kept, multigraph=True, reduce=False).weight
        tune(monkeypatch, NO_RULES if seed % 5 else {})
        own, budget = native(graph, weight), Budget()
        instance = Root(own, own.weights.mean(), kept=np.isin(range(own.size), kept))
        brancher = Brancher(instance, Subtree.unprepared(instance, seed), budget)
        while not (brancher.report.is_prepared or brancher.report.finished):
            brancher.search(int(own.weights.sum()), 1e9)
        root, order = brancher.outcome().rest, greedy_order(own, lib.CC_LEAST_FILL, budget)
        for limit in (best - 1, best, best + 30) if root.nodes else ():
            outcome, is_settled = tabulate(instance, root, order, limit, 1e10, budget)
            assert is_settled
            assert (outcome.solution is None) == (limit < best), seed
            if outcome.solution is not None:
                assert oracles.is_solution(graph, np.flatnonzero(outcome.solution).tolist())
                assert own.weights[outcome.solution].sum() == best
                assert not outcome.solution[kept].any()
            seen += outcome.counts
    assert seen["partition_runs"] > 100
    assert seen["summaries"] > 20


def test_partitions_prove_a_weighted_graph(monkeypatch):
    graph = nx.random_regular_graph(4, 44, seed=1)
    weight = {v: 10 + v * 7919 % 61 for v in graph}
    best = by_tables(graph, weight)
    tune(monkeypatch, {"easy_work": -1, "root_work": 0, "partition_share": 100})
    result = cyclecut.solve(graph, weight=weight, seed=0)
    assert (result.weight, result.error_bound) == (best, 0)
    assert "partitions" in result.method
