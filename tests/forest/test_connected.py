import math
import random
from functools import cache

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import (
    UNIONS,
    blown_up,
    build,
    expressions,
    graphs,
    grid,
    native,
    tree_decompositions,
    weights,
)

import cyclecut
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest import connected
from cyclecut.runtime.forest.connected import ascend
from cyclecut.runtime.graphs.native import degree_bound


@given(
    graphs(max_size=8),
    st.data(),
    st.sampled_from(["auto", "treewidth", "cliquewidth"]),
    st.booleans(),
)
def test_optima_on_graphs(graph, data, method, reduce):
    weight = data.draw(weights(graph))
    result = cyclecut.solve(
        graph, weight=weight, connected=True, method=method, reduce=reduce, seed=3
    )
    oracles.assert_optimal(result, graph, weight, connected=True)


@given(graphs(max_size=8), st.data(), st.booleans(), st.sampled_from(UNIONS))
def test_optima_under_any_tree_decomposition(graph, data, reduce, union):
    td = data.draw(tree_decompositions(graph))
    result = cyclecut.solve(graph, connected=True, td=td, reduce=reduce, union=union, seed=3)
    oracles.assert_optimal(result, graph, connected=True)


@given(expressions(max_labels=3), st.data(), st.booleans(), st.sampled_from(UNIONS))
def test_optima_on_expressions(operations, data, reduce, union):
    graph = oracles.evaluate(operations)
    weight = data.draw(weights(graph))
    result = cyclecut.solve(
        build(operations), weight=weight, connected=True, reduce=reduce, union=union, seed=3
    )
    oracles.assert_optimal(result, graph, weight, connected=True)


@pytest.mark.parametrize("method", ["auto", "treewidth", "cliquewidth"])
@pytest.mark.parametrize("reduce", [False, True])
@pytest.mark.parametrize(
    ("edges", "status", "vertices"),
    [
        ("ab bc bd", "optimal", ""),
        ("ab bc ca cd de ec", "optimal", "c"),
        ("aa ab bc cc", "optimal", "abc"),
        ("ab bc ca de ef fd", "infeasible", ""),
        ("aa bb", "infeasible", ""),
    ],
)
def test_edge_cases(edges, status, vertices, method, reduce):
    result = cyclecut.solve(map(tuple, edges.split()), connected=True, method=method, reduce=reduce)
    assert (result.status, "".join(result.vertices)) == (status, vertices)


@pytest.mark.parametrize("graph", [grid(3, 9), blown_up(nx.cycle_graph(8), 2)])
def test_both_methods_agree_beyond_brute_force(graph):
    results = [
        cyclecut.solve(graph, connected=True, method=m, seed=0)
        for m in ("treewidth", "cliquewidth")
    ]
    assert results[0].size == results[1].size > cyclecut.solve(graph).size


def test_infeasible_is_status_one(cli, save):
    outcome = cli("solve", save("a a\nb b\n"), "--connected", "--json")
    assert (outcome.status, outcome.json["status"]) == (1, "infeasible")


@cache
def roads(seed):
    """A small multigraph with some of its edges subdivided, and its least connected weight."""
    rng = random.Random(seed)
    graph = nx.MultiGraph(nx.random_labeled_tree(rng.randint(2, 6), seed=seed))
    graph.add_edges_from(rng.choices(list(graph), k=2) for _ in range(rng.randint(1, 6)))
    while len(graph) < 9:
        (u, v), middle = rng.choice(list(graph.edges())), len(graph)
        graph.remove_edge(u, v)
        graph.add_edges_from([(u, middle), (middle, v)])
    weight = {v: rng.randint(*rng.choice([(0, 2), (1, 9)])) for v in graph}
    return graph, weight, oracles.optimum(graph, weight, connected=True)


def test_paths_are_taken_whole_or_not_at_all():
    contracted = 0
    for graph, weight, best in map(roads, range(100)):
        own = native(graph, weight)
        reduced = connected.reduce(own, Budget())
        core = nx.empty_graph(reduced.graph.size, nx.MultiGraph)
        core.add_edges_from(reduced.graph.edges.tolist())
        core.add_edges_from((v, v) for v in np.flatnonzero(reduced.graph.loops).tolist())
        masks = (np.isin(range(len(core)), list(s)) for s in oracles.solutions(core, True))
        lifted = [reduced.lift(mask) for mask in masks]
        assert all(oracles.is_solution(graph, np.flatnonzero(s).tolist(), True) for s in lifted)
        assert min(own.weights[s].sum() for s in lifted) == best
        contracted += bool(reduced.graph.weights.max() > max(weight.values()))
    assert contracted > 20


def test_dual_ascent_is_a_lower_bound_and_often_tight():
    tight = 0
    for graph, weight, best in map(roads, range(100)):
        bound, is_done = ascend(native(graph, weight), math.inf, Budget())
        assert is_done
        assert bound <= best
        assert ascend(native(graph, weight), 1000, Budget())[0] <= bound
        tight += bound == best > degree_bound(native(graph, weight), Budget()) + 3
    assert tight > 5
