"""The unconnected optimum, as a lower bound and as the start of a connected solution."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.search.connected import connect
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.portfolio import Part
from cyclecut.runtime.solvers.run import Run


@dataclass
class Connecting:
    solve_unconnected: Callable[[Run, Graph, Bounds], None]
    part: Part

    def turn(self, bounds: Bounds) -> None:
        run, graph = self.part.run, self.part.graph
        relaxed, inner = Bounds(graph.weights), replace(run, methods={}, client=None)
        try:
            self.solve_unconnected(inner, graph, relaxed)
        finally:
            run.error = inner.error
            bounds.prove(relaxed.lower)
        assert relaxed.taken is not None
        connected = connect(graph, relaxed.taken)
        assert connected is not None
        bounds.offer(connected)
