"""Every rule against brute force, on weighted multigraphs with vertices that must be kept."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import settings
from strategies import native

import cyclecut
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest import reduction
from cyclecut.runtime.forest.reduction import RULES, reduce


def random_case(seed):
    """A dense part, and vertices of low degree on it, many of them alike."""
    rng = random.Random(seed)
    size, hubs = rng.randint(6, 10), rng.randint(3, 6)
    graph, density = nx.empty_graph(size, nx.MultiGraph), rng.random()
    graph.add_edges_from(pair for pair in combinations(range(hubs), 2) if rng.random() < density)
    near = []
    for v in range(hubs, size):
        if not near or rng.random() < 0.5:
            near = rng.sample(range(v), min(v, rng.choice([2, 2, 3, 3, 3, 4, 5])))
        graph.add_edges_from((v, u) for u in near)
    doubling = rng.choice([0, 0.1, 0.4])
    graph.add_edges_from([edge for edge in graph.edges() if rng.random() < doubling])
    choices = rng.choice([[1], [1, 1, 1, 2], [2, 3, 4, 5], [0, 1, 9, 10**25]])
    weight = {v: rng.choice(choices) for v in graph}
    return graph, weight, set(rng.sample(range(size), rng.choice([0, 0, 1, 2, 3])))


def crown_case(seed):
    """Light spikes between a centre and a rim whose weights are no multiples of theirs."""
    rng = random.Random(seed)
    size, rim = rng.randint(7, 10), range(1, rng.randint(2, 3))
    graph = nx.empty_graph(size, nx.MultiGraph)
    graph.add_edges_from((0, x) for x in rim if rng.random() < 0.5)
    graph.add_edges_from((v, u) for v in range(rim.stop, size - 2) for u in (0, *rim))
    graph.add_edges_from(rng.sample([0, *rim, size - 2, size - 1], 2) for _ in range(seed % 5))
    weight = {v: rng.choice([5, 7, 9]) if v in rim else 2 for v in graph} | {0: 99}
    return graph, weight, set()


def crowded_case(seed):
    """A vertex on a dense neighbourhood, in which some are lighter than it and some heavier."""
    rng = random.Random(seed)
    size, degree = rng.randint(5, 8), rng.randint(3, 4)
    graph = nx.MultiGraph(nx.gnp_random_graph(size - 1, rng.uniform(0.3, 0.8), seed=seed))
    graph.add_edges_from((size - 1, v) for v in range(degree))
    return graph, {v: rng.choice([2, 2, 9]) for v in graph} | {size - 1: 3}, set()


def road_case(seed):
    """Heavy junctions, light vertices on the edges between them, and pieces that hang on one."""
    rng = random.Random(seed)
    junctions = rng.randint(3, 5)
    graph = nx.empty_graph(10, nx.MultiGraph)
    graph.add_edges_from(rng.sample(range(junctions), 2) for _ in range(rng.randint(1, 4)))
    for v in range(junctions, 10):
        graph.add_edges_from((v, u) for u in rng.choices(range(rng.choice([junctions, v])), k=2))
    weight = {v: rng.randint(*((2, 20) if v < junctions else (1, 5))) for v in graph}
    return graph, weight, set(rng.sample(range(10), seed % 3 // 2))


def shape(reduced):
    return reduced.graph.size, len(reduced.graph.edges)


def check(rules, seed, case=random_case):
    """Whether the rules did anything."""
    graph, weight, kept = case(seed)
    arguments = native(graph, weight), Budget()
    mask = np.isin(range(len(graph)), list(kept))
    reduced, plain = reduce(*arguments, rules, mask), reduce(*arguments, [], mask)
    if rules and reduced and shape(reduced) == shape(plain):
        return False
    allowed = [solution for solution in oracles.solutions(graph) if not solution & kept]
    lifted = []
    if reduced:
        core = nx.empty_graph(reduced.graph.size, nx.MultiGraph)
        core.add_edges_from(reduced.graph.edges.tolist())
        masks = [np.isin(range(len(core)), list(found)) for found in oracles.solutions(core)]
        lifted = [set(np.flatnonzero(reduced.lift(mask)).tolist()) for mask in masks]
        own_weights = (reduced.graph.weights[mask].sum() for mask in masks)
        pairs = zip(lifted, own_weights, strict=True)
        assert len({oracles.weight_of(s, weight) - int(own) for s, own in pairs}) == 1, seed
        lifted = [solution for solution in lifted if not solution & kept]
    assert all(solution in allowed for solution in lifted), seed
    lightest = (
        min((oracles.weight_of(s, weight) for s in some), default=None)
        for some in (lifted, allowed)
    )
    assert next(lightest) == next(lightest), seed
    return bool(allowed)


@pytest.mark.parametrize("rules", [[], *([rule] for rule in RULES), RULES], ids=str)
def test_rules_keep_the_optimum_and_every_solution_lifts(rules):
    wanted, fired = settings.default.max_examples, 0
    case = road_case if rules == ["heavy"] else random_case
    for seed in range(100 * wanted):
        if (fired := fired + check(rules, seed, case)) == wanted:
            break
    assert fired == wanted


@pytest.mark.parametrize(("rule", "case"), [("crowns", crown_case), ("crowded", crowded_case)])
def test_rules_mind_the_weights_at_their_margins(rule, case):
    assert sum(check([rule], seed, case) for seed in range(500)) > 30


@pytest.mark.parametrize("rules", [["cuts"], ["twins"], ["heavy", "chains"], RULES], ids=str)
def test_weight_moves_to_the_vertex_that_others_follow(rules):
    moved = opposed = 0
    for seed in range(250):
        graph, weight, _ = road_case(seed)
        reduced = reduce(native(graph, weight), Budget(), rules)
        if (reduced.leaders != range(len(graph))).any():
            moved, opposed = moved + check(rules, seed, road_case), opposed + reduced.opposite.any()
    assert moved >= 10
    assert opposed >= 10 or "cuts" not in rules


def test_a_large_core_gets_both_bounds_before_the_rules_have_finished(monkeypatch):
    graph, heard, partial = nx.barabasi_albert_graph(60, 3, seed=1), [], []
    optimum = cyclecut.solve(graph).size

    def recorded(*arguments, **options):
        partial.append(heard.copy())
        return reduce(*arguments, **options)

    monkeypatch.setenv(
        "CYCLECUT_TUNING", "small_work=0,early_from=10,early_shrinking=0,early_edge_work=1e4"
    )
    monkeypatch.setattr(reduction, "reduce", recorded)
    assert cyclecut.solve(graph, progress=lambda *pair: heard.append(pair)).size == optimum
    lower, upper = partial[-1][-1]
    assert 0.8 * optimum <= lower <= optimum <= upper
