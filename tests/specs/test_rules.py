"""Tables that are derived from a rule, the shipped problems, and merged states."""

import random
from collections import Counter
from dataclasses import replace

import networkx as nx
import pytest
from rules import random_rule
from strategies import EXAMPLES
from witnesses import best, every_witness, example, question, weighted

import cyclecut
from cyclecut.codegen.check.reference import Evaluator
from cyclecut.codegen.check.samples import trees
from cyclecut.codegen.prove import proofs
from cyclecut.spec import Choice, Spec, from_rule
from cyclecut.spec.merging import merged
from cyclecut.spec.problems import PROBLEMS
from cyclecut.spec.rules.rule import by_method

SET = {"in": 1, "out": 0}
#: Choices, rule, and the most states on a tree decomposition and on an expression.
KNOWN = {
    "cover": (SET, lambda me, around: me == "in" or not around["out"], 2, 2),
    "independent": (SET, lambda me, around: (around["in"] >= 1) == (me == "out"), 3, 3),
    "total": (SET, lambda me, around: around["in"], 4, 4),
    "twice": (SET, lambda me, around: me == "in" or around["in"] >= 2, 4, 9),
    "code": (SET, lambda me, around: around["in"] + (me == "in") == 1, 3, 4),
    "matching": (SET, lambda me, around: me == "out" or around["in"] == 1, 3, 5),
    "colours": (dict.fromkeys("rgb", 0), lambda me, around: around[me] == 0, 3, 7),
    "distance": ({0: 1, 1: 0, 2: 0}, lambda me, around: me == 0 or around[me - 1] > 0, 5, 12),
    "roman": ({0: 0, 1: 1, 2: 2}, lambda me, around: me or around[2] >= 1, 3, 4),
}


@pytest.mark.parametrize("name", KNOWN)
def test_rules_get_the_fewest_states_known(name):
    choices, rule, *most = KNOWN[name]
    for method, count in zip(("treewidth", "cliquewidth"), most, strict=True):
        spec = from_rule(name, choices, rule, method=method)
        assert (spec.method, len(spec.states) <= count) == (method, True)


def test_states_say_what_they_count():
    assert from_rule("twice", *KNOWN["twice"][:2]).states == (
        *("in", "out, in = 0", "out, in = 1", "out, in ≥ 2"),
    )
    odd = from_rule("odd", {"v": 0}, lambda _, around: around.edges % 2, edge=lambda *_: True)
    assert odd.states == ("v, edges = 0 + 2n", "v, edges = 1 + 2n")


@pytest.mark.parametrize("seed", range(60))
def test_the_tables_of_random_rules_accept_just_what_the_rule_does(seed):
    """By the plain evaluator, so that nothing is compiled."""
    rule = random_rule(seed)
    graph = nx.gnp_random_graph(4 if rule.edge else 5, 0.7, seed=seed)
    expected = Counter(tuple(made) for made, _ in rule.solutions(graph))
    for spec in by_method(rule.spec()).values():
        for tree, merges in trees(graph):
            found = Counter()
            for (_, made), count in (
                Evaluator(spec, counting=True).root(graph, tree, merges).values.items()
            ):
                found[tuple(spec.choices[i].name for v, i in sorted(made) if v >= 0)] += count
            assert found == expected
        if len(spec.states) < 8:
            proofs.verify(spec)


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 12))]
)
def test_random_rules_agree_with_brute_force_when_compiled(seed):
    rule, rng = random_rule(seed, most_states=10, takes_edges=False), random.Random(seed)
    spec, methods = rule.spec(), set()
    for number in range(12):
        graph = nx.MultiGraph(nx.gnp_random_graph(rng.randint(1, 6), 0.6, seed=number))
        graph.add_edges_from(
            [e for e in graph.edges() for _ in "abc" if rng.random() < number % 2 / 4]
        )
        weight = {v: rng.randint(0, 3) for v in graph}
        weights = rule.weights(graph, weight)
        for method in ("treewidth", "cliquewidth"):
            for reduce in (True, False):
                result = cyclecut.solve(
                    graph, spec=spec, weight=weight, method=method, reduce=reduce
                )
                assert result.weight == min(weights, default=None)
                methods.add(result.method)
            assert cyclecut.count_total(graph, spec=spec, method=method) == len(weights)
    assert "cliquewidth" in methods


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (lambda me, around: around["in"] > around["out"], "compares one count with another"),
        (lambda me, around: around["in"] * around["out"] > 3, "no whole number"),
        (lambda me, around: around["in"] / 2 > 3, "a rule may add counts"),
        (lambda me, around: around["in"] in {1, 2}, r"write `in \(1, 2\)`"),
        (lambda me, around: [0, 1][around["in"]], "exact value"),
        (lambda me, around: around["in"] >= 100, "more than 64 states"),
        (lambda me, around: around["in"] >= 10**9, "more than 64 states"),
        (lambda me, around: around["inn"] >= 1, r"around\['inn'\]"),
        (lambda me, around: False, "no vertex can satisfy"),
    ],
)
def test_a_rule_without_tables_is_refused(rule, cause):
    with pytest.raises(cyclecut.SpecError, match=cause):
        from_rule("wrong", SET, rule)


