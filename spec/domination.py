"""The (σ, ρ) family of Telle, which holds independent, dominating and many other sets."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from types import EllipsisType
from typing import Any

from cyclecut.errors import SpecError
from cyclecut.spec.model import Spec
from cyclecut.spec.rules.rule import Rule, from_rule

Counts = Iterable[int | EllipsisType]
MOST_NEIGHBOURS = 30


def _test(counts: Counts) -> Callable[[Any], bool]:
    given = list(counts) if isinstance(counts, Iterable) else [None]
    numbers = [n for n in given if isinstance(n, int)]
    if not (numbers and all(n is ... or n in range(MOST_NEIGHBOURS + 1) for n in given)):
        raise SpecError(
            f"sigma and rho are lists of numbers from 0 to {MOST_NEIGHBOURS}, "
            f"which may end in ..., not {counts!r:.50}"
        )
    return lambda count: count in numbers or (... in given and count > max(numbers))


def sigma_rho(name: str, sigma: Counts, rho: Counts, *, maximize: bool = False) -> Spec:
    """Sets in which each vertex has a number of neighbours from `sigma`, and each other from `rho`.

    A list that ends in `...` goes on for ever. So a dominating set has [0, ...] and [1, ...].

    >>> sigma_rho("perfect_code", [0], [1]).states
    ('in 0', 'out 0', 'out 1')
    """
    tests = {"take": _test(sigma), "leave": _test(rho)}

    def means(graph: Any, taken: set[Any]) -> bool:
        counts = {v: sum(u in taken for _, u in graph.edges(v)) for v in graph}
        return all(tests["take" if v in taken else "leave"](n) for v, n in counts.items())

    costs = {"take": 1, "leave": 0}
    spec = from_rule(name, costs, lambda me, around: tests[me](around["take"]), maximize=maximize)
    numbered: Rule = replace(spec.rule, state_name=lambda _, x: f"{('in', 'out')[x[0]]} {x[1]}")
    return replace(numbered.tables("treewidth"), means=means)
