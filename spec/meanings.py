"""What the shipped specs mean. NetworkX is imported only when one of these is called."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from cyclecut.spec.model import Means


def leaves_forest(graph: Any, taken: set[Any]) -> bool:
    import networkx

    kept = graph.subgraph(set(graph) - taken)
    return not kept or bool(networkx.is_forest(kept))


def is_connected(graph: Any, taken: set[Any]) -> bool:
    import networkx

    return not taken or bool(networkx.is_connected(graph.subgraph(taken)))


@dataclass(frozen=True)
class Both:
    first: Means
    second: Means

    def __call__(self, graph: Any, taken: set[Any]) -> bool:
        return bool(self.first(graph, taken) and self.second(graph, taken))
