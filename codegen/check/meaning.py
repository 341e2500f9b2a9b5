"""Testing a spec against its `means`, on every small graph and every set of its vertices."""

from __future__ import annotations

from itertools import combinations, groupby, product
from typing import Any

from cyclecut.codegen.check.promises import try_promises
from cyclecut.codegen.check.reference import Evaluator, Position
from cyclecut.codegen.check.samples import REDRAWS, advice, ask, atlas, described, listed, trees
from cyclecut.codegen.check.witnesses import try_witnesses
from cyclecut.errors import ProofError
from cyclecut.spec import SHIPPED, Spec
from cyclecut.spec import product as spec_product
from cyclecut.spec.meanings import Both
from cyclecut.spec.model import Means

#: Graphs get one more vertex, within these bounds, while the terms summed so far are fewer.
FEWEST_VERTICES, MOST_VERTICES, ENOUGH_WORK = 4, 6, 40_000

#: By a spec's tables and its predicate, which is kept so that its id stays its own.
_tested: dict[tuple[str, int, int], tuple[Means, str]] = {}


def meaning_of(spec: Spec) -> Means | None:
    """`spec.means`, unless it only came along with a copy of a shipped spec for another problem.

    Such a copy has other choices, or has a new name and gives up the promises about forests.
    """
    for origin in SHIPPED.values():
        if spec.means is origin.means and spec.states is origin.states:
            gives_up = (origin.forest or origin.patterns) and not (spec.forest or spec.patterns)
            if spec.choices != origin.choices or (gives_up and spec.name != origin.name):
                return None
    return spec.means


def _difference(spec: Spec, graph: Any, taken: Position, meant: bool, derivations: int) -> str:
    message = f"{described(graph)}, the set {listed(taken)} is "
    if not meant:
        return message + "no solution by `means`, but the tables accept it"
    return message + f"a solution by `means`, but the tables reject it{advice(spec, derivations)}"


def _compare(spec: Spec, evaluator: Evaluator, graph: Any) -> None:
    sets = [frozenset(some) for size in range(len(graph) + 1) for some in combinations(graph, size)]
    meant = {taken for taken in sets if ask(spec, "means", graph.copy(), set(taken))}
    for tree, merges in trees(graph):
        found: set[Position] = set()
        for _ in range(1 + REDRAWS * bool(spec.factors)):
            found.update(evaluator.sets(evaluator.root(graph, tree, merges)))
            if meant <= found:
                break
        if found != meant:
            taken = min(found ^ meant, key=sets.index)
            counter = Evaluator(spec, counting=True)
            counts = counter.sets(counter.root(graph, tree, merges))
            raise ProofError(_difference(spec, graph, taken, taken in meant, counts.get(taken, 0)))


def _test_halves(spec: Spec, first: Spec, second: Spec, most_vertices: int) -> str:
    """Small graphs reach few of a product's cells, but its halves determine them all."""
    whole = spec_product(spec.name, first, second)
    for x, y in product(whole.states, repeat=2):
        if spec.edge_terms(x, y) != whole.edge_terms(x, y):
            raise ProofError(f"the edge on ({x}, {y}) is not that of the product's halves")
    for state in sorted({*spec.accept} ^ {*whole.accept}):
        raise ProofError(f"accept differs from that of the product's halves at the state {state}")
    compare_with_meaning(first, most_vertices)
    compare_with_meaning(second, most_vertices)
    return ", and so does each of its halves"


def _test(spec: Spec, most_vertices: int) -> str:
    if (means := meaning_of(spec)) is None:
        return "the meaning is unchecked: without `means`, these tables may solve another problem"
    if (key := (repr(spec), id(means), most_vertices)) in _tested:
        return _tested[key][1]
    halves = ""
    if spec.halves and isinstance(means, Both):
        halves = _test_halves(spec, *spec.halves, most_vertices)
    evaluator, largest = Evaluator(spec), 0
    for size, graphs in groupby(atlas(), len):
        if size > most_vertices or (size > FEWEST_VERTICES and evaluator.work > ENOUGH_WORK):
            break
        for graph in graphs:
            _compare(spec, evaluator, graph)
        largest = size
    kind = "tree decompositions" if spec.method == "treewidth" else "expressions"
    fact = (
        f"tested, not proved: the tables agree with `means` on all graphs of up to {largest} "
        f"vertices, under three {kind} each{halves}"
    )
    _tested[key] = means, fact
    return fact


def compare_with_meaning(spec: Spec, most_vertices: int = MOST_VERTICES) -> str:
    """Say what was tested, or raise `ProofError` with the smallest graph that refutes it."""
    try:
        return _test(spec, most_vertices)
    except ProofError as error:
        raise ProofError(f"{spec.name}: {error}") from None


def try_on_small_graphs(spec: Spec, most_vertices: int = MOST_VERTICES) -> list[str]:
    """The same for all that cannot be proved: the spec's promises, and last its meaning."""
    if not spec.choices:
        return []
    meaning = [compare_with_meaning(spec, most_vertices)] if spec.means or not spec.checks else []
    promises = [try_promises(spec, most_vertices)] if spec.forest else []
    return promises + try_witnesses(spec, most_vertices) + meaning
