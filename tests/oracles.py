"""Slow, plain answers. Nothing here imports cyclecut."""

from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np


def subsets(items):
    items = list(items)
    return (set(chosen) for size in range(len(items) + 1) for chosen in combinations(items, size))


def is_forest(edges):
    tree_of = {}
    for u, v in edges:
        a, b = tree_of.setdefault(u, {u}), tree_of.setdefault(v, {v})
        if a is b:
            return False
        a |= b
        tree_of.update(dict.fromkeys(b, a))
    return True


def is_connected(graph, vertices):
    return not vertices or nx.is_connected(graph.subgraph(vertices))


def is_solution(graph, vertices, connected=False):
    vertices = set(vertices)
    kept = (edge for edge in graph.edges() if vertices.isdisjoint(edge))
    return is_forest(kept) and (not connected or is_connected(graph, vertices))


def solutions(graph, connected=False):
    edges = list(graph.edges())  # Walking NetworkX's view takes longer than the test itself.
    found = (chosen for chosen in subsets(graph) if is_forest(filter(chosen.isdisjoint, edges)))
    return [chosen for chosen in found if not connected or is_connected(graph, chosen)]


def weight_of(vertices, weights):
    return sum((weights or {}).get(v, 1) for v in vertices)


def optimum(graph, weights=None, connected=False):
    return min((weight_of(chosen, weights) for chosen in solutions(graph, connected)), default=None)


def parities(graph):
    sizes = Counter(map(len, solutions(graph)))
    return [sizes[size] % 2 for size in range(len(graph) + 1)]


def odd_pairs(graph, weights):
    pairs = Counter((len(chosen), weight_of(chosen, weights)) for chosen in solutions(graph))
    return sorted(pair for pair, count in pairs.items() if count % 2)


def assert_optimal(result, graph, weights=None, connected=False):
    best = optimum(graph, weights, connected)
    if best is None:
        assert (result.status, result.vertices, result.size) == ("infeasible", [], None)
        return
    assert (result.status, result.weight, result.lower_bound) == ("optimal", best, best)
    assert is_solution(graph, result.vertices, connected)
    assert weight_of(result.vertices, weights) == best
    assert result.error_bound <= 1e-12


def evaluate(operations):
    """The graph of an expression, given as ("v", name, label), ("u",), ("j", i, j), ("r", i, j)."""
    graph, stack = nx.Graph(), []
    for code, *arguments in operations:
        if code == "v":
            graph.add_node(arguments[0])
            stack.append({arguments[1]: [arguments[0]]})
        elif code == "u":
            for label, vertices in stack.pop().items():
                stack[-1].setdefault(label, []).extend(vertices)
        elif code == "j":
            graph.add_edges_from(product(*(stack[-1].get(label, []) for label in arguments)))
        else:
            moved = stack[-1].pop(arguments[0], [])
            stack[-1].setdefault(arguments[1], []).extend(moved)
    return graph


def evaluate_cwx(path):
    rows = [line.split() for line in path.read_text().splitlines()]
    return evaluate(row for row in rows if row[0] not in "cp")


def field_product(a, b):
    """Elementwise in GF(2^64), by shifting and adding."""
    total, one = np.zeros(np.broadcast(a, b).shape, dtype=np.uint64), np.uint64(1)
    for bit in range(64):
        total ^= a * (b >> np.uint64(bit) & one)
        a = a << one ^ (a >> np.uint64(63)) * np.uint64(0b11011)
    return total


def naive_convolution(states, join, f, g):
    """Every pair of entries, straight from the join table."""
    pairs = [
        (x, y, states.index(cell))
        for x, state in enumerate(states)
        for y, cell in enumerate(join[state])
        if cell is not None
    ]
    places = np.zeros((1, 3), dtype=np.int64)
    for _ in range(f.ndim):
        places = (
            places[:, None] * len(states) + np.array(pairs, dtype=int).reshape(-1, 3)
        ).reshape(-1, 3)
    out = np.zeros(f.size, dtype=np.uint64)
    np.bitwise_xor.at(
        out, places[:, 2], field_product(f.ravel()[places[:, 0]], g.ravel()[places[:, 1]])
    )
    return out.reshape(f.shape)


def cograph(size, draw):
    """A random cograph, and its optimum by the cotree recurrence."""
    graph = nx.empty_graph(size)
    parts = [([v], 1, 1) for v in range(size)]  # Vertices, independence number, largest forest.
    while len(parts) > 1:
        a, b = (parts.pop(draw.randrange(len(parts))) for _ in range(2))
        if draw.random() < 0.5:
            parts.append((a[0] + b[0], a[1] + b[1], a[2] + b[2]))
        else:
            graph.add_edges_from(product(a[0], b[0]))
            parts.append((a[0] + b[0], max(a[1], b[1]), max(a[2], b[2], a[1] + 1, b[1] + 1)))
    return graph, size - parts[0][2]


def connected_covers(graph):
    covers = (
        chosen
        for chosen in subsets(graph)
        if all(chosen.intersection(edge) for edge in graph.edges())
    )
    return [cover for cover in covers if is_connected(graph, cover)]


def lightest(sets, weight):
    least = min((weight_of(s, weight) for s in sets), default=None)
    return [s for s in sets if weight_of(s, weight) == least]


def roles_in(graph, optima):
    counts = Counter(v for s in optima for v in s)
    return {
        "always": {v for v in graph if counts[v] == len(optima)},
        "sometimes": {v for v in graph if 0 < counts[v] < len(optima)},
        "never": {v for v in graph if not counts[v]},
    }
