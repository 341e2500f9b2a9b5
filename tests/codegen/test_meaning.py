"""A spec that is consistent may still solve the wrong problem. `means` finds that out."""

import subprocess
import sys
from dataclasses import replace
from itertools import product

import networkx as nx
import oracles
import pytest
from strategies import BY_HAND, EXAMPLES, ROOT

import cyclecut
from cyclecut.codegen.check import meaning
from cyclecut.codegen.check.promises import try_promises
from cyclecut.codegen.check.reference import Evaluator
from cyclecut.codegen.plan.blocks import plan_kernels
from cyclecut.codegen.prove.merging import _differences, prove_edge_merges
from cyclecut.spec import SHIPPED, Choice, Forest, Spec, Term, fvs_tw

FAULTY = ROOT / "tests" / "codegen" / "faulty_specs"
PETERSEN = EXAMPLES / "petersen.edges"
ODD_CYCLES = cyclecut.load_spec(BY_HAND / "odd_cycle_transversal.py")
DOMINATING = cyclecut.load_spec(BY_HAND / "dominating_set.py")


@pytest.mark.slow
@pytest.mark.parametrize("source", [*SHIPPED, *sorted(EXAMPLES.glob("*.py"))], ids=str)
def test_every_shipped_spec_and_example_is_tested_against_its_meaning(source):
    assert cyclecut.verify(source)[-1].startswith("tested, not proved")


def test_witnesses_that_cancel_are_named():
    spec = cyclecut.load_spec(FAULTY / "odd_cycles_cancel.py")
    assert "the meaning is unchecked" in cyclecut.verify(spec)[-1]
    meant = replace(spec, means=ODD_CYCLES.means)
    for call in (cyclecut.verify, lambda spec: cyclecut.solve(nx.petersen_graph(), spec=spec)):
        with pytest.raises(cyclecut.ProofError, match=r"vertices \{0\}.*witnesses \(2\) cancel"):
            call(meant)


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("forgotten_edge_case", "does not commute with merging labels: for the states (s-, -u)"),
        ("wrong_accept", "the set {} is a solution by `means`, but the tables reject it"),
        ("false_promise", "spoils no solution, but on the graph with the vertices {0, 1}"),
    ],
)
def test_a_faulty_spec_neither_verifies_nor_solves(cli, name, complaint):
    for command in (["verify"], ["solve", PETERSEN, "--spec"]):
        outcome = cli(*command, FAULTY / f"{name}.py")
        assert outcome.status == 1
        assert complaint in outcome.err


def test_the_promises_about_forests_are_tested():
    assert "promises of `forest` and `apart`" in cyclecut.verify("fvs_tw")[-2]
    with pytest.raises(cyclecut.ProofError, match=r"induce a forest, but .*\{0-1, 0-2, 1-2\}"):
        try_promises(replace(DOMINATING, accept=DOMINATING.states, forest=Forest()), 4)
    with pytest.raises(cyclecut.ProofError, match="leaves kept vertices unconnected"):
        try_promises(replace(fvs_tw.SPEC, forest=Forest(apart="C")), 4)


def test_connections_are_counted_only_in_the_papers_states():
    """With C before D, pruning would take the one for the other."""
    states = ("∅", "C", "D")
    join = {x: [fvs_tw.SPEC.joined(x, y) for y in states] for x in states}
    swapped = replace(fvs_tw.SPEC, states=states, join=join, forest=Forest())
    specs = fvs_tw.SPEC, SHIPPED["connected_tw"], swapped
    assert [plan_kernels(spec).counts_connections for spec in specs] == [True, True, False]


