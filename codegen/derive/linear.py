"""Matrices, and the zeta matrix of a Hasse diagram."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from cyclecut.spec import Order, Spec

T = TypeVar("T", bound=Hashable)

#: Entries are 0, 1 or other bytes of `subfield`. A matrix is indexed `[output, input]`.
Matrix = NDArray[np.int64]


def odd(items: Iterable[T]) -> frozenset[T]:
    """A sum in characteristic 2: what occurs an odd number of times."""
    return frozenset(item for item, count in Counter(items).items() if count % 2)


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
