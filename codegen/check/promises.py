"""Testing what a spec's `Forest` promises, on small graphs. Pruning relies on it blindly.

The first promise is that the kept vertices hold no cycle. With `apart` there are two more: any
superset of a solution is one, and a partial solution that shows that state can replace any other
that keeps the same vertices of the bag, since it connects none of them.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, takewhile
from typing import Any

from cyclecut.codegen.check.reference import Evaluator, Position
from cyclecut.codegen.check.samples import REDRAWS, atlas, described, listed
from cyclecut.errors import ProofError
from cyclecut.spec import Spec
from cyclecut.spec.meanings import leaves_forest

MOST_VERTICES = 5

#: By a spec's tables, and the size of the graphs.
_tested: dict[tuple[str, int], str] = {}


def _unconnecting(spec: Spec, graph: Any, inner: list[int]) -> Iterator[tuple[Position, Position]]:
    """The partial solutions on `inner` whose entry with `apart` at every kept position is nonzero.

    Each comes as its taken vertices, those in the bag included, and the kept ones in the bag.
    """
    assert spec.forest
    table, choices = Evaluator(spec).eliminated(graph, inner), spec.choices
    taken_states = {state for choice in choices if choice.taken for state in choice.states}
    for states, made in table.values:
        bag = {min(p): state for p, state in zip(table.positions, states, strict=True)}
        kept = frozenset(v for v in bag if bag[v] not in taken_states)
        if all(bag[v] == spec.forest.apart for v in kept):
            yield frozenset(v for v, i in made if choices[i].taken) | bag.keys() - kept, kept


def _test_supersets(graph: Any, solutions: set[Position]) -> None:
    for taken in sorted(solutions, key=sorted):
        for v in graph:
            if taken | {v} not in solutions:
                raise ProofError(
                    f"`apart` promises that taking more vertices spoils no solution, but "
                    f"{described(graph)}, {listed(taken)} is one and {listed(taken | {v})} is none"
                )


def _test_replacing(spec: Spec, graph: Any, solutions: set[Position]) -> None:
    """`inner` is the vertices that a table has dealt with, and their other neighbours its bag."""
    for inner in (list(some) for n in range(1, len(graph)) for some in combinations(graph, n)):
        for partial, kept in _unconnecting(spec, graph, inner):
            for taken in (taken for taken in solutions if not taken & kept):
                if (swapped := taken.difference(inner) | partial) not in solutions:
                    raise ProofError(
                        f"`apart` promises that its state leaves kept vertices unconnected, but "
                        f"{described(graph)}, the part of {listed(swapped)} within "
                        f"{listed(inner)} has that state and cannot replace that of {listed(taken)}"
                    )


def _test(spec: Spec, most_vertices: int) -> str:
    import networkx

    assert spec.forest
    evaluator, most = Evaluator(spec), min(most_vertices, MOST_VERTICES)
    for graph in *takewhile(lambda g: len(g) <= most, atlas()), networkx.MultiGraph([(0, 1)] * 2):
        draws = range(1 + REDRAWS * bool(spec.factors))
        solutions = {
            s for _ in draws for s in evaluator.sets(evaluator.eliminated(graph, [*graph]))
        }
        for taken in sorted(solutions, key=sorted):
            if not leaves_forest(graph, set(taken)):
                raise ProofError(
                    f"`forest` promises that the kept vertices induce a forest, but "
                    f"{described(graph)}, the tables accept the set {listed(taken)}"
                )
        if spec.forest.apart is not None:
            _test_supersets(graph, solutions)
            _test_replacing(spec, graph, solutions)
    promises = (
        "promise of `forest`" if spec.forest.apart is None else "promises of `forest` and `apart`"
    )
    return (
        f"tested, not proved: the tables keep the {promises} on all graphs of up to {most} vertices"
    )


def try_promises(spec: Spec, most_vertices: int) -> str:
    """Say what was tested, or raise `ProofError` with the smallest graph that refutes it."""
    try:
        if (key := (repr(spec), most_vertices)) not in _tested:
            _tested[key] = _test(spec, most_vertices)
    except ProofError as error:
        raise ProofError(f"{spec.name}: {error}") from None
    return _tested[key]
