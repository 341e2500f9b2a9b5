"""Specs with costs, taken edges, maxima and allowed choices, on both engines."""

import json
import pickle
import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from itertools import product

import networkx as nx
import oracles
import pytest
from branching import tune
from strategies import BY_HAND, edge_text
from witnesses import every_witness, example, weigh, weighted

import cyclecut
from cyclecut import spec as specs
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.expressions import find_expression
from cyclecut.runtime.formats.objects import to_subject
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.tables import slices
from cyclecut.spec import Choice, Term, sigma_rho

NAMES = "independent_set", "roman_domination", "max_cut", "perfect_matching", "steiner_tree"
#: Dense tables where the spec has them, and blocks.
ENGINES = "auto", "direct"


def independent_set(graph):
    return max(weigh(graph, s) for s in oracles.subsets(graph) if not graph.subgraph(s).edges)


def roman_domination(graph):
    return min(
        2 * weigh(graph, twos) + weigh(graph, set(graph) - twos - nx.node_boundary(graph, twos))
        for twos in oracles.subsets(graph)
    )


def max_cut(graph):
    return max(nx.cut_size(graph, side, weight="w") for side in oracles.subsets(graph))


def perfect_matching(graph):
    matching = nx.min_weight_matching(graph, weight="w")
    return weigh(graph, edges=matching) if 2 * len(matching) == len(graph) else None


