import json
import os
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import (
    BY_HAND,
    EXAMPLES,
    UNIONS,
    build,
    expressions,
    graphs,
    tree_decompositions,
    weights,
)

import cyclecut
from cyclecut.codegen.build.compilers import compiler
from cyclecut.spec import Choice, Spec

DOMINATING = cyclecut.load_spec(BY_HAND / "dominating_set.py")
COVER = cyclecut.load_spec(BY_HAND / "connected_vertex_cover.py")
CONNECTED_DOMINATING = cyclecut.load_spec(BY_HAND / "connected_dominating_set.py")
SOLVE = [sys.executable, "-m", "cyclecut", "solve", EXAMPLES / "petersen.edges", "--json", "--spec"]


def assert_lightest(result, valid, weight):
    if not valid:
        assert result.status == "infeasible"
        return
    assert set(result.vertices) in valid
    assert (result.status, result.weight) == (
        "optimal",
        min(oracles.weight_of(s, weight) for s in valid),
    )


@given(graphs(), st.data(), st.sampled_from(UNIONS))
def test_dominating_set(graph, data, union):
    weight, td = data.draw(weights(graph)), data.draw(tree_decompositions(graph))
    valid = [chosen for chosen in oracles.subsets(graph) if nx.is_dominating_set(graph, chosen)]
    assert_lightest(
        cyclecut.solve(graph, spec=DOMINATING, weight=weight, td=td, union=union, seed=0),
        valid,
        weight,
    )
    sizes = Counter(map(len, valid))
    assert cyclecut.count(graph, spec=DOMINATING, union=union) == [
        sizes[s] % 2 for s in range(len(graph) + 1)
    ]


@given(st.one_of(expressions(max_size=8), graphs(max_size=8)), st.data(), st.sampled_from(UNIONS))
def test_connected_vertex_cover(given, data, union):
    graph, subject = (
        (oracles.evaluate(given), build(given)) if isinstance(given, list) else (given, given)
    )
    weight = data.draw(weights(graph))
    assert_lightest(
        cyclecut.solve(subject, spec=COVER, weight=weight, union=union, seed=0),
        oracles.connected_covers(graph),
        weight,
    )


def test_a_spec_that_cancels_at_random_cannot_count():
    with pytest.raises(cyclecut.InputError, match="cannot count"):
        cyclecut.count([(1, 2)], spec=COVER)


def test_a_count_says_when_it_is_not_of_sets(cli):
    for name, counted in ("odd_cycle_transversal", "assignments"), ("dominating_set", "sets"):
        outcome = cli(
            "count", EXAMPLES / "petersen.edges", "--spec", BY_HAND / f"{name}.py", "--json"
        )
        assert (outcome.json["counted"], "not sets" in outcome.err) == (counted, counted != "sets")


def test_zero_and_one_are_flags():
    choices = [Choice("take", ["in"], taken=1, root=0), Choice("leave", ["waiting"], taken=0)]
    spec = replace(DOMINATING, choices=choices, loops_force=0)
    assert cyclecut.solve(nx.star_graph(4), spec=spec).vertices == [0]


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"choices": [Choice("two", ["in"], taken=2)]}, "taken in the choice 'two' must be True"),
        ({"choices": [Choice("a", ["in"], taken=True, root="no")]}, "root in the choice"),
        ({"choices": [Choice("a", {"in"}, taken=True)]}, "the states of the choice"),
        ({"choices": [Choice(object(), ["in"], taken=True)]}, "a choice's name"),
        ({"name": 7}, "the name"),
        ({"states": {"in", "waiting", "covered"}}, "states must be a list"),
        ({"join": {state: {} for state in DOMINATING.states}}, "rows"),
        ({"edge": {"ab": []}}, "keys"),
        ({"edge": {("in", "in"): iter([])}}, "the edge table at"),
        ({"edge": {("in", "in"): [("in", "in", 0.5)]}}, "the factor"),
        ({"accept": iter(["in"])}, "accept must be a list"),
        ({"loops_force": "no"}, "loops_force"),
        ({"forest": True}, "a Forest"),
        ({"patterns": dict.fromkeys(DOMINATING.states, (3, 0))}, "the pattern of"),
        ({"order": "≤"}, "an Order"),
        ({"halves": (1, 2)}, "halves"),
    ],
)
def test_every_field_has_its_type_checked(fields, complaint):
    with pytest.raises(cyclecut.SpecError, match=complaint):
        cyclecut.verify(replace(DOMINATING, **fields))


def test_a_spec_serves_its_own_method_only():
    with pytest.raises(cyclecut.InputError, match="is for treewidth"):
        cyclecut.solve([(1, 2)], spec=DOMINATING, method="cliquewidth")


