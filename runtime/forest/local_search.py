"""Light solutions, without a proof. They bound the search, and are what a limit leaves the user
with.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest.brancher import branching_rules
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.native import c_graph, components


def _connect(graph: Graph, budget: Budget, taken: Mask) -> Mask | None:
    """It is quick, and a time limit does not stop it."""
    free = budget.endless()
    if np.diff(components(graph, free)[taken]).any():
        return None
    bridge.call(lib.cc_connect, free, c_graph(graph), bridge.pointer("uint8_t", taken))
    return taken


@dataclass
class Windows:
    """The state of a search by windows; see `heuristics/windows.h`."""

    size: float
    solved: int = 0


#: How to search: by annealing that goes on or that restarts, or by windows.
Manner = Literal["on", "restart"] | Windows


def _improve(
    graph: Graph,
    budget: Budget,
    connected: bool,
    work: float,
    seed: int,
    manner: Manner,
    taken: Mask,
) -> Mask:
    forced, windows = bridge.pointer("uint8_t", graph.loops) if connected else ffi.NULL, ffi.NULL
    if isinstance(manner, Windows):
        windows = ffi.new(
            "cc_windows *", (branching_rules(connected, budget), manner.size, manner.solved)
        )
    how = ffi.new("cc_improvement *", (forced, work, seed, manner == "restart", windows))
    lib.cc_improve(budget.control(), c_graph(graph), how, bridge.pointer("uint8_t", taken))
    if isinstance(manner, Windows):
        manner.size, manner.solved = windows.size, int(windows.solved)
    return taken


def local_search(
    graph: Graph,
    connected: bool,
    budget: Budget,
    work: float = 0,
    seed: int = 0,
    start: Mask | None = None,
    manner: Manner = "on",
) -> Mask | None:
    """A minimal solution within `start`, or a lighter one. A limit only makes it less light.

    None if there is no connected solution. For one, `start` need not be connected.
    """
    if connected:
        first = local_search(graph, False, budget) if start is None else start.copy()
        whole = None if first is None else _connect(graph, budget, first)
        return None if whole is None else _improve(graph, budget, True, work, seed, manner, whole)
    rest = graph.induced(~graph.loops) if graph.loops.any() else graph
    found = np.ones(rest.size, dtype=np.bool_) if start is None else start[~graph.loops]
    taken = graph.loops.copy()
    taken[~graph.loops] = _improve(rest, budget, False, work, seed, manner, found)
    return taken


def decimation_work(graph: Graph, share: float) -> float:
    return len(graph.edges) * (400 + 7 * min(1 / share, graph.size / 3))


def decimate(
    graph: Graph, budget: Budget, unit: float, share: float, start: Mask | None = None
) -> Mask:
    """Complete `start` to a solution, by taking `share` of the vertices at a time."""
    taken = graph.loops | (False if start is None else start)
    target = bridge.pointer("uint8_t", taken)
    bridge.call(lib.cc_decimate, budget, c_graph(graph), unit, share, target)
    return taken