def test_a_refusal_names_the_line_of_the_rule(cli, save):
    source = (EXAMPLES / "two_domination.py").read_text().replace(">= 2", '> around["out"]')
    outcome = cli("verify", save(source, "majority.py"))
    assert (outcome.status, "majority.py, line 6" in outcome.err.replace(":6", ", line 6")) == (
        2,
        True,
    )


def test_a_rule_for_edges_must_have_no_direction():
    with pytest.raises(cyclecut.SpecError, match="no direction"):
        from_rule("arcs", SET, edge=lambda a, b, taken: a == "in")


def test_a_copy_with_other_tables_does_not_run_on_those_of_the_rule():
    spec = cyclecut.load_spec("dominating_set")
    assert len(by_method(replace(spec, maximize=True))) == 2
    assert [*by_method(replace(spec, accept=spec.states))] == ["treewidth"]


@pytest.mark.parametrize(
    "name",
    [
        name if i < 3 else pytest.param(name, marks=pytest.mark.slow)
        for i, name in enumerate(PROBLEMS)
    ],
)
def test_shipped_problems_agree_with_their_predicates_and_the_examples(name):
    spec, solved = cyclecut.load_spec(name), 0
    judge = spec if name in ("vertex_cover", "travelling_salesman") else example(name)
    for graph in (weighted(seed, size=5) for seed in range(20)):
        expected = best(judge, every_witness(judge, graph))
        assert cyclecut.solve(**question(spec, graph)).weight == expected
        solved += expected is not None
    assert solved


def test_vertex_cover_and_the_salesman_have_their_known_optima():
    assert cyclecut.solve(nx.petersen_graph(), spec="vertex_cover").size == 6
    assert cyclecut.solve([(1, 1), (2, 3)], spec="vertex_cover").size == 2
    assert cyclecut.solve(nx.petersen_graph(), spec="travelling_salesman").status == "infeasible"
    assert cyclecut.solve(nx.dodecahedral_graph(), spec="travelling_salesman").weight == 20


def test_dense_graphs_of_small_clique_width():
    three = nx.complete_multipartite_graph(20, 20, 20)
    assert cyclecut.count_total(three, spec="independent_set") == 3 * 2**20 - 2
    assert cyclecut.solve(nx.complete_graph(30), spec="dominating_set").size == 1
    result = cyclecut.solve(three, spec="total_domination")
    assert (result.status, result.size) == ("optimal", 2)


def test_problems_are_listed_and_a_file_comes_first(cli, tmp_path, monkeypatch):
    assert [row["name"] for row in cli("list", "--json").json["problems"]] == [*PROBLEMS]
    assert len(cli("list").out.splitlines()) == len(PROBLEMS)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "max_cut").write_text((EXAMPLES / "two_domination.py").read_text())
    assert cyclecut.load_spec("max_cut").name == "two_domination"


def test_a_check_names_the_vertex_that_breaks_the_rule():
    verdict = cyclecut.check(nx.path_graph("abcd"), ["b"], spec="dominating_set")
    assert verdict.faults() == ["vertex d breaks the rule of dominating_set"]


def test_states_that_nothing_tells_apart_are_merged(monkeypatch):
    counts = "0123"
    join = {x: [None, *(counts[min(int(x) + int(y), 3)] for y in counts)] for x in counts}
    padded = Spec(
        "padded",
        ["in", *counts],
        {"in": ["in", *[None] * 4], **join},
        method="treewidth",
        choices=[Choice("take", ["in"], taken=True), Choice("leave", ["0"], taken=False)],
        introduce=["in", "0"],
        edge={("in", x): [("in", join[x][2])] for x in counts},
        accept=["in", *"123"],
    )
    assert any("'1', '2', '3' apart" in fact for fact in cyclecut.verify(padded))
    assert merged(padded)[0].states == ("in", "0", "1")
    wide = nx.grid_2d_graph(12, 12)  # Five states would take a hundred times this memory.
    assert cyclecut.solve(wide, spec=padded, memory_limit=1 << 30).size == 35
