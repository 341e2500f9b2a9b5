"""`verify`: the proofs about a spec, and the tests of what cannot be proved."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from dataclasses import replace
from html import escape
from itertools import combinations
from typing import Any

from cyclecut import exhibits
from cyclecut.codegen.check import meaning
from cyclecut.codegen.derive import subfield
from cyclecut.codegen.derive.inequalities import inequality
from cyclecut.codegen.derive.rank import Rank, rank_of
from cyclecut.codegen.prove import proofs
from cyclecut.codegen.prove.proofs import best_certificate
from cyclecut.errors import BuildError, InputError, ProofError
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.constructions.gadget_proofs import verify_construction
from cyclecut.runtime.decompose.planning import Preference
from cyclecut.runtime.formats.objects import to_subject
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.specs.constrained.problem import problem_for
from cyclecut.spec import Spec
from cyclecut.spec.gadgets import Construction
from cyclecut.spec.merging import merged
from cyclecut.spec.rules.rule import by_method
from cyclecut.workbench import SpecLike, load_claim, load_spec

SIZES, GRAPHS_OF_EACH_SIZE = range(6, 11), 6
#: Larger specs take long to compile, and larger tables long to run.
MOST_STATES, MOST_WORK = 12, 3e7
DRAWS_ON_A_NAMED_GRAPH = 20


def _random_graphs() -> Iterator[Graph]:
    draw = random.Random(0)
    for size in SIZES:
        pairs = list(combinations(range(size), 2))
        for extra in range(GRAPHS_OF_EACH_SIZE):
            yield Graph.from_edges(range(size), draw.sample(pairs, size + extra * size // 4))


def _try_solutions(spec: Spec, subject: Graph | Expression, name: str | None) -> int:
    """Returns how many were checked. A graph without a name is skipped if it is too wide."""
    problem, run = problem_for(spec), Run(Budget(threads=None if name else 1))
    instance = problem.instance(graph_of(subject) if spec.takes_edges else subject)
    whole = problem.plan(run, instance, Preference())
    try:
        if name:
            return run.budget.watch(
                lambda: problem.confirm_some(instance, whole, run.budget, DRAWS_ON_A_NAMED_GRAPH)
            )
        return (
            problem.confirm_some(instance, whole, run.budget)
            if whole.program.work < MOST_WORK
            else 0
        )
    except ProofError as error:
        edges = ", ".join(f"{u}-{v}" for u, v in whole.graph.edges.tolist())
        where = name or f"the graph on 0 … {subject.size - 1} with the edges {{{edges}}}"
        raise ProofError(str(error).replace("this graph", where)) from None


def _on_larger_graphs(spec: Spec, named: list[Graph | Expression]) -> list[str]:
    """Some faults, such as a second cycle, need more vertices than can be tried exhaustively."""
    if not (spec.choices and (spec.checks or spec.means)):
        if named:
            raise InputError(f"the spec {spec.name} has no `checks` or `means` to try on a graph")
        return []
    facts, judge = [], "`checks`" if spec.checks else "`means`"
    if problem_for(spec).is_unproved and len(spec.states) <= MOST_STATES:
        try:
            count = sum(_try_solutions(spec, graph, None) for graph in _random_graphs())
            where = f"in random graphs of up to {SIZES[-1]} vertices"
            facts.append(f"tested, not proved: {judge} accepts {count} solutions {where}")
        except BuildError:
            facts.append("random graphs are untried, since the kernels could not be compiled")
    for number, subject in enumerate(named, 1):
        count = _try_solutions(replace(spec), subject, name := f"the given graph {number}")
        facts.append(f"tested, not proved: {judge} accepts {count} solutions in {name}")
    return facts


class Verification(list[str]):
    """The facts that `verify` has found. In a notebook it shows the matrices behind them too."""

    def __init__(
        self, facts: Iterable[str] = (), spec: Spec | None = None, rank: int | None = None
    ) -> None:
        super().__init__(facts)
        #: How many states a position really needs. None for a join table alone.
        self.rank, self._spec = rank, spec and spec.without_predicates()

    def latex(self) -> str:
        """The join table, the zeta and Möbius matrices, and the certificate with its identity."""
        lines = exhibits.latex(self._spec, best_certificate(self._spec)) if self._spec else ()
        return "".join(f"{line}\n" for line in lines)

    def _repr_html_(self) -> str:
        tables = exhibits.html(self._spec, best_certificate(self._spec)) if self._spec else ()
        return "".join(["<ul>", *(f"<li>{escape(fact)}</li>" for fact in self), "</ul>", *tables])


def _about_rank(spec: Spec, found: Rank) -> list[str]:
    where = (
        "a label that still gets an edge" if spec.method == "cliquewidth" else "a vertex in a bag"
    )
    facts = [f"the rank is {found.rank}: of its {len(spec.states)} states, {where} needs no more"]
    for x, others in found.acts_as.items():
        how = f"acts as {' + '.join(map(repr, others))}" if others else "leads to no solution"
        facts.append(f"there, the state {x!r} {how}")
    for x, others in found.equals.items():
        how = f"that of {' + '.join(map(repr, others))}" if others else "0"
        facts.append(f"there, the entry of {x!r} is always {how}")
    return facts


def verify(spec: SpecLike | Construction, *, graphs: Iterable[Any] = ()) -> Verification:
    """Prove what a spec claims, test it against its `means` and `checks`, and list both.

    Some solutions in each of the `graphs` are tested too. A false claim raises `ProofError`.

    >>> verify("fvs_tw")[0]
    'the join table is commutative and associative'
    """
    found = load_claim(spec)
    if isinstance(found, Construction):
        return Verification(verify_construction(found))
    named = [to_subject(graph, None, undirected=False) for graph in graphs]
    facts = proofs.verify(found)
    rank = rank_of(found) if found.choices else None
    facts[1:1] = _about_rank(found, rank) if rank else []
    for group in merged(found)[1]:
        facts.append(
            f"nothing tells the states {', '.join(map(repr, group))} apart, so they are merged"
        )
    if found.choices and not found.subgraphs and (local := problem_for(found).local):
        facts.append(f"`solve` reduces graphs by {', '.join(local.local.reductions())}")
        is_linear = all(inequality(local.local, start) for start in local.local.firsts)
        how = "inequalities, which hold for any degree" if is_linear else "flows through its states"
        facts.append(f"its integer programme states the demands as {how}")
    for other in (own for own in by_method(found).values() if own.method != found.method):
        proofs.verify(other)
        meaning.try_on_small_graphs(other, meaning.FEWEST_VERTICES)
        facts.append(
            f"the rule's {len(other.states)} states for {other.method} pass these laws too"
        )
    facts += meaning.try_on_small_graphs(found)
    facts[-1:-1] = _on_larger_graphs(found, named)  # Programs expect the meaning last.
    return Verification(facts, found, rank.rank if rank else None)


def certificate(spec: SpecLike) -> dict[str, Any]:
    """The best convolution that is known for the join table, in a form that is easy to check.

    >>> len(certificate("fvs_cw")["left"])  # The number of products is the base.
    6
    """
    best = best_certificate(found := load_spec(spec))
    left, right, back = best.polynomials(len(found.states))
    return {
        "states": [*found.states],
        "join": {state: [*found.join[state]] for state in found.states},
        "modulus": subfield.as_polynomials(best.field_size)[0],
        "left": left,
        "right": right,
        "back": [[row[z] for row in back] for z in range(len(found.states))],
    }
