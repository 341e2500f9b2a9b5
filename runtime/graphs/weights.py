"""Weights as exact integers, whatever kind of number they came as."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime.base.arguments import Number
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Weights

MAX_EXPONENT = 400


class Ends(tuple[Hashable, Hashable]):
    """An edge, where weights are named by their owners."""


def owner(name: Hashable) -> str:
    return f"the edge {name[0]} {name[1]}" if isinstance(name, Ends) else f"vertex {name}"


def exact(weight: object, vertex: Hashable, signed: bool = True) -> Fraction | int:
    """A weight's value. A float means the decimal that it prints as, so that 0.1 + 0.2 is 0.3."""
    if isinstance(weight, Integral | np.bool_):
        value: Fraction | int = int(weight)
    elif isinstance(weight, Rational):
        value = Fraction(int(weight.numerator), int(weight.denominator))
    elif isinstance(weight, Real | Decimal):
        decimal = Decimal(str(weight))
        if not decimal.is_finite():
            raise InputError(f"the weight of {owner(vertex)} is {weight}, not a finite number")
        if max(abs(decimal.adjusted()), len(decimal.as_tuple().digits)) > MAX_EXPONENT:
            raise InputError(f"the weight of {owner(vertex)} has too many digits")
        value = Fraction(decimal)
    else:
        raise InputError(f"the weight of {owner(vertex)} is {weight!r}, not a number")
    if value < 0 and not signed:
        raise InputError(f"the weight of {owner(vertex)} is negative: {weight}")
    return value


@dataclass(frozen=True)
class Scale:
    """The value of one unit of the integer weights, and the kind of number to report in."""

    unit: Fraction = Fraction(1)
    kind: type = int

    def restore(self, total: int) -> Number:
        value = total * self.unit
        if self.kind is Decimal:  # From digits, since arithmetic would round to the context.
            places = next(n for n in range(3 * MAX_EXPONENT) if 10**n % value.denominator == 0)
            return Decimal(f"{value * 10**places}e-{places}")
        if abs(value) > sys.float_info.max and self.kind is float:
            return round(value)
        restored: Number = self.kind(value)
        return restored


def narrowed(integers: Sequence[int] | Weights) -> Weights:
    """Python's integers as the solvers want them."""
    return np.array(integers, dtype=np.int64 if sum(map(abs, integers)) < 1 << 62 else object)


def integer_weights(
    values: Sequence[object], name_of: Callable[[int], Hashable], signed: bool = False
) -> tuple[Weights, Scale]:
    """The smallest integers in the same proportions."""
    exacts = [
        value if type(value) is int and value >= 0 else exact(value, name_of(place), signed)
        for place, value in enumerate(values)
    ]
    denominator = math.lcm(*{value.denominator for value in exacts})
    integers = [value.numerator * (denominator // value.denominator) for value in exacts]
    common = math.gcd(*integers) or 1
    total = sum(map(abs, integers)) // common
    if total > sizes.MAX_TOTAL_WEIGHT:
        raise InputError(
            "the weights span more than 36 digits from their sum to their last decimal; round them"
        )
    kinds = set(map(type, values))
    inexact = any(not issubclass(kind, Rational | np.bool_) for kind in kinds)
    kinds.update(
        Fraction
        for kind in [*kinds]
        if issubclass(kind, Rational) and not issubclass(kind, Integral)
    )
    kind = next((kind for kind in (Fraction, Decimal) if kind in kinds), float if inexact else int)
    weights = narrowed([value // common for value in integers])
    return weights, Scale(Fraction(common, denominator), kind)
