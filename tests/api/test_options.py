"""The options of `solve` in every combination, against brute force."""

from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import lightest, roles_in
from strategies import BY_HAND, graphs, randoms, weights

import cyclecut
from cyclecut.runtime.forest.problem import Forest
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.problems.bounds import Bounds

PROBLEMS = {
    "plain": ({}, oracles.is_solution),
    "connected": ({"connected": True}, lambda g, s: oracles.is_solution(g, s, True)),
    "fvs_tw": ({"spec": "fvs_tw"}, oracles.is_solution),
    "connected_cw": ({"spec": "connected_cw"}, lambda g, s: oracles.is_solution(g, s, True)),
    "dominating": (
        {"spec": cyclecut.load_spec(BY_HAND / "dominating_set.py")},
        nx.is_dominating_set,
    ),
}


@settings(max_examples=3 * settings.default.max_examples)
@given(graphs(max_size=7), st.sampled_from(sorted(PROBLEMS)), randoms, st.data())
def test_options_in_combination(graph, problem, rng, data):
    options, holds = PROBLEMS[problem]
    fates = {v: rng.choice(["free"] * rng.choice([3, 20]) + ["keep", "take"]) for v in graph}
    keep, take = ({v for v in graph if fates[v] == fate} for fate in ("keep", "take"))
    weight = data.draw(weights(graph))
    valid = [s for s in oracles.subsets(graph) if take <= s and not s & keep and holds(graph, s)]
    options = options | {"keep": keep, "take": take, "weight": weight, "seed": 0}
    options |= {"reduce": rng.random() < 0.7}
    if "spec" not in options:
        options |= {"method": rng.choice(["auto", "treewidth", "cliquewidth"])}
    start = rng.choice(valid) if valid and rng.random() < 0.5 else None

    for most in rng.sample(range(len(graph) + 3), 3):
        small = [s for s in valid if len(s) <= most]
        result = cyclecut.solve(graph, max_size=most, start=start, **options)
        assert (result.status == "infeasible") == (not small)
        assert not small or set(result.vertices) in small
        assert not valid or result.lower_bound <= min(oracles.weight_of(s, weight) for s in valid)

    optima, result = (
        lightest(valid, weight),
        cyclecut.solve(graph, roles=True, start=start, **options),
    )
    assert result.status == ("optimal" if optima else "infeasible")
    listed = cyclecut.solutions(graph, **options)
    assert Counter(map(frozenset, listed)) == Counter(map(frozenset, optima))
    if optima:
        assert set(result.vertices) in optima
        assert {role: set(names) for role, names in result.roles.items()} == roles_in(graph, optima)


def test_an_upper_bound_always_has_a_solution_behind_it():
    instance = Forest().instance(Graph.from_edges(range(3), [], weights=np.array([1, 3, 1])))
    bounds = Bounds(instance.fixing(np.array([False, True, False]), taken=False), wanted=3)
    bounds.offer(np.array([False, True, False]))
    assert (bounds.solution, bounds.answered, bounds.limit) == (None, False, 2)
    with pytest.raises(AttributeError):
        bounds.upper = 3
    assert cyclecut.solve(nx.cycle_graph(3), spec="fvs_tw", keep=[1], max_size=3).size == 1


@pytest.mark.parametrize(("rows", "seed"), list(product([3, 4], range(6))))
def test_roles_where_a_dearer_solution_differs_everywhere(rows, seed):
    """The scale must outweigh a whole batch of vertices that change sides."""
    graph = nx.gnm_random_graph(3 * rows, 7 * rows, seed=seed)
    optima = lightest(oracles.solutions(graph), None)
    roles = cyclecut.solve(graph, roles=True, reduce=False, seed=0).roles
    assert {role: set(names) for role, names in roles.items()} == roles_in(graph, optima)
