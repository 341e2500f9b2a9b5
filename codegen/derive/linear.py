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


def relations(rows: Matrix) -> dict[int, list[int]]:
    """Over GF(2): for each row that is a sum of earlier independent ones, their numbers."""
    reduced: list[tuple[int, int]] = []
    found = {}
    for number, packed in enumerate(np.packbits(rows.astype(np.uint8), axis=1)):
        bits, sources = int.from_bytes(packed.tobytes()), 0
        for other, others_sources in reduced:
            if bits ^ other < bits:
                bits, sources = bits ^ other, sources ^ others_sources
        if bits:
            reduced.append((bits, sources | 1 << number))
        else:
            found[number] = [i for i in range(sources.bit_length()) if sources >> i & 1]
    return found


def independent(rows: Matrix) -> Matrix:
    """Those that are no sum of earlier ones, over GF(2)."""
    return np.delete(rows, [*relations(rows)], axis=0)


def zeta(states: Sequence[str], order: Order) -> Matrix:
    """`zeta[a, b]` is 1 where the diagram leads from b up to a, or a is b."""
    matrix = identity(len(states))
    for lower, upper in order.covers:
        matrix[states.index(upper), states.index(lower)] = 1
    for via in range(len(states)):
        matrix |= np.outer(matrix[:, via], matrix[via])
    return matrix


def mobius(zeta: Matrix) -> Matrix:
    """By its definition, over the integers: μ(b, a) = −Σ μ(c, a), for b < c ≤ a."""
    matrix = identity(len(zeta))
    for b in np.argsort(-zeta.sum(axis=1), kind="stable").tolist():
        for a in np.flatnonzero(zeta[:, b]).tolist():
            if a != b:
                matrix[a, b] = -(matrix[a] * zeta[:, b]).sum()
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
