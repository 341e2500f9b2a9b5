from dataclasses import replace

import networkx as nx
import pytest
from colourings import Colouring
from hypothesis import given
from hypothesis import strategies as st
from strategies import BY_HAND, EXAMPLES, graphs

import cyclecut
from cyclecut.codegen.check.reference import Evaluator
from cyclecut.codegen.derive.cancelling import FACT, never_cancels
from cyclecut.codegen.derive.monotone import monotone
from cyclecut.codegen.derive.rings import MIN_PLUS
from cyclecut.codegen.plan import dense
from cyclecut.spec import SHIPPED, Choice, Spec

DOMINATING = cyclecut.load_spec(BY_HAND / "dominating_set.py")


def terms(spec):
    return sum(cell is not None for row in spec.join.values() for cell in row)


def test_verify_says_which_specs_never_cancel():
    assert FACT in cyclecut.verify(DOMINATING)
    assert FACT not in cyclecut.verify("fvs_tw")
    assert not any(map(never_cancels, SHIPPED.values()))
    for path in EXAMPLES.glob("*.py"):
        assert never_cancels(cyclecut.load_spec(path)) != path.name.startswith(
            ("connected", "steiner")
        )


def test_an_identity_that_holds_only_modulo_2_cancels():
    """The identity of this join is a + b − ab."""
    states = "a", "b", "ab"
    join = {x: ["".join(sorted({*x, *y})) for y in states] for x in states}
    choices = [Choice("take", ["a"], taken=True), Choice("leave", ["b"], taken=False)]
    spec = Spec("signed", states, join, None, (), "treewidth", choices, states, accept=["a", "b"])
    facts = cyclecut.verify(spec)
    assert "introduce is the join's identity" in facts
    assert FACT not in facts


def test_two_outcomes_of_an_edge_without_a_factor_cancel():
    outcomes = [("in", "covered"), ("in", "waiting")]
    assert not never_cancels(replace(DOMINATING, edge={("in", "waiting"): outcomes}))


def test_monotone_tables_have_fewer_terms():
    twice = cyclecut.load_spec(BY_HAND / "two_domination.py")
    assert [(terms(spec), terms(monotone(spec))) for spec in (DOMINATING, twice)] == [
        (5, 4),
        (10, 7),
    ]
    by_labels = cyclecut.load_spec(BY_HAND / "dominating_set_by_labels.py")
    assert (terms(by_labels), terms(monotone(by_labels))) == (16, 6)
    drawn = [Colouring.drawn(seed).on_trees() for seed in range(100)]
    assert (
        sum(
            monotone(spec).edge != spec.edge and terms(monotone(spec)) < terms(spec)
            for spec in drawn
        )
        > 20
    )


@given(st.integers(0, 999), graphs(max_size=5, simple=True).filter(len))
def test_monotone_tables_have_the_same_solutions(seed, graph):
    problem = Colouring.drawn(seed)
    evaluator = Evaluator(monotone(problem.on_trees()), counting=True)
    assert set(evaluator.sets(evaluator.eliminated(graph, [*graph]))) == problem.solutions(graph)


def test_a_kernel_that_differs_from_its_steps_is_refused(monkeypatch):
    schedule = dense.Kernel.schedule
    monkeypatch.setattr(dense.Kernel, "schedule", lambda self: (([], None) for _ in schedule(self)))
    with pytest.raises(cyclecut.ProofError, match="leave_0 differs from its steps"):
        dense.plan_dense(DOMINATING, MIN_PLUS[0])


def test_generate_writes_the_dense_kernels_too(tmp_path):
    written = {path.name for path in cyclecut.generate(DOMINATING, tmp_path)}
    assert {"dominating_set.dense.h", "dominating_set.min_plus_8.c", "dominating_set.c"} < written
    assert cyclecut.solve(nx.star_graph(3), spec=DOMINATING).error_bound == 0
