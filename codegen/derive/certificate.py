"""The one form of every convolution: three matrices over polynomials in t and 1/t.

Two of them make the factors of each product from the states, and the third adds the products into
the result. Their constant term must be the join table, and they may have no negative power of t.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from cyclecut.codegen.derive import linear, subfield
from cyclecut.codegen.derive.convolution import Convolution, RankedZeta
from cyclecut.codegen.derive.linear import Matrix

#: One product's row of a matrix: the state, the exponent and the coefficient of each term.
Row = Matrix


class Certificate(NamedTuple):
    """Each matrix has a row for each product, so `back` is transposed."""

    left: list[Row]
    right: list[Row]
    back: list[Row]

    @property
    def products(self) -> int:
        return len(self.left)

    @property
    def lowest_powers(self) -> list[int]:
        """Of t in each matrix, but at most 0."""
        return [min([0, *(row[:, 1].min(initial=0) for row in rows)]) for rows in self]

    @property
    def field_size(self) -> int:
        """Of the smallest subfield that has all coefficients."""
        highest = max((int(row[:, 2].max(initial=0)) for rows in self for row in rows), default=0)
        return next(size for size in (2, 4, 16, 256) if highest < size)

    def polynomials(self, states: int) -> Iterator[list[list[list[list[int]]]]]:
        """Each matrix by product and state, with the pairs of an exponent and a coefficient."""
        codes = subfield.as_polynomials(self.field_size)[1]
        for rows in self:
            matrix: list[list[Any]] = [[[] for _ in range(states)] for _ in rows]
            for own, row in zip(matrix, rows, strict=True):
                for state, exponent, coefficient in sorted(row.tolist()):
                    own[state].append([exponent, codes[coefficient]])
            yield matrix


def _rows(first: Matrix, levels: Iterable[tuple[Matrix, Matrix]]) -> list[Row]:
    """Each level multiplies the rows by powers of t, and then by a matrix."""
    by_exponent = {0: first}
    for powers, matrix in levels:
        before, by_exponent = by_exponent, {}
        for exponent, own in before.items():
            for power in np.unique(powers).tolist():
                term = subfield.dot(matrix[:, powers == power], own[powers == power])
                by_exponent[exponent + power] = by_exponent.get(exponent + power, 0) ^ term
    exponents = np.array([*by_exponent])
    return [
        np.column_stack([np.nonzero(row)[1], exponents[np.nonzero(row)[0]], row[row > 0]])
        for row in np.stack([*by_exponent.values()], axis=1)
    ]


def _ranked(
    levels: Sequence[RankedZeta], weights: Sequence[int], sign: int
) -> Iterator[tuple[Matrix, Matrix]]:
    for level, weight in zip(levels, weights[-len(levels) :], strict=True):
        matrix = level.zeta if sign > 0 else subfield.inverse(level.zeta).T
        yield sign * weight * np.array(level.ranks), matrix


def certificate_of(plan: Convolution, weights: Sequence[int] = (1,)) -> Certificate:
    """`weights` are the powers of t that stand for the levels' counters."""
    made, back = Certificate([], [], []), subfield.inverse(plan.basis).T
    for part in plan.parts:
        into, out = plan.basis[part.members, :], back[part.members, :]
        if part.levels:
            rows = _rows(into, _ranked(part.levels, weights, 1))
            three = rows, rows, _rows(out, _ranked(part.levels, weights, -1))
        else:
            z, x, y = np.nonzero(part.tensor)
            three = _rows(into[x], ()), _rows(into[y], ()), _rows(out[z], ())
        for whole, own in zip(made, three, strict=True):
            whole += own
    return made


def least_products(tensor: Matrix) -> int:
    """What no certificate has fewer of: the highest rank of the tensor as a matrix, along an axis.

    Each product adds at most 1 to that rank, and taking the constant term cannot raise it.
    """
    flat = (np.moveaxis(tensor, axis, 0).reshape(len(tensor), -1) for axis in range(3))
    return max(len(linear.independent(rows)) for rows in flat)
