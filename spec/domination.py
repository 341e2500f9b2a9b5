"""The (σ, ρ) family of Telle, which holds independent, dominating and many other sets."""

from __future__ import annotations

from collections.abc import Iterable
from types import EllipsisType
from typing import Any

from cyclecut.errors import SpecError
from cyclecut.spec.model import Choice, Spec

Counts = Iterable[int | EllipsisType]
MOST_NEIGHBOURS = 30


class _Side:
    """The vertices inside the set, or outside it. A state counts their neighbours inside."""

    def __init__(self, name: str, counts: Counts) -> None:
        given = list(counts) if isinstance(counts, Iterable) else [None]
        self.name, self.numbers = name, {n for n in given if isinstance(n, int)}
        self.is_open = ... in given
        valid = all(n is ... or n in range(MOST_NEIGHBOURS + 1) for n in given)
        if not (valid and self.numbers):
            raise SpecError(
                f"sigma and rho are lists of numbers from 0 to {MOST_NEIGHBOURS}, "
                f"which may end in ..., not {counts!r:.50}"
            )
        self.top = max(self.numbers)
        while self.is_open and self.top - 1 in self.numbers:
            self.top -= 1

    def allows(self, count: int) -> bool:
        return count in self.numbers or (self.is_open and count > self.top)

    def state(self, count: int) -> str | None:
        return f"{self.name} {min(count, self.top)}" if count <= self.top or self.is_open else None


def sigma_rho(name: str, sigma: Counts, rho: Counts, *, maximize: bool = False) -> Spec:
    """Sets in which each vertex has a number of neighbours from `sigma`, and each other from `rho`.

    A list that ends in `...` goes on for ever. So a dominating set has [0, ...] and [1, ...].

    >>> sigma_rho("perfect_code", [0], [1]).states
    ('in 0', 'out 0', 'out 1')
    """
    inside, outside = _Side("in", sigma), _Side("out", rho)
    states = {
        f"{side.name} {n}": (side, n) for side in (inside, outside) for n in range(side.top + 1)
    }

    def outcomes(x: str, y: str) -> list[tuple[str, str]]:
        (a, m), (b, n) = states[x], states[y]
        left, right = a.state(m + (b is inside)), b.state(n + (a is inside))
        return [(left, right)] if left and right else []

    def means(graph: Any, taken: set[Any]) -> bool:
        counts = {v: sum(u in taken for _, u in graph.edges(v)) for v in graph}
        return all((inside if v in taken else outside).allows(n) for v, n in counts.items())

    return Spec(
        name=name,
        method="treewidth",
        means=means,
        maximize=maximize,
        states=tuple(states),
        join={
            x: [a.state(m + n) if a is b else None for b, n in states.values()]
            for x, (a, m) in states.items()
        },
        choices=[Choice("take", ["in 0"], taken=True), Choice("leave", ["out 0"], taken=False)],
        introduce=["in 0", "out 0"],
        edge={(x, y): outcomes(x, y) for x in states for y in states},
        accept=[x for x, (side, n) in states.items() if side.allows(n)],
    )
