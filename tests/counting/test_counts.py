"""Exact counts and samples, against brute force, published values and the paper's parities."""

import random
from collections import Counter
from decimal import Decimal

import networkx as nx
import oracles
import pytest
from branching import tune
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare
from strategies import BY_HAND, edge_text, graphs, grid

import cyclecut

DOMINATING, BY_LABELS, TOTAL, CUT = (
    cyclecut.load_spec(BY_HAND / f"{name}.py")
    for name in ("dominating_set", "dominating_set_by_labels", "total_domination", "max_cut")
)


def assert_counts(graph, valid, weight, **options):
    sizes, totals = Counter(map(len, valid)), Counter(oracles.weight_of(s, weight) for s in valid)
    counts = cyclecut.count(graph, exact=True, weight=weight, **options)
    assert counts == [sizes[size] for size in range(len(graph) + 1)]
    assert counts.by_weight == (None if weight is None else sorted(totals.items()))
    assert cyclecut.count_total(graph, **options) == len(valid)
    best, least = cyclecut.count_optimal(graph, weight=weight, **options), min(totals, default=None)
    assert (best.weight, best.count) == (least, totals[least])
    drawn = cyclecut.sample(graph, 3, weight=weight, seed=0, **options)
    assert len(drawn) == 3 * bool(valid)
    assert all(set(s) in valid and oracles.weight_of(s, weight) == least for s in drawn)


def decided(graph, rng):
    some = rng.sample(list(graph), min(len(graph), rng.choice([0, 0, 2, 4])))
    return {"keep": set(some[::2]), "take": set(some[1::2])}


@given(graphs(max_size=9), st.randoms())
def test_feedback_vertex_sets_agree_with_brute_force(graph, rng):
    options, weight = decided(graph, rng), rng.choice([None, {v: rng.randint(0, 4) for v in graph}])
    valid = [
        s for s in oracles.solutions(graph) if options["take"] <= s <= set(graph) - options["keep"]
    ]
    assert_counts(graph, valid, weight, **options)


@pytest.mark.slow
@pytest.mark.parametrize("spec", [DOMINATING, BY_LABELS], ids=lambda spec: spec.method)
def test_dominating_sets_agree_with_brute_force(spec):
    for seed in range(25):
        rng = random.Random(seed)
        graph = nx.gnp_random_graph(rng.randint(1, 9), rng.uniform(0.1, 0.7), seed=seed)
        options = decided(graph, rng)
        weight = rng.choice([None, {v: rng.randint(0, 3) for v in graph}])
        sets = (s for s in oracles.subsets(graph) if nx.is_dominating_set(graph, s))
        valid = [s for s in sets if options["take"] <= s <= set(graph) - options["keep"]]
        assert_counts(graph, valid, weight, spec=spec, **options)


@pytest.mark.slow
def test_cuts_are_counted_by_the_weight_of_their_edges():
    graph, weight = nx.petersen_graph(), lambda u, v: 1 + (u + v) % 3
    cuts = Counter(
        sum(weight(*e) for e in nx.edge_boundary(graph, s)) for s in oracles.subsets(graph)
    )
    options = {"spec": CUT, "edge_weight": weight}
    assert cyclecut.count(graph, exact=True, **options).by_weight == sorted(cuts.items())
    best = cyclecut.count_optimal(graph, **options)
    assert (best.weight, best.count) == max(cuts.items())
    for drawn in cyclecut.sample(graph, 5, **options):
        assert sum(weight(*edge) for edge in drawn.edges) == best.weight


@pytest.mark.parametrize(("side", "count"), [(6, 5784), (7, 588), (8, 86888)])
@pytest.mark.slow
def test_the_least_feedback_vertex_sets_of_grids(side, count):
    assert cyclecut.count_optimal(grid(side, side)).count == count


@pytest.mark.slow
def test_published_counts():
    """The dominating sets are in the OEIS, as A133515, A303111 and A350815."""
    king = nx.strong_product(nx.path_graph(7), nx.path_graph(7))
    assert cyclecut.count_total(grid(6, 6)) == 21040307466
    assert [cyclecut.count_total(grid(n, n), spec=DOMINATING) for n in (4, 5)] == [28661, 10982565]
    assert cyclecut.count_total(grid(7, 7), spec=TOTAL) == 13057656650476
    assert cyclecut.count_optimal(king, spec=DOMINATING).count == 243856


