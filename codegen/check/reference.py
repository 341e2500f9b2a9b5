"""A spec's recurrences on a tiny graph, for all choices at once, in plain Python.

This is the meaning that `verify` tests. It shares no code with the engine.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from cyclecut.codegen.derive import subfield
from cyclecut.spec import Spec
from cyclecut.spec.meanings import subgraphs_hold

#: The pairs (vertex, number of its choice), and for a taken edge uv the pair (~u, ~v).
Witness = frozenset[tuple[int, int]]
#: The states of the positions, and the witness so far.
Key = tuple[tuple[str, ...], Witness]
#: A vertex of a bag, or the vertices that share a label.
Position = frozenset[int]
#: The order of an expression's unions. For a tree decomposition, its leaves are eliminated in turn.
Tree: TypeAlias = "int | tuple[Tree, Tree]"

_TIMES: list[list[int]] = subfield.TIMES.tolist()


class Table(NamedTuple):
    positions: tuple[Position, ...]
    values: dict[Key, int]


class Evaluator:
    """With `counting`, values are whole numbers and random factors are 1, so nothing cancels."""

    def __init__(self, spec: Spec, counting: bool = False) -> None:
        self.spec, self.draw, self.counting = spec, random.Random(0), counting
        pairs = list(product(spec.states, repeat=2))
        self.join = {pair: spec.joined(*pair) for pair in pairs}
        self.edges = {pair: spec.edge_terms(*pair) for pair in pairs}
        self.factors = spec.factors
        self.roots = {i for i, choice in enumerate(spec.choices) if choice.root}
        #: Terms summed so far.
        self.work = 0

    def _times(self, a: int, b: int) -> int:
        return a * b if self.counting else _TIMES[a][b]

    def _table(self, positions: Iterable[Position], terms: Iterable[tuple[Key, int]]) -> Table:
        values: dict[Key, int] = {}
        for key, value in terms:
            values[key] = (
                values.get(key, 0) + value if self.counting else values.get(key, 0) ^ value
            )
            self.work += 1
        return Table(tuple(positions), {key: value for key, value in values.items() if value})

    def _leaf(self, v: int, chooses: bool) -> Table:
        choices = enumerate(self.spec.choices)
        keys: list[Key] = (
            [((s,), frozenset([(v, i)])) for i, choice in choices for s in choice.states]
            if chooses
            else [((s,), frozenset()) for s in self.spec.introduce]
        )
        return Table((frozenset([v]),), dict.fromkeys(keys, 1))

    def _union(self, left: Table, right: Table) -> Table:
        shared = [
            (left.positions.index(p), j)
            for j, p in enumerate(right.positions)
            if p in left.positions
        ]
        own = [j for j, p in enumerate(right.positions) if p not in left.positions]

        def terms() -> Iterator[tuple[Key, int]]:
            for ((xs, made), a), ((ys, more), b) in product(
                left.values.items(), right.values.items()
            ):
                states = [*xs, *(ys[j] for j in own)]
                for i, j in shared:
                    states[i] = self.join[xs[i], ys[j]] or ""
                if all(states) and sum(i in self.roots for _, i in made | more) < 2:
                    yield (tuple(states), made | more), self._times(a, b)

        return self._table([*left.positions, *(right.positions[j] for j in own)], terms())

    def _edge(self, table: Table, p: Position, q: Position) -> Table:
        i, j = map(table.positions.index, (p, q))
        taken = {(~min(p | q), ~max(p | q))}
        drawn: dict[str | None, int] = {None: 1}
        drawn |= {name: 1 if self.counting else self.draw.randint(1, 255) for name in self.factors}

        def terms() -> Iterator[tuple[Key, int]]:
            for (xs, made), value in table.values.items():
                states = list(xs)
                for term in self.edges[xs[i], xs[j]]:
                    states[i], states[j], factor = term
                    now = made | taken if term.taken else made
                    yield (tuple(states), now), self._times(value, drawn[factor])

        return self._table(table.positions, terms())

    def _merge(self, table: Table, p: Position, q: Position) -> Table:
        i, j = sorted(map(table.positions.index, (p, q)))
        terms = (
            (((*xs[:i], *xs[i + 1 : j], *xs[j + 1 :], merged), made), value)
            for (xs, made), value in table.values.items()
            if (merged := self.join[xs[i], xs[j]])
        )
        return self._table([*(r for r in table.positions if r not in (p, q)), p | q], terms)

    def _close(self, table: Table, p: Position) -> Table:
        i = table.positions.index(p)
        terms = (
            ((xs[:i] + xs[i + 1 :], made), value)
            for (xs, made), value in table.values.items()
            if xs[i] in self.spec.accept
        )
        return self._table((q for q in table.positions if q != p), terms)

    def eliminated(self, graph: Any, order: Sequence[int]) -> Table:
        """The table on the neighbours of these vertices, once they have left in this order."""
        tables: list[Table] = []
        for place, v in enumerate(order):
            own, later = frozenset([v]), [u for u in graph[v] if u not in order[:place]]
            bucket = [table for table in tables if own in table.positions]
            tables = [table for table in tables if own not in table.positions]
            table = reduce(self._union, [*bucket, *(self._leaf(u, False) for u in (v, *later))])
            for u in (end for _, end in graph.edges(v) if end in later):
                table = self._edge(table, own, frozenset([u]))
            tables.append(self._close(self._union(table, self._leaf(v, True)), own))
        return reduce(self._union, tables)

    def _on_expression(self, graph: Any, tree: Tree, merges: bool) -> tuple[Table, Position]:
        """Unite along a tree. With `merges`, labels with the same edges to come become one."""
        if isinstance(tree, int):
            table, inside = self._leaf(tree, True), frozenset([tree])
        else:
            (left, some), (right, more) = (
                self._on_expression(graph, side, merges) for side in tree
            )
            table, inside = self._union(left, right), some | more
            for p, q in product(left.positions, right.positions):
                if graph.has_edge(min(p), min(q)):
                    table = self._edge(table, p, q)
        labels: dict[Position, Position] = {}
        for p in table.positions:
            if not (outside := frozenset(graph[min(p)]) - inside):
                table = self._close(table, p)
            elif merges and outside in labels:
                table = self._merge(table, labels[outside], p)
            labels[outside] = labels.get(outside, p) | p
        return table, inside

    def root(self, graph: Any, tree: Tree, merges: bool) -> Table:
        """Without the witnesses that fail `connected` or `acyclic`, which tables do not see."""
        spec = self.spec
        if spec.method == "treewidth":
            table = self.eliminated(graph, leaves(tree))
        else:
            table = self._on_expression(graph, tree, merges)[0]
        for key in [*table.values] * bool(spec.subgraphs):
            if not subgraphs_hold(spec, graph, *shown(spec, key[1])):
                del table.values[key]
        return table

    def sets(self, root: Table) -> dict[Position, int]:
        """The sets that the spec accepts, each with the value of one way to choose it."""
        return {
            frozenset(v for v, i in made if v >= 0 and self.spec.choices[i].taken): value
            for (_, made), value in root.values.items()
        }


def shown(spec: Spec, witness: Witness) -> tuple[dict[int, Any], list[tuple[int, int]]]:
    """The names of its choices, and its taken edges."""
    choices = {v: spec.choices[i].name for v, i in sorted(witness) if v >= 0}
    return choices, sorted((~u, ~v) for u, v in witness if u < 0)


def leaves(tree: Tree) -> list[int]:
    return [tree] if isinstance(tree, int) else [v for side in tree for v in leaves(side)]
