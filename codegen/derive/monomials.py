"""Writing the algebra of a monoid with one idempotent in a basis of monomials.

The units of odd order split it by their characters. Each summand is then local, and is spanned by
monomials in some generators. It is multiplied by evaluating those at as many points. If the nonzero
monomials are independent, docs/algebra.md has a formula for the points. Otherwise they are sought.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cyclecut.codegen.derive import linear, points, subfield
from cyclecut.codegen.derive.linear import Matrix

Exponents = tuple[int, ...]


class Monomials(NamedTuple):
    #: Column i is monomial i in the monoid's elements.
    vectors: Matrix
    ranks: tuple[int, ...]
    #: `[point, monomial]`
    values: Matrix


class _Algebra:
    def __init__(self, tensor: Matrix, unit: int) -> None:
        self.tensor, self.elements = tensor, linear.identity(len(tensor))
        self.one: Matrix = self.elements[unit]

    def times(self, a: Matrix, b: Matrix) -> Matrix:
        z, x, y = np.nonzero(self.tensor)
        product = np.zeros_like(a)
        np.bitwise_xor.at(product, z, subfield.TIMES[a[x], b[y]])
        return product

    def powers(self, x: Matrix) -> list[Matrix]:
        """x, x², … of a unit or a nilpotent, up to and with 1 or 0."""
        powers = [x]
        while powers[-1].any() and not np.array_equal(powers[-1], self.one):
            powers.append(self.times(powers[-1], x))
        return powers

    def summands(self) -> list[Matrix]:
        """Idempotents that sum to 1, one for each character that the field has."""
        summands = [self.one]
        for powers in map(self.powers, self.elements):
            if not powers[-1].any() or subfield.UNITS % len(powers):
                continue
            steps = np.arange(len(powers))
            exponents = np.outer(steps, steps + 1) * (subfield.UNITS // len(powers))
            eigenspaces = subfield.dot(subfield.EXP[exponents % subfield.UNITS], np.array(powers))
            finer = (self.times(summand, other) for summand in summands for other in eigenspaces)
            summands = [summand for summand in finer if summand.any()]
        return summands

    def nilpotents(self) -> Iterator[Matrix]:
        """The elements that are no units, and 1 + g for each unit g whose order is a power of 2."""
        for element in self.elements:
            powers = self.powers(element)
            if not powers[-1].any():
                yield element
            elif len(powers).bit_count() == 1:
                yield element ^ self.one

    def generators(self, summand: Matrix) -> list[Matrix]:
        """Nilpotents of a summand that no products span, those that vanish soonest first."""
        candidates = [self.times(summand, x) for x in self.nilpotents()]
        candidates.sort(key=lambda x: len(self.powers(x)))
        products = (self.times(x, y) for i, x in enumerate(candidates) for y in candidates[i:])
        spanned, chosen = subfield.echelon(np.array([0 * summand, *products])), []
        for x in candidates:
            if len(more := subfield.echelon(np.vstack([spanned, x]))) > len(spanned):
                spanned = more
                chosen.append(x)
        return chosen

    def monomials(self, summand: Matrix) -> dict[Exponents, Matrix]:
        """Those that are not zero. It stops early where there are too many to be of use."""
        found: dict[Exponents, Matrix] = {(): summand}
        for generator in self.generators(summand):
            powers = [self.one, *self.powers(generator)]
            found = {
                (*exponents, n): product
                for exponents, monomial in list(found.items())[: 2 * len(summand)]
                for n, power in enumerate(powers)
                if (product := self.times(monomial, power)).any()
            }
        return found

    def evaluated(self, summand: Matrix) -> Monomials | None:
        monomials = self.monomials(summand)
        exponents, vectors = np.array([*monomials], dtype=np.int64), np.array([*monomials.values()])
        if len(subfield.echelon(vectors)) == len(vectors):
            values = points.evaluated(exponents, exponents)
            return Monomials(vectors.T, tuple(exponents.sum(axis=1).tolist()), values)
        _, firsts, same = np.unique(vectors, axis=0, return_index=True, return_inverse=True)
        basis = vectors[firsts]
        if len(subfield.echelon(basis)) < len(basis):
            return None
        number = {vector.tobytes(): i for i, vector in enumerate(basis)}
        table = [[number.get(self.times(x, y).tobytes(), -1) for y in basis] for x in basis]
        found = points.search(exponents, same.ravel(), np.array(table))
        return found and Monomials(basis.T, *found)


def find_monomials(tensor: Matrix, unit: int) -> Monomials | None:
    """Where the elements are the monomials themselves, they keep their order."""
    algebra, size = _Algebra(tensor, unit), len(tensor)
    found = [own for own in map(algebra.evaluated, algebra.summands()) if own]
    if sum(len(own.ranks) for own in found) != size:
        return None
    vectors, ranks = (
        np.hstack([own.vectors for own in found]),
        [r for own in found for r in own.ranks],
    )
    values, start = np.zeros((size, size), dtype=np.int64), 0
    for own in found:
        span = slice(start, start := start + len(own.ranks))
        values[span, span] = own.values
    order = np.lexsort(vectors)
    return Monomials(
        vectors[:, order], tuple(ranks[i] for i in order), values[np.ix_(order, order)]
    )
