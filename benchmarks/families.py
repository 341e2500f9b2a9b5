"""Graphs with known structure, as edge lists."""

from __future__ import annotations

import random
from collections.abc import Iterable
from itertools import combinations, pairwise, product

import cyclecut

Edges = list[tuple[int, int]]

#: OEIS A354673.
GRID_OPTIMA = dict(enumerate([0, 1, 2, 4, 6, 10, 13, 18, 22, 28, 34, 42, 49, 58, 66, 76], 1))


def grid(rows: int, columns: int) -> Edges:
    size = rows * columns
    across = [(v, v + 1) for v in range(size) if (v + 1) % columns]
    return across + [(v, v + columns) for v in range(size - columns)]


def cycle(size: int) -> Edges:
    return [(v, (v + 1) % size) for v in range(size)]


def gosset() -> Edges:
    """Two copies of the pairs from eight. Neighbours overlap within a copy, and not across."""
    pairs = list(product(range(2), map(set, combinations(range(8), 2))))
    return [
        (u, v)
        for (u, (copy, pair)), (v, (other_copy, other)) in combinations(enumerate(pairs), 2)
        if len(pair & other) == (copy == other_copy)
    ]


def blown_up(edges: Edges, twins: int) -> Edges:
    """G[t]: each vertex becomes t independent twins."""
    return [
        (u * twins + i, v * twins + j) for u, v in edges for i, j in product(range(twins), repeat=2)
    ]


def shuffled(edges: Iterable[tuple[int, int]], seed: int = 0) -> Edges:
    """The same graph with no trace of how it was made."""
    draw, edges = random.Random(seed), list(edges)
    names = list(range(1 + max(map(max, edges))))
    draw.shuffle(names)
    draw.shuffle(edges)
    return [(names[u], names[v]) for u, v in edges]


def cograph(size: int, seed: int) -> tuple[Edges, int]:
    """A random connected cograph, and its optimum by the cotree recurrence."""
    draw, edges = random.Random(seed), []
    parts = [([v], 1, 1) for v in range(size)]  # Vertices, largest independent set, largest forest.
    while len(parts) > 1:
        (a, free_a, forest_a), (b, free_b, forest_b) = (
            parts.pop(draw.randrange(len(parts))) for _ in "ab"
        )
        if parts and draw.random() < 0.5:
            parts.append((a + b, free_a + free_b, forest_a + forest_b))
            continue
        edges += product(a, b)
        parts.append((a + b, max(free_a, free_b), max(forest_a, forest_b, free_a + 1, free_b + 1)))
    return edges, size - parts[0][2]


def bushy_expression(size: int, labels: int, seed: int) -> cyclecut.Expression:
    """A balanced expression in which all labels are live, so that unions have two full sides."""
    draw, builder = random.Random(seed), cyclecut.ExpressionBuilder(labels)
    pending: list[range | None] = [range(size)]  # None is a union whose sides are done.
    while pending:
        vertices = pending.pop()
        if vertices is None:
            builder.union().join(*draw.sample(range(1, labels + 1), 2))
        elif len(vertices) == 1:
            builder.vertex(vertices[0], vertices[0] % labels + 1)
        else:
            pending += [None, vertices[len(vertices) // 2 :], vertices[: len(vertices) // 2]]
    for i, j in combinations(range(1, labels + 1), 2):
        if j - i in (1, labels - 1):
            builder.join(i, j)
    return builder.build()


def fan_of_bags(width: int, branches: int, seed: int) -> Edges:
    """Sparse branches that all hang on the same `width` vertices, so that they meet in joins."""
    draw, edges = random.Random(seed), []
    for branch in range(1, branches + 1):
        spine = range(branch * width, (branch + 1) * width)
        edges += zip(spine, draw.sample(range(width), width), strict=True)
        edges += pairwise(spine)
    return edges


def tours(size: int, seed: int, count: int = 2) -> Edges:
    """Random Hamiltonian cycles: an expander, whose few separators lie in all large tables."""
    draw = random.Random(seed)
    cycles = [draw.sample(range(size), size) for _ in range(count)]
    return [(tour[i - 1], tour[i]) for tour in cycles for i in range(size)]