def steiner_tree(graph):
    spans = (
        graph.subgraph(s | {0, len(graph) // 2, len(graph) - 1}) for s in oracles.subsets(graph)
    )
    trees = (nx.minimum_spanning_tree(span, "w") for span in spans if nx.is_connected(span))
    return min((tree.size("w") for tree in trees), default=None)


@pytest.mark.parametrize("union", ENGINES)
@pytest.mark.parametrize("name", NAMES)
def test_each_example_agrees_with_an_oracle(name, union):
    spec, solved = example(name), 0
    for graph in map(weighted, range(25)):
        options = {"edge_weight": "w"} if spec.takes_edges and graph.edges else {}
        if name == "steiner_tree":
            options["take"] = {0, len(graph) // 2, len(graph) - 1}
        result = cyclecut.solve(graph, spec=spec, weight="w", union=union, **options)
        assert result.weight == globals()[name](graph)
        if result.weight is None:
            assert result.status == "infeasible"
            continue
        solved += 1
        assert (result.status, result.lower_bound) == ("optimal", result.weight)
        assert result.upper_bound == (result.weight if spec.maximize else None)
        assert not spec.takes_edges or weigh(graph, edges=result.edges) == result.weight
        assert cyclecut.check(
            graph, result.vertices, spec=spec, choices=result.choices, edges=result.edges
        )
    assert solved >= 4


@pytest.mark.parametrize("union", ENGINES)
@pytest.mark.parametrize("name", [*NAMES, "dominating_set"])
def test_negative_weights_agree_with_brute_force(name, union):
    spec, negative = example(name), 0
    for graph in (weighted(seed, size=4, lowest=-5) for seed in range(30)):
        options = {"spec": spec, "weight": "w"}
        options |= {"edge_weight": "w"} if spec.takes_edges and graph.edges else {}
        weights = Counter(witness.weight for witness in every_witness(spec, graph))
        best = (max if spec.maximize else min)(weights, default=None)
        result = cyclecut.solve(graph, union=union, **options)
        assert (result.weight, result.lower_bound) == (best, best)
        negative += min(weights, default=0) < 0
        if union == "auto" and name in ("max_cut", "dominating_set"):
            assert dict(cyclecut.count(graph, exact=True, **options).by_weight) == weights
            assert cyclecut.count_optimal(graph, **options).count == weights[best]
    assert negative >= 2


def test_parities_take_negative_weights():
    odd = cyclecut.count([(0, 1)], spec=example("dominating_set"), weight=[-3, 40]).odd
    assert odd == [(1, -3), (1, 40), (2, 37)]


@pytest.mark.parametrize("spec", [None, "fvs_tw"])
def test_feedback_vertex_set_refuses_negative_weights(spec):
    with pytest.raises(cyclecut.InputError, match="vertex 1 is negative"):
        cyclecut.solve(nx.cycle_graph(3), spec=spec, weight={1: -1})


def test_vertices_that_cost_nothing_have_no_say_in_the_unit():
    cut = cyclecut.solve(nx.cycle_graph(3), spec=example("max_cut"), edge_weight=lambda u, v: 1e40)
    assert cut.weight == 2e40


@pytest.mark.parametrize("name", NAMES)
def test_verify_refutes_a_change_to_one_cost(name):
    spec = example(name)
    *others, last = spec.choices
    with pytest.raises(cyclecut.ProofError, match=r"cost \d+ in the tables, but \d+ by `weighs`"):
        cyclecut.verify(replace(spec, choices=[*others, replace(last, cost=spec.costs[-1] + 1)]))


def test_verify_refutes_wrong_edges_and_says_how_outcomes_cancel():
    cut, matching = example("max_cut"), example("perfect_matching")
    with pytest.raises(cyclecut.ProofError, match="fail `checks`, but the tables accept"):
        cyclecut.verify(replace(cut, edge={}))
    untaken = {("free", "free"): [("free", "free"), ("matched", "matched")]}

    def has_one(graph, taken):
        return not taken and 2 * len(nx.max_weight_matching(graph)) == len(graph)

    with pytest.raises(cyclecut.ProofError, match="taken=True") as error:
        cyclecut.verify(replace(matching, edge=untaken, checks=None, weighs=None, means=has_one))
    assert "Choice" not in str(error.value)
    assert "costs are unchecked" in " ".join(cyclecut.verify(replace(cut, weighs=None)))


def test_a_term_is_still_three_items():
    assert Term("a", "b") == ("a", "b", None)
    assert (Term("a", "b", taken=True).taken, Term("a", "b", "f").taken) == (True, False)
    taken, lookalike = Term("a", "b", "x", taken=True), Term("a", "b", "taken ⊕x")
    assert (Term(*taken).taken, pickle.loads(pickle.dumps(taken)).taken) == (True, True)
    assert (lookalike.taken, lookalike == taken, repr(lookalike) == repr(taken)) == (False,) * 3


def test_parallel_edges_and_wide_steps_agree_on_both_engines():
    graph = nx.MultiGraph(nx.complete_graph(9))
    graph.add_edges_from([(0, 1), (2, 7), (3, 8)] * 3 + [(4, 5)] * 150)
    weight = lambda u, v: 1 + (u + 1) * (v + 1) % 3  # noqa: E731
    best = max(
        sum(weight(u, v) for u, v in graph.edges() if (u in side) != (v in side))
        for side in oracles.subsets(graph)
    )
    for union in ENGINES:
        result = cyclecut.solve(graph, spec=example("max_cut"), edge_weight=weight, union=union)
        assert result.weight == sum(weight(*edge) for edge in result.edges) == best


def test_every_copy_of_an_edge_counts():
    star = nx.MultiGraph([(0, 1)] * 3 + [(0, 2)] * 4 + [(0, 3)] * 2)
    assert cyclecut.solve(star, spec=sigma_rho("three", [0, ...], [3, ...])).vertices == [0, 3]
    graph = to_subject(star, None, False)
    assert find_expression(graph, Budget()).graph().edges.tolist() == graph.edges.tolist()
    assert cyclecut.solve(star).input["edges"] == cyclecut.solve(star, keep=[]).input["edges"] == 9


@pytest.mark.parametrize("union", ENGINES)
def test_allowed_choices_agree_with_brute_force(union):
    spec, infeasible = example("roman_domination"), 0
    for seed in range(20):
        graph, rng = weighted(seed, 6), random.Random(seed)
        lists = {v: rng.sample("012", rng.randint(1, 3)) for v in graph}
        valid = (
            sum(int(x) * graph.nodes[v]["w"] for v, x in enumerate(made))
            for made in product(*lists.values())
            if all(x != "0" or "2" in (made[u] for u in graph[v]) for v, x in enumerate(made))
        )
        result = cyclecut.solve(graph, spec=spec, weight="w", allowed=lists, union=union)
        assert result.weight == min(valid, default=None)
        infeasible += result.weight is None
    assert 0 < infeasible < 15


def test_keep_and_a_start_work_under_a_maximum():
    spec, star, pairs = example("independent_set"), nx.star_graph(4), []
    result = cyclecut.solve(
        star, spec=spec, keep=[1], start=[0], progress=lambda *p: pairs.append(p)
    )
    assert (result.vertices, pairs[0], pairs[-1]) == ([2, 3, 4], (1, 5), (3, 3))
    with pytest.raises(cyclecut.InputError, match="the start is no solution"):
        cyclecut.solve(star, spec=spec, start=[0, 1])


def test_a_limit_leaves_the_solution_of_the_first_pass(monkeypatch):
    tune(monkeypatch, {"first_pass_from": 0})
    graph, layers, execute = nx.grid_2d_graph(4, 6), [], Run.execute
    monkeypatch.setattr(Run, "execute", lambda *a: layers.append(a[1].most_layers) or execute(*a))
    options = {
        "spec": example("steiner_tree"),
        "take": [(0, 0), (3, 2), (1, 5)],
        "edge_weight": lambda u, v: 1 + hash(u + v) % 9,
    }
    first = cyclecut.solve(graph, progress=lambda *_: True, **options)
    assert (first.status, layers[0]) == ("feasible", 1)
    assert nx.is_connected(tree := nx.Graph(first.edges))
    assert set(options["take"]) <= set(tree)
    assert cyclecut.solve(graph, **options).weight <= first.weight


def test_a_product_takes_its_costs_and_checks_from_one_half():
    half = replace(example("independent_set"), name="half", checks=None)
    spec = specs.product(
        "independent_roman", example("roman_domination"), replace(half, maximize=False, weighs=None)
    )
    assert "`checks` and `weighs`" in cyclecut.verify(spec)[-1]
    assert cyclecut.solve(nx.path_graph(3), spec=spec).choices == {
        0: "0·out",
        1: "2·in",
        2: "0·out",
    }
    with pytest.raises(cyclecut.SpecError, match="may have costs or maximize"):
        specs.product("both", example("roman_domination"), half)


def test_slices_agree_with_the_whole(monkeypatch):
    graph, real = next(g for g in map(weighted, range(99)) if len(g.edges) > 9), slices._minimise

    def cramped(slice_, *arguments):
        if (slice_.allowed != 3).sum() < 2:
            raise cyclecut.MemoryLimitError("cramped")
        return real(slice_, *arguments)

    monkeypatch.setattr(slices, "_minimise", cramped)
    result = cyclecut.solve(graph, spec=example("max_cut"), edge_weight="w", memory_limit=1 << 32)
    assert result.slices > 2
    assert result.weight == max_cut(graph)
    assert weigh(graph, edges=result.edges) == result.weight


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"method": "cliquewidth"}, "adds edges in bulk"),
        ({"choices": [Choice("left", ["left"], True, cost=-1)]}, "maximize=True"),
        ({"choices": [Choice("left", ["left"], True, cost=0.5)]}, "whole number"),
        ({"checks": 3}, "checks must be a function"),
    ],
)
def test_mistakes_are_named(change, cause):
    with pytest.raises(cyclecut.SpecError, match=cause):
        cyclecut.verify(replace(example("max_cut"), **change))


