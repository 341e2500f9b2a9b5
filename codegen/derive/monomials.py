"""Writing the algebra of a monoid with one idempotent in a basis of monomials.

The units of odd order split it by their characters. Each summand is then local, and may be spanned
by monomials in some generators, any two of which multiply to a third or to zero. Such a summand is
multiplied by evaluating at as many points as it has monomials; docs/algebra.md says why.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from cyclecut.codegen.derive import linear, subfield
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
        """Those that are not zero. It stops early where there are too many for a basis."""
        found: dict[Exponents, Matrix] = {(): summand}
        for generator in self.generators(summand):
            powers = [self.one, *self.powers(generator)]
            found = {
                (*exponents, n): product
                for exponents, monomial in list(found.items())[: len(summand) + 1]
                for n, power in enumerate(powers)
                if (product := self.times(monomial, power)).any()
            }
        return found


def _value(point: Exponents, exponents: Exponents) -> int:
    factors = map(subfield.power, map(np.array, point), exponents)
    return int(reduce(lambda a, b: subfield.TIMES[a, b], factors, np.array(1)))


def find_monomials(tensor: Matrix, unit: int) -> Monomials | None:
    """Where the elements are the monomials themselves, they keep their order."""
    algebra = _Algebra(tensor, unit)
    found = [
        (number, exponents, vector)
        for number, summand in enumerate(algebra.summands())
        for exponents, vector in algebra.monomials(summand).items()
    ]
    found.sort(key=lambda monomial: monomial[2][::-1].tolist())
    vectors = np.array([vector for _, _, vector in found])
    if not len(vectors) == len(subfield.echelon(vectors)) == len(tensor):
        return None
    values = [
        [_value(point, exponents) if summand == own else 0 for own, exponents, _ in found]
        for summand, point, _ in found
    ]
    return Monomials(
        vectors.T, tuple(sum(exponents) for _, exponents, _ in found), np.array(values)
    )
