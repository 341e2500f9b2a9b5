"""Taken edges on blocks, whose kernels know nothing of costs.

Every term gets a factor. The engine then runs an edge's kernel twice, each time with the factors of
one kind of term set to zero, and puts the two results into layers of different costs.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from cyclecut.codegen.derive.classes import classes
from cyclecut.spec import Spec

#: The factor of the terms that had none.
SPARED = "spared ⊕"


def with_factors(spec: Spec) -> Spec:
    if not spec.takes_edges:
        return spec
    edge = {
        (x, y): [
            t._replace(factor=SPARED) if t.factor is None else t for t in spec.edge_terms(x, y)
        ]
        for x, y in product(spec.states, repeat=2)
    }
    return replace(spec, edge=edge)


def edge_options(spec: Spec) -> list[int]:
    """For each pair of classes, bit 0 if some term spares the edge, and bit 1 if one takes it."""
    members = [[spec.states[i] for i in own] for own in classes(spec)]
    return [
        sum({1 << term.taken for x, y in product(*pair) for term in spec.edge_terms(x, y)})
        for pair in product(members, repeat=2)
    ]
