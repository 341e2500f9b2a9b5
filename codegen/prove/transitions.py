"""The laws that a spec's node transitions must obey for every decomposition to give one answer.

Each law is multilinear, so checking it on all states proves it for all tables.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from cyclecut.codegen.derive.linear import odd
from cyclecut.errors import ProofError
from cyclecut.spec import Spec
from cyclecut.spec.model import TakingFactor


def prove_transitions(spec: Spec, classes: Sequence[tuple[int, ...]]) -> Iterator[str]:
    yield _prove_symmetry(spec)
    if spec.method == "treewidth":
        yield _prove_identity(spec)
        yield _prove_edge_commutes(spec)
    else:
        yield _prove_accept_multiplies(spec)
    if spec.forest:
        _check_forest_layout(spec, classes)


def _prove_symmetry(spec: Spec) -> str:
    """Factors are drawn alike, so mirroring may permute those that agree on taking."""

    def action(factor: str | None, mirrored: bool) -> frozenset[tuple[str, ...]]:
        return odd(
            (y, x, term.right, term.left) if mirrored else (x, y, term.left, term.right)
            for x, y in product(spec.states, repeat=2)
            for term in spec.edge_terms(x, y)
            if term.factor == factor
        )

    taking = [factor for factor in spec.factors if isinstance(factor, TakingFactor)]
    for factors in ([None], taking, [factor for factor in spec.factors if factor not in taking]):
        mirrors = [action(factor, mirrored=True) for factor in factors]
        for own in (action(factor, mirrored=False) for factor in factors):
            if own not in mirrors:
                nearest = min((own ^ mirror for mirror in mirrors), key=len)
                x, y, *_ = min(nearest)
                raise ProofError(f"symmetry of the edge table fails for the states ({x}, {y})")
    return "the edge table is symmetric"


def _prove_identity(spec: Spec) -> str:
    for state in spec.states:
        if odd(spec.joined(unit, state) for unit in spec.introduce) - {None} != {state}:
            raise ProofError(f"introduce is not the join's identity: it changes the state {state}")
    return "introduce is the join's identity"


def _prove_edge_commutes(spec: Spec) -> str:
    for x, y, z in product(spec.states, repeat=3):
        joined = spec.joined(x, z)
        before = odd(spec.edge_terms(joined, y) if joined is not None else ())
        after = odd(
            term._replace(left=left)
            for term in spec.edge_terms(x, y)
            if (left := spec.joined(term.left, z)) is not None
        )
        if before != after:
            raise ProofError(
                f"the edge on the states ({x}, {y}) does not commute with joining {z} to {x}"
            )
    return "an edge may be added before or after a join node"


def _prove_accept_multiplies(spec: Spec) -> str:
    for x, y in product(spec.states, repeat=2):
        if (spec.joined(x, y) in spec.accept) != (x in spec.accept and y in spec.accept):
            raise ProofError(f"accept does not respect the join table for the states ({x}, {y})")
    return "a label that no edge join touches again may be summed out at once"


def _check_forest_layout(spec: Spec, classes: Sequence[tuple[int, ...]]) -> None:
    """The runtime's forest pruning reads a key as the set of kept vertices."""
    assert spec.forest
    if (
        spec.method != "treewidth"
        or len(classes) != 2
        or any(
            (spec.states.index(choice.states[0]) in classes[0]) != choice.taken
            for choice in spec.choices
        )
    ):
        raise ProofError("forest needs a treewidth spec whose states tell taken from kept vertices")
    apart = spec.forest.apart
    if apart is not None and (len(classes[0]) > 1 or spec.states[classes[1][0]] != apart):
        raise ProofError(f"forest needs one taken state, and {apart} as the first kept state")
