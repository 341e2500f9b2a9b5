"""Graphs as C sees them."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base.bridge import WORD, call, pointer
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph, Indices, Mask, Weights


def weight_words(weights: Weights) -> NDArray[np.uint64]:
    words = np.zeros((len(weights), 2), dtype=np.uint64)
    if weights.dtype == object:
        words[:, 0], words[:, 1] = weights & WORD, weights >> 64 & WORD
    else:
        words[:, 0] = weights
    return words


def c_graph(graph: Graph) -> Any:
    """A `cc_graph *` that keeps its arrays alive."""
    starts, neighbours = graph.adjacency
    arrays = (
        pointer("int64_t", starts),
        pointer("int32_t", neighbours),
        pointer("uint64_t", weight_words(graph.weights)),
    )
    return ffi.gc(ffi.new("cc_graph *", (graph.size, *arrays)), lambda _, held=arrays: None)


def components(graph: Graph, budget: Budget) -> Indices:
    """Each vertex's component, numbered from 0."""
    numbers = np.empty(graph.size, dtype=np.int32)
    call(lib.cc_components, budget, c_graph(graph), pointer("int32_t", numbers))
    return numbers


def hinges(graph: Graph, budget: Budget, root: int) -> tuple[Indices, Mask]:
    """Where each vertex's biconnected component hangs towards the root, and the cut vertices."""
    above, memberships = np.empty((2, graph.size), dtype=np.int32)
    call(
        lib.cc_hinges,
        budget,
        c_graph(graph),
        root,
        pointer("int32_t", above),
        pointer("int32_t", memberships),
    )
    return above, memberships > 0


def degree_bound(graph: Graph, budget: Budget) -> int:
    """A weight that no solution is below. It takes linear time, and a limit does not stop it."""
    bound = ffi.new("double *")
    call(lib.cc_bound_by_degrees, budget, c_graph(graph), bound)
    return max(math.ceil(bound[0]), 0)
