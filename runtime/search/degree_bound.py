"""The lower bound that costs no more than sorting."""

from __future__ import annotations

import numpy as np

from cyclecut.runtime.graphs.graph import Graph


def degree_bound(graph: Graph) -> int:
    """A weight that no solution is below: a vertex of degree d lowers the cycle rank by d − 1."""
    degrees = np.sort(graph.degrees[graph.degrees > 0])[::-1]
    rank = len(graph.edges) - len(degrees) + 1
    needed = (
        int(np.searchsorted(np.cumsum(degrees - 1), rank)) + 1 if rank > 0 and len(degrees) else 0
    )
    return int(np.sort(graph.weights)[:needed].sum())
