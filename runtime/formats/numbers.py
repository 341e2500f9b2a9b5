"""The one way from text to a weight, for vertices and edges in every format."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from contextlib import suppress
from decimal import Decimal, InvalidOperation

from cyclecut.errors import InputError
from cyclecut.runtime.formats.text import shorten
from cyclecut.runtime.graphs.weights import exact, owner

#: How Python prints the numbers of NumPy and of `decimal`. NetworkX writes them so.
_PRINTED = re.compile(r"""(?i)(?:(?:np|numpy)\.\w+|Decimal)\(['"]?([^()'"]+)['"]?\)|'([^']+)'""")
_SIGNS = str.maketrans("−－．，", "--.,")
_SPECIAL = re.compile(r"(?i)[-+]?(s?nan|inf(inity)?)")


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{grouping} _'’\u00a0\u202f]\d{{3}})+|\d+"
    return re.compile(rf"([-+]?)({whole}|(?=\{mark}\d))(\{mark}\d*)?([eEdD][-+]?\d+)?")


#: By the decimal mark. The other one may group thousands.
_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def _readings(cell: str) -> dict[str, int | Decimal]:
    """The value under each decimal mark that gives it one."""
    if cell.isascii() and cell.isdigit() and len(cell) < 100:
        return dict.fromkeys(_PATTERNS, int(cell))
    cell = cell.strip().translate(_SIGNS)
    if printed := _PRINTED.fullmatch(cell):
        cell = printed[1] or printed[2]
    if _SPECIAL.fullmatch(cell):
        return dict.fromkeys(_PATTERNS, Decimal("NaN" if "n" in cell[-1].lower() else cell))
    values: dict[str, int | Decimal] = {}
    for mark, pattern in _PATTERNS.items():
        if found := pattern.fullmatch(cell):
            sign, whole, fraction, exponent = found.groups("")
            digits = sign + re.sub(r"\D", "", whole)
            with suppress(InvalidOperation):
                value = Decimal(f"{digits}.{fraction[1:]}e{exponent[1:] or 0}")
                values[mark] = value if fraction or exponent else int(value)
    return values


class Notation:
    """How one column of weights is written. `1.250` is a thousand and more beside `2,5`."""

    def __init__(self, cells: Iterable[str], mark: str | None = None) -> None:
        """Without a decimal mark, the cells that only one mark explains tell it."""
        self._readings = {cell: _readings(cell) for cell in set(cells)}
        self._marks = {mark} if mark else {
            own for values in self._readings.values() if len(values) == 1 for own in values
        }  # fmt: skip

    def weight(self, cell: str, whose: Hashable) -> int | Decimal:
        """The value of one of the cells."""
        readings = self._readings[cell]
        marks = self._marks or (_PATTERNS if "," in cell else ".")
        values = [value for mark, value in readings.items() if mark in marks]
        weight = f"the weight of {owner(whose)} is {shorten(cell)}"
        if not values:
            why = f" with the decimal mark '{min(marks)}'" * bool(readings)
            raise InputError(f"{weight}, not a number{why}")
        if values[0] is not values[-1] and values[0] != values[-1]:
            raise InputError(f"{weight}, which is ambiguous; say --decimal , or --decimal .")
        exact(values[0], whose)
        return values[0]