def changes(spec):
    """Each accepted state flipped; each edge cell emptied, reset, or a term longer or shorter."""
    for state in spec.states:
        yield replace(spec, accept=[s for s in spec.states if (s in spec.accept) != (s == state)])
    for x, y in product(spec.states, repeat=2):
        old = spec.edge_terms(x, y)
        cells = {(), (Term(x, y),), *(old[:i] + old[i + 1 :] for i in range(len(old)))}
        cells |= {(*old, Term(a, b)) for a, b in product(spec.states, repeat=2)}
        for cell in sorted(cells - {old}, key=str):
            mirror = [Term(b, a, factor) for a, b, factor in cell]
            yield replace(spec, edge={**spec.edge, (y, x): mirror, (x, y): cell})


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fvs_tw", "fvs_cw", "connected_tw", "connectivity"])
def test_every_change_of_an_edge_cell_or_an_accepted_state_is_refuted(name):
    """Even with its mirror image changed to match. What is not refuted changes no answer."""
    harmless = 0
    for spec in changes(SHIPPED[name]):
        try:
            cyclecut.verify(replace(spec, order=None, levels=()))
        except (cyclecut.ProofError, cyclecut.SpecError):
            continue
        harmless += 1
        for seed in range(10):
            graph = nx.gnm_random_graph(7, 6 + seed // 2, seed=seed)
            meaning._compare(replace(spec, means=oracles.is_connected), Evaluator(spec), graph)
    assert harmless == (5 if name == "connectivity" else 0)


@pytest.mark.slow
def test_every_change_of_the_product_is_refuted():
    spec = SHIPPED["connected_cw"]
    for x, y in product(spec.states, repeat=2):
        old = spec.edge_terms(x, y)
        with pytest.raises(cyclecut.ProofError):
            meaning.compare_with_meaning(
                replace(spec, edge={**spec.edge, (x, y): old[1:] if old else [(x, y)]}), 0
            )
    for state in spec.states:
        with pytest.raises(cyclecut.ProofError):
            meaning.compare_with_meaning(replace(spec, accept=[*{*spec.accept} ^ {state}]), 0)


def test_states_that_nothing_tells_apart_may_differ_after_merging():
    """Vertex cover with a state for failure, which an edge join leaves in different places."""
    states = ("full", "gap", "failed")
    spec = Spec(
        "failing",
        states,
        {x: [max(x, y, key=states.index) for y in states] for x in states},
        choices=[Choice("take", ["full"], taken=True), Choice("leave", ["gap"], taken=False)],
        edge={("gap", "gap"): [("failed", "failed")]},
        accept=["full", "gap"],
    )
    assert any(_differences(spec))
    assert prove_edge_merges(spec)
    with pytest.raises(cyclecut.ProofError, match="merging labels"):
        prove_edge_merges(replace(spec, edge={**spec.edge, ("full", "gap"): [("gap", "full")]}))


def test_a_copy_of_a_shipped_spec_for_another_problem_sheds_its_meaning():
    edge = {(x, y): [] for x, y in product("DC", repeat=2)}
    cover = replace(fvs_tw.SPEC, name="cover", edge=edge, forest=None, patterns=None)
    assert "the meaning is unchecked" in cyclecut.verify(cover)[-1]


def test_a_solution_that_means_rejects_is_not_returned():
    spec = replace(DOMINATING, means=lambda g, s: nx.is_dominating_set(g, s) and len(g) < 10)
    with pytest.raises(cyclecut.ProofError, match="set of 3 vertices that is no solution"):
        cyclecut.solve(nx.petersen_graph(), spec=spec)


def test_means_gets_a_graph_of_its_own_and_its_errors_get_their_line(cli, save):
    def destructive(graph, taken):
        graph.remove_nodes_from(taken)
        return nx.is_bipartite(graph)

    assert cyclecut.verify(replace(ODD_CYCLES, means=destructive))[-1].startswith("tested")
    source = (BY_HAND / "dominating_set.py").read_text()
    line = source[: source.index("means=")].count("\n") + 1
    outcome = cli(
        "verify", save(source.replace("nx.is_dominating_set", "lambda g, s: 1 / 0"), "a.py")
    )
    assert outcome.status == 2
    assert f"a.py:{line}: means failed on a set of 0 vertices with ZeroDivisionError" in outcome.err


@pytest.mark.parametrize("means", [DOMINATING.means, None])
def test_a_set_is_checked_by_means_or_else_by_the_tables(means):
    spec, path = replace(DOMINATING, means=means), nx.path_graph(5)
    assert cyclecut.check(path, [1, 3], spec=spec)
    (fault,) = cyclecut.check(path, [1, 2], spec=spec).faults()
    assert ("`means`" if means else "the tables") in fault


def test_a_colouring_can_be_read_off_and_checked(cli, save):
    spec = BY_HAND / "odd_cycle_transversal.py"
    answer = cli("solve", PETERSEN, "--spec", spec, "--json").json
    colour = answer["choices"]
    assert sorted(answer["vertices"]) == sorted(v for v in colour if colour[v] == "out")
    assert answer["size"] == 3
    assert all(
        colour[u] != colour[v] or colour[u] == "out" for u, v in nx.read_edgelist(PETERSEN).edges
    )
    for vertices, status in ((answer["vertices"], 0), (answer["vertices"][1:], 1)):
        assert cli("check", PETERSEN, save("\n".join(vertices)), "--spec", spec).status == status


def test_solving_with_a_shipped_spec_needs_no_networkx():
    code = "import sys, cyclecut; cyclecut.solve([(1, 2)], spec='fvs_tw'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded
    assert {"networkx", "sympy", "cyclecut.codegen.check.meaning"}.isdisjoint(loaded)


FORGETFUL = ROOT / "tests" / "codegen" / "forgets_connectivity.py"


@pytest.mark.parametrize("kind", ["--total", "--optimal", "--exact"])
def test_a_count_is_not_printed_if_checks_refutes_a_solution(cli, kind):
    outcome = cli("count", EXAMPLES / "petersen.edges", "--spec", FORGETFUL, kind)
    assert (outcome.status, outcome.out, "fail `checks`" in outcome.err) == (1, "", True)


def test_parities_are_not_returned_if_means_refutes_a_solution():
    right = cyclecut.load_spec(BY_HAND / "dominating_set.py")
    wrong = replace(right, means=lambda graph, taken: len(graph) < 9 and right.means(graph, taken))
    with pytest.raises(cyclecut.ProofError, match="no solution by `means`"):
        cyclecut.count(nx.petersen_graph(), spec=wrong)


def test_verify_tries_random_graphs_and_those_that_the_user_names(cli):
    assert "on the graph on 0 … " in cli("verify", FORGETFUL).err
    right = cyclecut.load_spec(BY_HAND / "dominating_set.py")
    wrong = replace(right, means=lambda graph, taken: len(graph) < 20 and right.means(graph, taken))
    assert "120 solutions in random graphs" in cyclecut.verify(wrong)[-2]
    with pytest.raises(cyclecut.ProofError, match="on the given graph 1 the tables accept"):
        cyclecut.verify(wrong, graphs=[nx.path_graph(20)])
    named = cli("verify", "fvs_tw", "--graph", EXAMPLES / "petersen.edges")
    assert "accepts 20 solutions in the given graph 1" in named.out
