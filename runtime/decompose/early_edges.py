"""Adding each edge as soon as both its ends are in a bag, and again when one of them leaves.

Blocks that an edge rules out are then never made, which is what matters in a dense bag. It is sound
if a second copy of an edge changes nothing.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import product

import numpy as np

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.program import EDGE, LEAVE, OPEN, START, UNION, Program
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.spec import Spec
from cyclecut.spec.reach import reachable


def _edges_may_repeat(spec: Spec) -> bool:
    """Random factors must be drawn once, and the pruning of forests counts edges."""
    cells = (spec.edge_terms(*pair) for pair in product(reachable(spec), repeat=2))
    return not (spec.factors or spec.forest) and all(
        spec.edge_terms(term.left, term.right) == (term,) for terms in cells for term in terms
    )


def with_early_edges(program: Program, graph: Graph, budget: Budget) -> Program:
    """Or the program itself, where that is not sound. The new edges are predicted to be free."""
    if program.spec.method != "treewidth" or not _edges_may_repeat(program.spec):
        return program
    neighbours = list(map(set, graph.neighbour_lists()))
    bags: list[dict[int, int]] = []  # For each vertex, its slot.
    places, edges = [], []
    for place, (code, slot, _, v) in enumerate(program.rows(), 1):
        if code == START:
            bags.append({})
        elif code == UNION:
            right = bags.pop()
            bags[-1] |= right
        elif code == LEAVE:
            del bags[-1][v]
        elif code == OPEN:
            budget.check()
            for u in filter(neighbours[v].__contains__, bags[-1]):
                places.append(place)
                edges.append((EDGE, slot, bags[-1][u], 0))
            bags[-1][v] = slot
    if not edges:
        return program
    return replace(
        program,
        instructions=np.insert(program.instructions, places, edges, axis=0),
        works=np.insert(program.works, places, 0),
        table_bytes=np.insert(program.table_bytes, places, 0),
    )