@pytest.mark.parametrize(
    ("sigma", "rho", "maximize"), [([0], [1], False), ([1], [0, 2, ...], True)]
)
def test_sigma_rho_agrees_with_brute_force(sigma, rho, maximize):
    def allows(counts, n):
        return n in counts or (counts[-1] is ... and n > counts[-2])

    spec = sigma_rho("family", sigma, rho, maximize=maximize)
    for graph in map(weighted, range(15)):
        valid = (
            weigh(graph, s)
            for s in oracles.subsets(graph)
            if all(allows(sigma if v in s else rho, len(s & set(graph[v]))) for v in graph)
        )
        best = (max if maximize else min)(valid, default=None)
        assert cyclecut.solve(graph, spec=spec, weight="w").weight == best


SQUARE = nx.Graph()
SQUARE.add_weighted_edges_from([("a", "b", 0.1), ("b", "c", 2), ("c", "d", 0.2), ("d", "a", 1)])
WRITERS = {
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "gml": nx.write_gml,
    "net": nx.write_pajek,
    "edges": nx.write_edgelist,
    "json": lambda g, path: path.write_text(json.dumps(nx.node_link_data(g, edges="links"))),
    "csv": lambda g, path: nx.to_pandas_edgelist(g).to_csv(path, index=False),
    "gr": lambda _, path: path.write_text("p edge 4 4\ne 1 2 0.1\ne 2 3 2\ne 3 4 .2\ne 4 1 1\n"),
}


