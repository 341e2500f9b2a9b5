"""Constraint satisfaction problems, as the lower bounds take them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cyclecut.errors import InputError
from cyclecut.runtime.graphs import sizes


@dataclass(frozen=True)
class Constraint:
    """Variables and values count from 1. No variable is repeated, and no tuple."""

    scope: tuple[int, ...]
    allowed: tuple[tuple[int, ...], ...]


def _list(value: Any, where: str) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{where} must be a list")
    return value


def _integers(value: Any, where: str, what: str, highest: int) -> Sequence[int]:
    for item in _list(value, where):
        if type(item) is not int or not 1 <= item <= highest:
            raise InputError(
                f"{where} holds {item!r:.40}, which is not a {what} from 1 to {highest}"
            )
    return tuple(value)


def _field(mapping: Any, key: str, where: str) -> Any:
    if not isinstance(mapping, Mapping) or key not in mapping:
        raise InputError(f'{where} must be an object with the key "{key}"')
    return mapping[key]


def _constraint(raw: Any, where: str, variables: int, values: int) -> Constraint:
    scope = _integers(_field(raw, "scope", where), f"the scope of {where}", "variable", variables)
    allowed: dict[tuple[int, ...], None] = {}
    for number, row in enumerate(_list(_field(raw, "allowed", where), f'"allowed" of {where}'), 1):
        place = f"tuple {number} of {where}"
        if len(_integers(row, place, "value", values)) != len(scope):
            raise InputError(f"{place} has {len(row)} values for {len(scope)} variables")
        assigned = dict(zip(scope, row, strict=True))
        # A tuple that gives a repeated variable two values can never be met.
        if all(assigned[variable] == value for variable, value in zip(scope, row, strict=True)):
            allowed[tuple(assigned.values())] = None
    return Constraint(tuple(dict.fromkeys(scope)), tuple(allowed))


@dataclass(frozen=True)
class Csp:
    variables: int
    constraints: tuple[Constraint, ...]

    @classmethod
    def of(cls, raw: Any, values: int) -> Csp:
        """Validate the JSON form."""
        variables = _field(raw, "variables", "a CSP")
        if type(variables) is not int or variables < 0:
            raise InputError(f'"variables" must be a whole number, not {variables!r:.40}')
        sizes.require_at_most(variables, sizes.MAX_LABELS, "variables")
        listed = _list(_field(raw, "constraints", "a CSP"), '"constraints"')
        constraints = (
            _constraint(item, f"constraint {number}", variables, values)
            for number, item in enumerate(listed, 1)
        )
        return cls(variables, tuple(constraints))
