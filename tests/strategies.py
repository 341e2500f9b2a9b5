"""Random inputs, and the few fixed ones that several tests use."""

import random
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import oracles
from hypothesis import strategies as st

import cyclecut
from cyclecut.runtime.graphs.graph import Graph

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
#: The examples of a release, which all have tables by hand.
BY_HAND = ROOT / "tests" / "released" / "21a8f9e"
UNIONS = ["auto", "direct", "split", "ranked", "levels"]

#: Hypothesis favours tiny and sparse structures, so most shapes come from a seeded generator.
randoms = st.integers(0, 2**32).map(random.Random)


@st.composite
def graphs(draw, max_size=9, simple=False):
    """Loops, repeated edges, several components and the empty graph included."""
    rng = draw(randoms)
    size, density = rng.randint(0, max_size), rng.choice([0.2, 0.35, 0.5, 0.8])
    graph = nx.empty_graph(size, nx.Graph if simple else nx.MultiGraph)
    graph.add_edges_from(pair for pair in combinations(graph, 2) if rng.random() < density)
    if not simple and draw(st.booleans()):
        graph.add_edges_from([edge for edge in graph.edges() for _ in "ab" if rng.random() < 0.12])
        graph.add_edges_from((v, v) for v in range(size) if rng.random() < 0.1)
    return graph


def weights(graph, whole=False):
    kinds = [st.integers(0, 5), st.integers(0, 10**25)]
    if not whole:
        kinds.append(st.integers(0, 9999).map(lambda n: Decimal(n) / 1000))
    tables = [st.fixed_dictionaries(dict.fromkeys(graph, kind)) for kind in kinds]
    return st.one_of(st.none(), *tables)


@st.composite
def tree_decompositions(draw, graph):
    """Any valid one: a random tree, in which each vertex gets a random subtree that is then
    stretched until it meets those of its neighbours."""
    rng = draw(randoms)
    count = rng.randint(1, 2 * len(graph) + 1)
    tree = nx.empty_graph(count)
    tree.add_edges_from((bag, rng.randrange(bag)) for bag in range(1, count))
    homes = {v: rng.randrange(count) for v in graph}
    bags = [{v for v in graph if homes[v] == bag} for bag in tree]
    for u, v in graph.edges():
        meeting = rng.choice(nx.shortest_path(tree, homes[u], homes[v]))
        for end in (u, v):
            for bag in nx.shortest_path(tree, homes[end], meeting):
                bags[bag].add(end)
    return cyclecut.TreeDecomposition([sorted(bag) for bag in bags], list(tree.edges))


@st.composite
def expressions(draw, max_size=9, max_labels=4):
    """Operations in postfix, with redundant joins and operations on empty labels."""
    rng = draw(randoms)
    size, labels = rng.randint(1, max_size), range(1, rng.randint(2, max_labels) + 1)
    operations, depth = [], 0
    for vertex in range(size):
        operations.append(("v", vertex, rng.choice(labels)))
        depth += 1
        while depth > 1 and (vertex == size - 1 or rng.random() < 0.5):
            operations.append(("u",))
            depth -= 1
            operations += [
                (rng.choice("jjjr"), *rng.sample(labels, 2)) for _ in range(rng.randrange(4))
            ]
        if rng.random() < 0.1:
            operations.append(("r", rng.choice(labels), rng.choice(labels)))
    return operations


def build(operations):
    builder = cyclecut.ExpressionBuilder()
    methods = {"v": builder.vertex, "u": builder.union, "j": builder.join, "r": builder.relabel}
    for code, *arguments in operations:
        methods[code](*arguments)
    return builder.build()


def grid(rows, columns):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))


def blown_up(graph, twins):
    return nx.convert_node_labels_to_integers(
        nx.lexicographic_product(graph, nx.empty_graph(twins))
    )


def edge_text(graph):
    return "".join(f"{u} {v}\n" for u, v in graph.edges())


def native(graph, weight=None):
    values = np.array([oracles.weight_of([v], weight) for v in graph], dtype=object)
    own = Graph.from_edges(range(len(graph)), list(graph.edges()), multigraph=True, weights=values)
    return own.without_third_copies()


@st.composite
def sparse_graphs(draw, low, high):
    """Mostly degrees near three, where the rules apply."""
    rng = draw(randoms)
    graph = nx.empty_graph(rng.randint(low, high), nx.MultiGraph)
    for _ in range(int(len(graph) * rng.uniform(0.4, 0.9))):
        graph.add_edges_from(combinations(rng.sample(list(graph), rng.choice([2, 2, 3, 3, 4])), 2))
    return graph