def test_hostile_state_names_stay_text(cli, save):
    source = (BY_HAND / "dominating_set.py").read_text()
    for state, name in [("in", "*/ x"), ("waiting", "/* ??/\\\n#error"), ("covered", "<b>*\\\n/")]:
        source = source.replace(f'"{state}"', repr(name))
    spec = save(source.replace('"take"', '"*/ #error"'), "hostile.py")
    assert cli("solve", EXAMPLES / "petersen.edges", "--spec", spec, "--json").json["size"] == 3
    assert "<b>" not in cyclecut.load_spec(spec)._repr_html_()


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("x = (\n", "mine.py:1: SyntaxError"),
        ("\n\n1 / 0\n", "mine.py:3: ZeroDivisionError"),
        ("x = 1\n", "must set SPEC"),
        (
            "from cyclecut.spec import Spec\nSPEC = Spec('s', ['a'], {'a': ['b']})",
            "'b', which is not",
        ),
    ],
)
def test_a_broken_spec_file_is_refused(cli, save, source, complaint):
    outcome = cli("verify", save(source, "mine.py"))
    assert outcome.status == 2
    assert complaint in outcome.err


def test_a_missing_compiler_gets_a_plain_message(cli, monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    outcome = cli("solve", EXAMPLES / "petersen.edges", "--spec", BY_HAND / "dominating_set.py")
    assert outcome.status == 2
    assert "needs a C compiler" in outcome.err
    assert "cyclecut[compiler]" in outcome.err


@pytest.mark.slow
def test_the_extra_stands_in_for_a_missing_compiler(monkeypatch):
    monkeypatch.delenv("CC", raising=False)
    assert "zig" not in compiler(0)[0]
    monkeypatch.setenv("PATH", "")
    assert compiler(0)[0].endswith("zig")
    assert cyclecut.solve(nx.petersen_graph(), spec=BY_HAND / "dominating_set.py").size == 3


def test_concurrent_killed_and_damaged_builds_leave_a_working_cache(tmp_path, save):
    environment = {**os.environ, "CYCLECUT_CACHE": str(tmp_path / "cache")}
    command = [*SOLVE, BY_HAND / "dominating_set.py"]

    def start():
        return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE)

    # A compiler that kills its caller half-way through the first build, and works after that.
    marker = tmp_path / "killed"
    script = f'[ -e "{marker}" ] && exec cc "$@"\ntouch "{marker}" _module.so\nkill -9 $PPID\n'
    killer = save(f"#!/bin/sh\n{script}", "cc")
    killer.chmod(0o755)
    environment["CC"] = str(killer)
    assert start().communicate()[0] == b""
    assert not list((tmp_path / "cache").glob("*.so"))

    assert [json.loads(run.communicate()[0])["size"] for run in [start(), start()]] == [3, 3]
    (module,) = (tmp_path / "cache").glob("*.so")
    module.write_bytes(module.read_bytes()[:8000])  # To load this would give SIGBUS.
    assert json.loads(start().communicate()[0])["size"] == 3


@given(graphs(max_size=8), st.data(), st.sampled_from(UNIONS))
def test_connected_dominating_set_has_four_states(graph, data, union):
    spec = CONNECTED_DOMINATING
    assert len(spec.states) == 4
    valid = [
        s
        for s in oracles.subsets(graph)
        if nx.is_dominating_set(graph, s) and oracles.is_connected(graph, s)
    ]
    weight = data.draw(weights(graph))
    assert_lightest(
        cyclecut.solve(graph, spec=spec, weight=weight, union=union, seed=0), valid, weight
    )


def neighbours_counted(size, wrap, accepted):
    """Each vertex outside the set counts its neighbours in it."""
    counts = [str(n) for n in range(size)]
    return Spec(
        "counted",
        ["in", *counts],
        {"in": ["in", *[None] * size]}
        | {a: [None, *(str(wrap(int(a) + int(b))) for b in counts)] for a in counts},
        method="treewidth",
        choices=[Choice("take", ["in"], taken=True), Choice("leave", ["0"], taken=False)],
        introduce=["in", "0"],
        edge={("in", n): [("in", str(wrap(int(n) + 1)))] for n in counts},
        accept=["in", str(accepted)],
    )


@pytest.mark.parametrize(
    ("size", "wrap", "accepted"),
    [(4, lambda n: min(n, 3), 3), (3, lambda n: n % 3, 1)],
    ids=["to3", "mod3"],
)
def test_counting_goes_through_the_fields_constants(size, wrap, accepted):
    spec = neighbours_counted(size, wrap, accepted)
    assert any("constants of the field" in fact for fact in cyclecut.verify(spec))
    graph = nx.complete_bipartite_graph(3, 6)
    graph.remove_edges_from([(0, 3), (1, 4)])
    weight = {v: 7 * v + 1 for v in graph}  # Products overflow the 32 weights of a word.
    valid = [
        s
        for s in oracles.subsets(graph)
        if all(wrap(len(s & set(graph[v]))) == accepted for v in set(graph) - s)
    ]
    pairs = Counter((len(s), oracles.weight_of(s, weight)) for s in valid)
    for union in UNIONS:
        counted = cyclecut.count(graph, spec=spec, weight=weight, union=union)
        assert counted.odd == sorted(pair for pair, count in pairs.items() if count % 2), union
        assert_lightest(cyclecut.solve(graph, spec=spec, weight=weight, union=union), valid, weight)
