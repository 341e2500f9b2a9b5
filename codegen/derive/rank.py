"""How many of a spec's states are really needed on one position.

Partial solutions *reach* a space of vectors there, and the rest of a graph *observes* them by a
space of linear functions. These are the least spaces whose tensor powers every operation keeps. The
rank is that of their pairing, over GF(2).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclecut.codegen.derive import linear
from cyclecut.codegen.derive.linear import Matrix
from cyclecut.spec import Spec


class Rank(NamedTuple):
    rank: int
    #: The states that are observed like a sum of others.
    acts_as: dict[str, list[str]]
    #: Those whose entry in a table is always the sum of others' entries.
    equals: dict[str, list[str]]


def _times(a: Matrix, b: Matrix) -> Matrix:
    """In floating point, which is exact here and far faster."""
    return (a.astype(np.float32) @ b.astype(np.float32)).astype(np.int64) & 1


def _spanned(groups: Iterable[NDArray[Any]]) -> Matrix:
    rows = np.vstack([own.reshape(-1, own.shape[-1]) for own in groups])
    packed = np.ascontiguousarray(np.packbits(rows, axis=1))
    distinct = np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)[1]
    return linear.independent(rows[distinct]).astype(np.int64)


def _vectors(spec: Spec, sums: Iterable[Sequence[str]]) -> Matrix:
    return np.array([[state in own for state in spec.states] for own in sums], dtype=np.int64)


def _by_unions(spec: Spec, others: Matrix) -> Matrix:
    """The maps `[…, to, from]` that a union with each of these makes."""
    return _times(linear.structure(spec), others.T).transpose(2, 0, 1)


def _by_edges(spec: Spec, reached: Matrix, observers: Matrix) -> Matrix:
    """The same for an edge to a position that is then observed. Each factor is a map of its own."""
    size, number = len(spec.states), {state: i for i, state in enumerate(spec.states)}
    factors = [None, *spec.factors]
    maps = np.zeros((len(factors), size, size, len(reached), len(observers)), dtype=np.uint8)
    for x, y in product(spec.states, repeat=2):
        for term in spec.edge_terms(x, y):
            paths = np.outer(reached[:, number[y]], observers[:, number[term.right]])
            maps[factors.index(term.factor), number[term.left], number[x]] ^= paths.astype(np.uint8)
    flat = maps.transpose(0, 3, 4, 1, 2).reshape(-1, size * size)
    return _spanned([flat]).reshape(-1, size, size)


def _closed(rows: Matrix, maps: Matrix) -> Matrix:
    """A basis of the least space that has these rows, and that the maps keep from the right."""
    while len(larger := _spanned([rows, _times(rows, maps)])) > len(rows):
        rows = larger
    return rows


def _ends(spec: Spec) -> tuple[Matrix, Matrix]:
    """What a position starts as, and how it is observed when it goes."""
    choices, accept = (
        _vectors(spec, (x.states for x in spec.choices)),
        _vectors(spec, [spec.accept]),
    )
    if spec.method == "cliquewidth":
        return choices, accept
    return _vectors(spec, [spec.introduce]), _times(accept, _by_unions(spec, choices))[:, 0]


def rank_of(spec: Spec) -> Rank:
    """On an expression it is for a label that still gets an edge, since others are summed out."""
    reached, observers = (_spanned([own]) for own in _ends(spec))
    anything, size = linear.identity(len(spec.states)), None
    while size != (size := len(reached)):
        maps = np.concatenate([_by_edges(spec, reached, anything), _by_unions(spec, reached)])
        reached = _closed(reached, maps.transpose(0, 2, 1))
    size = None
    while size != (size := len(observers)):
        edges = _by_edges(spec, reached, observers)
        maps = np.concatenate([edges, _by_unions(spec, reached)])
        observers = _closed(observers, maps)
    if spec.method == "cliquewidth":
        observers = _closed(_spanned([_times(observers, edges)]), maps)

    def named(rows: Matrix) -> dict[str, list[str]]:
        found = linear.relations(rows.T).items()
        return {spec.states[x]: [spec.states[y] for y in sum_] for x, sum_ in found}

    return Rank(
        len(linear.independent(_times(reached, observers.T))), named(observers), named(reached)
    )


def compatibility(spec: Spec) -> Matrix:
    """Whether two states are accepted after an edge join, or in a bag, after a union."""
    matrix, observers = np.zeros((len(spec.states),) * 2, dtype=np.int64), _ends(spec)[1]
    for (i, x), (j, y) in product(enumerate(spec.states), repeat=2):
        if spec.method == "cliquewidth":
            terms = (t for t in spec.edge_terms(x, y) if {t.left, t.right} <= {*spec.accept})
            matrix[i, j] = bool(linear.odd(term.factor for term in terms))
        elif both := spec.joined(x, y):
            matrix[i, j] = observers[:, spec.states.index(both)].any()
    return matrix
