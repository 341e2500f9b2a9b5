"""The weights of vertices, from an attribute, a mapping, a function or a sequence."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime.formats.numbers import Notation
from cyclecut.runtime.formats.objects import library_of
from cyclecut.runtime.graphs.graph import Graph


def _attribute(graph: Any, attribute: str, names: Sequence[Hashable]) -> list[object]:
    library = library_of(graph)
    if library == "networkx":
        values = [graph.nodes[node].get(attribute) for node in names]
    elif library == "igraph":
        values = graph.vs[attribute] if attribute in graph.vs.attributes() else [None] * len(names)
    elif library == "rustworkx":
        values = [graph[v].get(attribute) if isinstance(graph[v], Mapping) else None for v in names]
    elif isinstance(graph, Graph) and graph.attributes:
        written = graph.attributes.get(attribute, {})
        notation = Notation(written.values())
        values = [
            notation.weight(written[v], name) if v in written else None
            for v, name in enumerate(names)
        ]
    else:
        raise InputError(f"this graph has no attributes; give weight={attribute!r} as a mapping")
    if names and all(value is None for value in values):
        raise InputError(f"no vertex has the attribute {attribute!r}")
    return [1 if value is None else value for value in values]


def weight_values(graph: Any, weight: Any, names: Sequence[Hashable]) -> list[object]:
    """A value for each vertex, from an attribute's name, a mapping, a function or a sequence."""
    if isinstance(weight, str):
        return _attribute(graph, weight, names)
    if hasattr(weight, "items"):
        given, known = dict(weight.items()), set(names)
        for node in given:
            if node not in known:
                raise InputError(f"there is a weight for {node!r}, which is not a vertex")
        return [given.get(node, 1) for node in names]
    if callable(weight):
        function: Callable[[Hashable], object] = weight
        return [function(node) for node in names]
    if not isinstance(weight, Sequence | np.ndarray):
        raise InputError(
            f"weight must be a name, a mapping, a function or a sequence, not {weight!r}"
        )
    numbers = [int(node) for node in names if isinstance(node, int | np.integer)]
    places = [number for number in numbers if 0 <= number < len(weight)]
    # An edge list does not show its isolated vertices, and rustworkx leaves gaps.
    may_be_longer = library_of(graph) in (None, "rustworkx")
    if len(places) == len(names) and (may_be_longer or len(weight) == len(names)):
        return [weight[place] for place in places]
    raise InputError("a sequence of weights needs one entry for each of the vertices 0 … n − 1")
