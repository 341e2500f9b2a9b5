"""Checking a lower-bound construction on a real chain of two gadgets, for all pairs of states."""

from __future__ import annotations

from itertools import product

import numpy as np

from cyclecut.errors import ProofError
from cyclecut.runtime.constructions.gadgets import Builder, attach_end, path_gadget
from cyclecut.runtime.graphs import certify
from cyclecut.spec.gadgets import Construction


def verify_construction(construction: Construction) -> list[str]:
    builder = Builder(construction)
    first = path_gadget(builder, None)
    second = path_gadget(builder, first)
    attach_end(builder, second.exits, 1)
    graph, values = builder.graph(), range(len(construction.transitions))

    def fault(before: int, after: int) -> str | None:
        taken = np.zeros(graph.size, dtype=np.bool_)
        taken[builder.forced + first.taken[before] + second.taken[after]] = True
        if certify.surviving_cycle(graph, taken):
            return "a cycle survives"
        if construction.connected and certify.separated_pair(graph, taken):
            return "the solution is not connected"
        return None

    stuck = [
        f"state {value + 1} cannot follow itself ({why})"
        for value in values
        if (why := fault(value, value))
    ]
    rises = [
        f"state {a + 1} can rise to state {b + 1}"
        for a, b in product(values, values)
        if a < b and not fault(a, b)
    ]
    if stuck or rises:
        raise ProofError(f"{construction.name}: {'; '.join(stuck + rises)}")
    return [
        f"each of the {len(values)} states can follow itself, at the ends of a path too",
        f"no state can rise, in any of the {len(values) * (len(values) - 1) // 2} pairs",
    ]
