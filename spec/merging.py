"""Merging the states that nothing tells apart, as for a finite automaton."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace

from cyclecut.spec.model import Spec, Term
from cyclecut.spec.reach import trimmed


def _numbered(keys: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def refined(
    first: Sequence[Hashable], future: Callable[[int, list[int]], Hashable], most: float = math.inf
) -> list[int]:
    """Moore's algorithm: the class of each item. Items share one if they agree in `first`, and in
    their `future` under these classes. It gives up once there are more than `most`."""
    classes, coarser = _numbered(first), None
    while classes != coarser and max(classes) < most:
        coarser = classes
        classes = _numbered((own, future(item, coarser)) for item, own in enumerate(coarser))
    return classes


def _classes(spec: Spec) -> list[int]:
    number = {state: i for i, state in enumerate(spec.states)}
    joins = [[number.get(cell or "") for cell in spec.join[x]] for x in spec.states]
    edges = [
        [
            [(number[t.left], number[t.right], t.factor, 0) for t in spec.edge_terms(x, y)]
            + [(number[t.right], number[t.left], t.factor, 1) for t in spec.edge_terms(y, x)]
            for y in spec.states
        ]
        for x in spec.states
    ]

    def future(x: int, own: list[int]) -> Hashable:
        terms = (
            (y, own[left], own[right], *rest)
            for y, cell in enumerate(edges[x])
            for left, right, *rest in cell
        )
        return *(None if z is None else own[z] for z in joins[x]), frozenset(Counter(terms).items())

    return refined([state in spec.accept for state in spec.states], future)


def merged(spec: Spec) -> tuple[Spec, list[list[str]]]:
    """The same problem on fewer states, and the groups that have become their first member.

    A spec with `forest` stays as it is, since pruning reads its states by their places.
    """
    if spec.forest or not spec.choices:
        return spec, []
    own = trimmed(spec)
    classes = _classes(own)
    first = {
        state: own.states[classes.index(c)] for state, c in zip(own.states, classes, strict=True)
    }
    states = tuple(dict.fromkeys(first.values()))
    sums = own.introduce, *(choice.states for choice in own.choices)
    if states == tuple(own.states) or any(len({first[s] for s in x}) < len(x) for x in sums):
        return spec, []
    smaller = replace(
        own,
        states=states,
        join={x: [first.get(own.joined(x, y) or "") for y in states] for x in states},
        choices=[replace(x, states=[first[s] for s in x.states]) for x in own.choices],
        introduce=[first[state] for state in own.introduce],
        edge={
            (x, y): [Term(first[t.left], first[t.right], t.factor) for t in own.edge_terms(x, y)]
            for x in states
            for y in states
        },
        accept=[state for state in states if state in own.accept],
        order=None,
        levels=(),
        patterns=None,
        halves=None,
    )
    groups = ([state for state in own.states if first[state] == x] for x in states)
    return smaller, [group for group in groups if len(group) > 1]