@pytest.mark.parametrize("spec", [None, DOMINATING], ids=["partitions", "rings"])
def test_counts_agree_with_the_parities_beyond_brute_force(spec):
    """Unions of wide tables, and numbers of more than one word."""
    graph = nx.disjoint_union(nx.random_regular_graph(3, 36, seed=1), grid(4, 12))
    counts = cyclecut.count(graph, exact=True, spec=spec)
    assert [count % 2 for count in counts] == cyclecut.count(graph, spec=spec)
    assert sum(counts) == cyclecut.count_total(graph, spec=spec) > 1 << 64
    best = cyclecut.count_optimal(graph, spec=spec)
    assert (best.weight, best.count) == next(pair for pair in enumerate(counts) if pair[1])


def test_pruning_loses_no_tie():
    """Counts by weight are not pruned."""
    for seed in range(20):
        graph = nx.random_regular_graph(4, 18, seed=seed)
        weight = {v: v * seed % 4 + seed % 3 // 2 for v in graph}
        best = cyclecut.count_optimal(graph, weight=weight)
        lightest, *_ = cyclecut.count(graph, exact=True, weight=weight).by_weight
        assert (best.weight, best.count) == lightest


@pytest.mark.parametrize("spec", [None, DOMINATING], ids=["partitions", "rings"])
def test_samples_are_uniform_where_branches_are_unequal(spec, monkeypatch):
    """A coin flip at each table would favour the optima that have few like them."""
    tune(monkeypatch, {"checkpoint_bytes": 0, "checkpoint_node_bytes": 0})
    graph = nx.path_graph(13)
    if spec is None:
        graph.add_edges_from([(0, 2), (2, 6), (4, 9), (9, 12)])
    weight = dict.fromkeys(graph, 1) | ({} if spec else {2: 2, 4: 2, 9: 2})
    valid = [
        s
        for s in oracles.subsets(graph)
        if (nx.is_dominating_set if spec else oracles.is_solution)(graph, s)
    ]
    least = min(oracles.weight_of(s, weight) for s in valid)
    optima = {frozenset(s) for s in valid if oracles.weight_of(s, weight) == least}
    drawn = Counter(map(frozenset, cyclecut.sample(graph, 3000, weight=weight, spec=spec, seed=1)))
    assert drawn.keys() == optima
    assert len(optima) > 5
    assert chisquare(list(drawn.values())).pvalue > 0.001


@pytest.mark.slow
def test_numbers_of_any_length_are_printed(cli, save):
    triangles = save(edge_text(nx.disjoint_union_all([nx.cycle_graph(3)] * 5200)))
    assert Decimal(cli("count", triangles, "--total").out) == 7**5200 > 10**4300
    assert f'"count": {3**5200}' in cli("count", triangles, "--optimal", "--json").out


def test_a_magnitude_beyond_any_double_gets_enough_primes():
    edges = nx.Graph((v, -v) for v in range(1, 1100))
    assert cyclecut.count_optimal(edges, spec=DOMINATING).count == 2**1099


def test_the_commands(cli, save):
    triangle = save("a b\nb c\nc a\n")
    assert cli("count", triangle, "--exact").out == "0 0\n1 3\n2 3\n3 1\n"
    assert cli("count", triangle, "--exact", "--json").json["modulus"] is None
    weighted = cli("count", triangle, "--optimal", "--weights", save("a 0.5\nb 0.5", "weights"))
    assert weighted.out == "0.5 2\n"
    first, again = (
        cli("solve", triangle, "--sample", 30, "--seed", 1, "--json").json for _ in "12"
    )
    assert first["solutions"] == again["solutions"]
    assert (len(first["solutions"]), {*map("".join, first["solutions"])}) == (30, {*"abc"})


@pytest.mark.parametrize(
    ("graph", "options", "reason"),
    [
        (nx.cycle_graph(3), {"spec": "fvs_tw"}, "cancels modulo 2"),
        (nx.complete_graph(40), {}, "width at most 24"),
        (nx.random_regular_graph(9, 120, seed=1), {"spec": DOMINATING}, "do not fit in memory"),
    ],
)
@pytest.mark.slow
def test_what_cannot_be_counted_is_refused(graph, options, reason):
    with pytest.raises(cyclecut.CyclecutError, match=reason):
        cyclecut.sample(graph, 1, **options)


def test_a_time_limit_ends_a_count():
    with pytest.raises(cyclecut.LimitError, match="time limit"):
        cyclecut.count(grid(11, 30), exact=True, time_limit=0.2)
