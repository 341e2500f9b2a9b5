"""Specs with tables by hand, and all their solutions by their own predicates."""

import random
from functools import cache
from itertools import product
from typing import NamedTuple

import networkx as nx
import oracles
from strategies import BY_HAND

import cyclecut

NAMES = sorted(path.stem for path in BY_HAND.glob("*.py"))


@cache
def example(name):
    return cyclecut.load_spec(BY_HAND / f"{name}.py")


def weighted(seed, size=7, lowest=0, highest=5):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(rng.randint(1, size), rng.uniform(0.2, 0.8), seed=seed)
    for *_, data in (*graph.nodes(data=True), *graph.edges(data=True)):
        data["w"] = rng.randint(lowest, highest)
    return graph


def weigh(graph, vertices=(), edges=()):
    return sum(graph.nodes[v]["w"] for v in vertices) + sum(graph.edges[e]["w"] for e in edges)


def question(spec, graph):
    edges = {"edge_weight": "w"} if spec.takes_edges and graph.edges else {}
    return {"graph": graph, "spec": spec, "weight": "w", **edges}


class Witness(NamedTuple):
    vertices: frozenset
    choices: dict
    edges: frozenset
    weight: int


def every_witness(spec, graph):
    for made in product(spec.choices, repeat=len(graph)):
        choices = {v: choice.name for v, choice in zip(graph, made, strict=True)}
        taken = frozenset(v for v in graph if made[v].taken)
        own = sum(spec.costs[spec.choices.index(made[v])] * graph.nodes[v]["w"] for v in graph)
        for edges in oracles.subsets(graph.edges if spec.takes_edges else ()):
            if (
                spec.checks(graph, choices, list(edges))
                if spec.checks
                else means(spec, graph, taken)
            ):
                yield Witness(taken, choices, frozenset(edges), own + weigh(graph, edges=edges))


def means(spec, graph, taken):
    """A product means what both its halves do."""
    if spec.halves:
        return all(means(half, graph, taken) for half in spec.halves)
    return spec.means(graph, set(taken))


def best(spec, witnesses):
    """The optimum, or None."""
    return (max if spec.maximize else min)((w.weight for w in witnesses), default=None)
