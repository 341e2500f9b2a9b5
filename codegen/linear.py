"""Matrices, and the zeta matrix of a Hasse diagram."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from cyclecut.spec import Order, Spec

#: Entries are 0, 1 or other bytes of `subfield`. A matrix is indexed `[output, input]`.
Matrix = NDArray[np.int64]


def identity(size: int) -> Matrix:
    return np.eye(size, dtype=np.int64)


def is_identity(matrix: Matrix) -> bool:
    return np.array_equal(matrix, identity(len(matrix)))


def zeta(states: Sequence[str], order: Order) -> Matrix:
    """`zeta[a, b]` is 1 where the diagram leads from b up to a, or a is b."""
    matrix = identity(len(states))
    for lower, upper in order.covers:
        matrix[states.index(upper), states.index(lower)] = 1
    for via in range(len(states)):
        matrix |= np.outer(matrix[:, via], matrix[via])
    return matrix


def structure(spec: Spec) -> Matrix:
    """The join table as a tensor: `[z, x, y]` is 1 where x ⊔ y = z."""
    tensor = np.zeros((len(spec.states),) * 3, dtype=np.int64)
    for x, state in enumerate(spec.states):
        for y, cell in enumerate(spec.join[state]):
            if cell is not None:
                tensor[spec.states.index(cell), x, y] = 1
    return tensor


def groups(size: int, ties: Iterable[Iterable[int]]) -> list[tuple[int, ...]]:
    """The finest partition of `range(size)` that keeps each tie within one group."""
    group = {i: frozenset([i]) for i in range(size)}
    for tie in ties:
        merged = frozenset().union(*(group[i] for i in tie))
        group.update(dict.fromkeys(merged, merged))
    return sorted({tuple(sorted(members)) for members in group.values()})
