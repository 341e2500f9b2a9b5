"""Light solutions, without a proof."""

from __future__ import annotations

import numpy as np

from cyclecut.runtime._native import lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.native import c_graph


def local_search(
    graph: Graph, budget: Budget, work: float = 0, goal: int = 0, seed: int = 0
) -> Mask:
    """A minimal solution. A limit only makes it less light."""
    rest = graph.induced(~graph.loops) if graph.loops.any() else graph
    found = np.ones(rest.size, dtype=np.bool_)
    arguments = work, seed, bridge.cost_words(goal), bridge.pointer("uint8_t", found)
    lib.cc_local_search(budget.control(), c_graph(rest), *arguments)
    taken = graph.loops.copy()
    taken[~graph.loops] = found
    return taken
