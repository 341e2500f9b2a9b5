"""Fewer terms for least costs, by letting a state mean "this state or a better one".

A state is at least as good as another if it can follow it through any join or edge to a state that
is again at least as good, and is accepted whenever that is. For domination, covered is better than
waiting. A table may then hold, at each state, the least cost of it or a better one. Such a table
never falls from a state to a better one, so of all the terms that give a result, only those from
the worst states can decide the minimum. That leaves domination 4 of its join table's 5 terms, and a
union on k positions (4/5)^k of its work.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import TypeVar

from cyclecut.spec import Spec
from cyclecut.spec.reach import trimmed

Pair = tuple[str, str]
T = TypeVar("T")


def _as_good(spec: Spec, edges: dict[Pair, list[Pair]]) -> set[Pair]:
    """The pairs (better, worse). In a bag, nothing is worse than a vertex's first state."""
    first = spec.introduce if spec.method == "treewidth" else ()
    pairs = {
        (x, y)
        for x, y in product(spec.states, repeat=2)
        if x == y or (x not in first and (x in spec.accept or y not in spec.accept))
    }

    def follows(x: str, y: str, other: str) -> bool:
        joined = spec.joined(x, other), spec.joined(y, other)
        return (joined[1] is None or joined in pairs) and all(
            any((a, c) in pairs and (b, d) in pairs for a, b in edges[x, other])
            for c, d in edges[y, other]
        )

    while wrong := {pair for pair in pairs if not all(follows(*pair, s) for s in spec.states)}:
        pairs -= wrong
    return pairs


def monotone(spec: Spec) -> Spec:
    """Tables with the same optimal solutions, on the states that can occur.

    They hold only where adding is taking a minimum, and would not pass `verify`.
    """
    spec = trimmed(spec)
    if spec.takes_edges:  # A better state may have to pay for an edge that a worse one need not.
        return spec
    pairs: list[Pair] = [(x, y) for x in spec.states for y in spec.states]
    edges = {pair: [term[:2] for term in spec.edge_terms(*pair)] for pair in pairs}
    order = _as_good(spec, edges)
    if any((y, x) in order for x, y in order if x != y):
        return spec
    worse = {x: [y for y in spec.states if (x, y) in order] for x in spec.states}

    def needed(pair: Pair, results: Callable[[Pair], set[T]]) -> set[T]:
        lower = (other for other in product(worse[pair[0]], worse[pair[1]]) if other != pair)
        return results(pair).difference(*map(results, lower))

    def joins(pair: Pair) -> set[str]:
        return {*worse.get(spec.joined(*pair) or "", ())}

    def outcomes(pair: Pair) -> set[Pair]:
        return {low for a, b in edges[pair] for low in product(worse[a], worse[b])}

    cells = {pair: needed(pair, joins) for pair in pairs}
    if any(cell - {spec.joined(*pair)} for pair, cell in cells.items()):
        return spec  # A cell of the join table has room for one state.
    join = {x: [spec.joined(x, y) if cells[x, y] else None for y in spec.states] for x in worse}
    edge = {pair: sorted(needed(pair, outcomes)) for pair in pairs}
    if spec.method == "treewidth":  # A vertex makes its choice by the whole join table.
        return replace(spec, join=join, edge=edge)
    choices = [replace(choice, states=worse[choice.states[0]]) for choice in spec.choices]
    return replace(spec, join=join, edge=edge, choices=choices)