@pytest.mark.parametrize("ending", WRITERS)
def test_edge_weights_come_exactly_from_files(ending, tmp_path):
    WRITERS[ending](SQUARE, path := tmp_path / f"square.{ending}")
    graph = cyclecut.read(path, edge_weights="weight")
    result = cyclecut.solve(graph, spec=example("perfect_matching"), edge_weight="weight")
    assert result.weight == Decimal("0.3")
    with pytest.raises(cyclecut.InputError, match="has a weight named 'price'"):
        cyclecut.read(path, edge_weights="price")


def test_edge_weights_come_from_objects():
    import igraph

    given = {("b", "a"): 0.1, ("b", "c"): 2, ("d", "c"): 0.2}
    graphs = SQUARE, nx.to_pandas_edgelist(SQUARE), igraph.Graph.from_networkx(SQUARE)
    cases = [*((g, "weight") for g in (*graphs, nx.to_scipy_sparse_array(SQUARE))), (SQUARE, given)]
    for graph, weight in cases:
        assert (
            cyclecut.solve(graph, spec=example("perfect_matching"), edge_weight=weight).weight
            == 0.3
        )
    with pytest.raises(cyclecut.InputError, match="the edge a c, which is not in the graph"):
        cyclecut.solve(SQUARE, spec=example("max_cut"), edge_weight={("a", "c"): 1})
    with pytest.raises(cyclecut.InputError, match="for a spec that takes edges"):
        cyclecut.solve(SQUARE, edge_weight="weight")


def test_the_commands_solve_check_and_draw_edges(cli, save):
    graph, spec = save("a b 3\nb c 1\nc a 2\n"), ("--spec", BY_HAND / "max_cut.py")
    solve = "solve", graph, *spec, "--edge-weights", 3, "--allowed", save("a left\n", "allowed")
    assert cli(*solve).out == "a\na\tb\na\tc\n"
    answer = cli(*solve, "--json").json
    assert (answer["weight"], answer["upper_bound"], answer["edges"]) == (
        5,
        5,
        [["a", "b"], ["a", "c"]],
    )
    right = save(json.dumps(answer), "right.json")
    wrong = save(json.dumps(answer | {"edges": [["a", "b"]]}), "wrong.json")
    assert [cli("check", graph, path, *spec).status for path in (right, wrong)] == [0, 1]
    assert cli("draw", "graph", graph, "--solution", right, "--dot").out.count("penwidth") == 2
    assert "taken edge" in cli("draw", "graph", graph, *spec).out
    assert (
        "bad:1: expected one of the choices left, right"
        in cli(*solve[:-1], save("a up\n", "bad")).err
    )
    twice = cli("solve", save("a b 3\nb a 4\n", "twice"), *spec, "--edge-weights", 3)
    assert "twice:2: the edge a b has two weights, 3 and 4" in twice.err


def test_a_large_picture_names_the_taken_vertices(cli, save):
    ring = nx.relabel_nodes(nx.cycle_graph(200), "v{}".format)
    picture = cli("draw", "graph", save(edge_text(ring)), "--solution", save("v7", "solution")).out
    assert (">v7</text>" in picture, ">v8</text>" in picture) == (True, False)
