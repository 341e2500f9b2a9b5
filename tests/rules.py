"""Random rules, with their solutions by brute force on plain numbers."""

import operator
import random
from collections import Counter
from dataclasses import dataclass
from itertools import count, product
from typing import Any

import cyclecut
from cyclecut.spec import from_rule
from cyclecut.spec.rules.rule import by_method


class Plain(Counter):
    edges = 0


@dataclass
class RandomRule:
    costs: dict
    vertex: Any
    edge: Any

    def spec(self, **options):
        return from_rule("drawn", self.costs, self.vertex, edge=self.edge, **options)

    def solutions(self, graph):
        """Each vertex's choice, and whether each edge is taken."""
        edges, permits = list(graph.edges()), self.edge or (lambda a, b, taken: not taken)
        for made in product(self.costs, repeat=len(graph)):
            sides = [[t for t in (False, True) if permits(made[u], made[v], t)] for u, v in edges]
            for taken in product(*sides):
                around = [Plain() for _ in graph]
                for (u, v), is_taken in zip(edges, taken, strict=True):
                    for own, other in ((u, v), (v, u)):
                        around[own][made[other]] += 1
                        around[own].edges += is_taken
                if all(map(self.vertex, made, around)):
                    yield made, taken

    def weights(self, graph, weight, edge_weight=None):
        return [
            sum(self.costs[choice] * weight[v] for v, choice in enumerate(made))
            + sum(map(operator.mul, taken, edge_weight or ()))
            for made, taken in self.solutions(graph)
        ]


def _test(rng, names, takes_edges):
    """A threshold or a remainder, of a weighted sum."""
    factors = {name: rng.choice([1, 1, 2]) for name in rng.sample(names, rng.randint(1, 2))}
    on_edges, bound = takes_edges and rng.random() < 0.6, rng.randint(0, 2)
    compare = rng.choice([operator.ge, operator.ge, operator.le, operator.eq, operator.ne])
    modulus = rng.choice([0, 0, 0, 2, 3])

    def test(around):
        total = around.edges if on_edges else sum(f * around[n] for n, f in factors.items())
        return total % modulus == bound % modulus if modulus else compare(total, bound)

    return test


def _draw(rng, takes_edges):
    names = list("abc"[: rng.choice([2, 2, 3])])
    tests = {
        me: [_test(rng, names, takes_edges) for _ in range(rng.choice([0, 1, 1, 2]))]
        for me in names
    }
    combine = rng.choice([all, all, any])
    odds = 0.9, 0.7 * takes_edges
    cases = product(names, names, (False, True))
    allowed = {(a, b, taken) for a, b, taken in cases if rng.random() < odds[taken]}
    return RandomRule(
        {name: rng.randint(0, 2) for name in names},
        lambda me, around: not tests[me] or combine(test(around) for test in tests[me]),
        (lambda a, b, taken: (min(a, b), max(a, b), taken) in allowed)
        if takes_edges or rng.random() < 0.3
        else None,
    )


def random_rule(seed, most_states=24, takes_edges=None):
    """One that takes no edge has tables of both kinds."""
    takes_edges = seed % 3 == 2 if takes_edges is None else takes_edges
    for attempt in count():
        rule = _draw(random.Random(f"{seed}/{attempt}"), takes_edges)
        try:
            sizes = [len(spec.states) for spec in by_method(rule.spec()).values()]
        except cyclecut.SpecError:
            continue
        if 2 < max(sizes) <= most_states and len(sizes) == 2 - takes_edges:
            return rule
    return None
