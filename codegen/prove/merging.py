"""On an expression, an edge join must commute with merging two labels.

Otherwise the answer would depend on which vertices share a label.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np

from cyclecut.codegen.derive import linear, subfield
from cyclecut.codegen.derive.linear import Matrix, odd
from cyclecut.errors import ProofError
from cyclecut.spec import Spec
from cyclecut.spec.reach import trimmed


def _differences(spec: Spec) -> Iterator[tuple[tuple[str, ...], frozenset[tuple[str, str]]]]:
    edge = {pair: spec.edge_terms(*pair) for pair in product(spec.states, repeat=2)}
    for a, b, c in product(spec.states, repeat=3):
        merged = spec.joined(a, b)
        at_once = [term[:2] for term in edge[merged, c]] if merged else []
        in_turn = [
            (left, second.right)
            for first in edge[a, c]
            for second in edge[b, first.right]
            if (left := spec.joined(first.left, second.left))
        ]
        if difference := odd(at_once + in_turn):
            yield (a, b, c), difference


def _observable(spec: Spec) -> Matrix:
    """Rows that span every way in which later steps can weigh one label's states."""
    table, size, index = linear.structure(spec), len(spec.states), spec.states.index
    rows, rank = np.array([[int(state in spec.accept) for state in spec.states]]), 0
    while len(rows) > rank:
        rank = len(rows)
        edged = np.zeros((size, size, rank, rank), dtype=np.int64)
        for x, y in product(spec.states, repeat=2):
            for left, right, _ in spec.edge_terms(x, y):
                edged[index(x), index(y)] ^= np.outer(rows[:, index(left)], rows[:, index(right)])
        joined = np.tensordot(rows, table, 1) % 2
        found = [rows, joined.reshape(-1, size), edged.reshape(size, -1).T]
        rows = subfield.echelon(np.unique(np.vstack(found), axis=0))
    return rows


def prove_edge_merges(spec: Spec) -> str:
    """States that never occur may differ, and so may those that nothing later tells apart."""
    spec = trimmed(spec)
    differences = list(_differences(spec))
    seen = dict(zip(spec.states, _observable(spec).T, strict=True)) if differences else {}
    for (a, b, c), difference in differences:
        if (sum(np.outer(seen[x], seen[y]) for x, y in difference) % np.int64(2)).any():
            raise ProofError(
                f"the edge join does not commute with merging labels: for the states ({a}, {b}) "
                f"and {c}, it differs from the edge on ({spec.joined(a, b) or '⊥'}, {c})"
            )
    return "an edge join commutes with merging labels"
