"""What the shipped specs mean. NetworkX is imported only when one of these is called."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cyclecut.spec.model import Choice, Means, Spec, Subgraph


def leaves_forest(graph: Any, taken: set[Any]) -> bool:
    import networkx

    kept = graph.subgraph(set(graph) - taken)
    return not kept or bool(networkx.is_forest(kept))


def is_connected(graph: Any, taken: set[Any]) -> bool:
    import networkx

    return not taken or bool(networkx.is_connected(graph.subgraph(taken)))


def subgraphs_hold(
    spec: Spec, graph: Any, choices: Mapping[Any, Any], edges: Sequence[Any]
) -> bool:
    """Whether a witness is as the spec's `connected` and `acyclic` ask."""
    import networkx

    def holds(name: str, own: Subgraph) -> bool:
        whole = networkx.MultiGraph()
        whole.update(edges if own.taken_edges else graph.edges(), [*graph])
        inside = {v for v in graph if choices[v] in own.choices}
        if name == "connected":
            return is_connected(whole, inside)
        return leaves_forest(whole, set(graph) - inside)

    return all(holds(*item) for item in spec.subgraphs.items())


@dataclass(frozen=True)
class Both:
    first: Means
    second: Means

    def __call__(self, graph: Any, taken: set[Any]) -> bool:
        return bool(self.first(graph, taken) and self.second(graph, taken))


@dataclass(frozen=True)
class Half:
    """What one half of a product makes of the product's witness."""

    spec: Spec
    #: Its own choice within each of the product's.
    choices: dict[str, Choice]

    def _own(self, choices: dict[Any, Any], edges: list[Any]) -> tuple[dict[Any, Any], list[Any]]:
        names = {v: self.choices[name].name for v, name in choices.items()}
        return names, edges if self.spec.takes_edges else []

    def checks(self, graph: Any, choices: dict[Any, Any], edges: list[Any]) -> object:
        if self.spec.checks:
            return self.spec.checks(graph, *self._own(choices, edges))
        assert self.spec.means
        return self.spec.means(
            graph, {v for v, name in choices.items() if self.choices[name].taken}
        )

    def weighs(self, graph: Any, choices: dict[Any, Any], edges: list[Any]) -> object:
        assert self.spec.weighs
        return self.spec.weighs(graph, *self._own(choices, edges))
