"""Counts that record what a rule does with them.

A rule learns about its counts only by comparing sums of them with constants, and by taking
remainders. Two neighbourhoods that agree on all of those take the same path through it. So the
record gives caps and periods with certainty, whatever else the rule's code does.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from numbers import Integral, Real
from typing import Any, NoReturn

from cyclecut.errors import SpecError

ADVICE = (
    "a rule may add counts, multiply them by whole numbers, take remainders, "
    "and compare them with constants"
)

#: By the coefficients of a sum and a modulus, the value from which the sum stops mattering. One of
#: the modulus and that cap is 0.
Record = dict[tuple[tuple[int, ...], int], int]


class Around(dict[Any, Any]):
    """By choice, how many of a vertex's neighbours make it. `edges` counts its taken edges."""

    def __init__(self, names: Iterable[Hashable], counts: Sequence[Any]) -> None:
        super().__init__(zip(names, counts, strict=False))
        self.edges = counts[-1]

    def __missing__(self, name: Hashable) -> NoReturn:
        raise SpecError(f"it asks for around[{name!r}], and the choices are {[*self]}")


def observed(record: Record, counts: Sequence[int]) -> tuple[int, ...]:
    """All that the rule has been seen to ask about these counts."""
    sums = (sum(map(operator.mul, coefficients, counts)) for coefficients, _ in record)
    return tuple(
        total % modulus if modulus else min(total, cap)
        for total, ((_, modulus), cap) in zip(sums, record.items(), strict=True)
    )


def _comparison(holds: Callable[[Any, Any], Any]) -> Callable[[Count, Any], Any]:
    def compare(self: Count, other: Any) -> Any:
        if not isinstance(other, Count | Real):
            return NotImplemented
        difference = self - other
        difference.note_sign()
        return holds(difference.value, 0)

    return compare


class Count:
    """A constant plus multiples of some counts."""

    def __init__(
        self, record: Record, coefficients: Iterable[int], constant: Any, value: Any
    ) -> None:
        self.record, self.coefficients = record, tuple(coefficients)
        self.constant, self.value = constant, value

    @classmethod
    def each(cls, record: Record, counts: Sequence[int]) -> list[Count]:
        places = range(len(counts))
        return [cls(record, (int(i == j) for j in places), 0, counts[i]) for i in places]

    def __add__(self, other: Any) -> Count:
        if not isinstance(other, Count):
            return Count(self.record, self.coefficients, self.constant + other, self.value + other)
        coefficients = map(operator.add, self.coefficients, other.coefficients)
        return Count(
            self.record, coefficients, self.constant + other.constant, self.value + other.value
        )

    def __mul__(self, other: Any) -> Count:
        if not isinstance(other, Integral):
            raise SpecError(f"it multiplies a count by something that is no whole number; {ADVICE}")
        factor = int(other)
        coefficients = (factor * own for own in self.coefficients)
        return Count(self.record, coefficients, factor * self.constant, factor * self.value)

    def __neg__(self) -> Count:
        return self * -1

    def __sub__(self, other: Any) -> Count:
        return self.__add__(-1 * other)

    def __rsub__(self, other: Any) -> Count:
        return (-self).__add__(other)

    def __mod__(self, other: Any) -> Any:
        if not isinstance(other, Integral) or not other:
            raise SpecError("it takes a remainder by something that is no whole number, or by 0")
        self.record[self.coefficients, abs(int(other))] = 0
        return self.value % other

    def note_sign(self) -> None:
        """Record that the rule has asked whether this is below 0, 0 or above."""
        if min(self.coefficients) < 0 < max(self.coefficients):
            raise SpecError(
                "it compares one count with another. Both would have to be counted without bound, "
                "and tables have finitely many states"
            )
        rising = self if max(self.coefficients) > 0 else -self
        if -math.inf < rising.constant <= 0:
            key, cap = (rising.coefficients, 0), math.floor(-rising.constant) + 1
            self.record[key] = max(self.record.get(key, 0), cap)

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __index__(self) -> NoReturn:
        raise SpecError(
            f"it needs the exact value of a count, which has no bound; {ADVICE}. "
            "To ask for one of several values, write `in (1, 2)` and not `in {1, 2}`"
        )

    __radd__, __rmul__ = __add__, __mul__
    __hash__ = __int__ = __float__ = __index__
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
