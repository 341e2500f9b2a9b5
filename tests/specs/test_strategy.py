"""What every spec gets from the strategy: starts, components, start states and ties."""

import random
from collections import Counter

import networkx as nx
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import grid
from witnesses import NAMES, best, every_witness, example, question, weighted

import cyclecut

WITH_COSTS = "independent_set", "roman_domination", "max_cut", "perfect_matching"


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=settings.default.max_examples // 5)
@given(st.integers(0, 10**6), st.sampled_from([None, 0, 0.002, "at the first bounds"]))
def test_no_answer_is_worse_than_its_start(name, seed, limit):
    spec, graph = example(name), weighted(seed, size=4)
    if not (witnesses := list(every_witness(spec, graph))):
        return
    start = random.Random(seed).choice(witnesses)
    whole = cyclecut.Solution(
        "feasible", None, None, list(start.vertices), 0, 0, "", None, 0, 0,
        choices=start.choices, edges=list(start.edges),
    )  # fmt: skip
    options = {"progress": lambda *_: True} if isinstance(limit, str) else {"time_limit": limit}
    result = cyclecut.solve(**question(spec, graph), start=whole, **options)
    assert result.weight >= start.weight if spec.maximize else result.weight <= start.weight
    assert any((w.vertices, w.weight) == (set(result.vertices), result.weight) for w in witnesses)
    assert limit is not None or result.weight == best(spec, witnesses)


def test_a_narrow_component_is_solved_beside_a_wide_one():
    graph = nx.disjoint_union(nx.random_regular_graph(3, 300, seed=1), nx.path_graph(3000))
    options = {"start": graph, "progress": lambda lower, _: lower >= 1000}
    result = cyclecut.solve(graph, spec=example("dominating_set"), **options)
    assert (result.status, result.lower_bound >= 1000) == ("feasible", True)
    assert sum(v >= 300 for v in result.vertices) == 1000


@pytest.mark.parametrize("name", ["dominating_set", "two_domination", *WITH_COSTS[:3]])
def test_decided_vertices_leave_the_graph(name):
    spec, reduced_away = example(name), 0
    for seed in range(40):
        rng, graph = random.Random(seed), weighted(seed, size=5)
        allowed = {v: [rng.choice(spec.choices).name] for v in graph if rng.random() < 0.4}
        fitting = [
            w
            for w in every_witness(spec, graph)
            if all(w.choices[v] in allowed[v] for v in allowed)
        ]
        result = cyclecut.solve(**question(spec, graph), allowed=allowed)
        assert result.weight == best(spec, fitting)
        reduced_away += result.statistics["core_vertices"] < len(graph)
    assert reduced_away >= 5


@pytest.mark.parametrize("name", WITH_COSTS)
def test_ties_with_costs_edges_and_maxima(name):
    spec, ties = example(name), 0
    for graph in (weighted(seed, size=5, highest=2) for seed in range(20)):
        witnesses = list(every_witness(spec, graph))
        optima = [w for w in witnesses if w.weight == best(spec, witnesses)]
        listed = list(cyclecut.solutions(**question(spec, graph)))
        assert Counter(
            (tuple(s.choices.items()), frozenset(map(frozenset, s.edges or ()))) for s in listed
        ) == Counter((tuple(w.choices.items()), frozenset(map(frozenset, w.edges))) for w in optima)
        ties += len(optima) > 1
        if optima:
            roles = cyclecut.solve(**question(spec, graph), roles=True).roles
            expected = oracles.roles_in(graph, [w.vertices for w in optima])
            assert {role: set(names) for role, names in roles.items()} == expected
        small = cyclecut.solve(**question(spec, graph), max_size=1)
        assert (small.size is not None) == any(len(w.vertices) <= 1 for w in witnesses)
    assert ties


def test_a_time_limit_ends_dense_tables_and_leaves_the_start():
    graph = grid(15, 300)
    result = cyclecut.solve(graph, spec=example("dominating_set"), start=graph, time_limit=1)
    assert (result.status, "time limit" in result.limit) == ("feasible", True)
    assert nx.is_dominating_set(graph, result.vertices)
