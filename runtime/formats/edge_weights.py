"""The weights of edges, from a graph object, a mapping or a function."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from cyclecut.errors import InputError
from cyclecut.runtime.formats.objects import frame_ends, library_of, number_in
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.graphs.weights import Ends, exact, owner

Weighed = Iterable[tuple[Hashable, Hashable, object]]


def edge_names(graph: Graph) -> list[Ends]:
    return [Ends((graph.names[u], graph.names[v])) for u, v in graph.edges.tolist()]


def _attribute(given: Any, name: str, graph: Graph) -> Weighed:
    def of(data: object) -> object:
        return data.get(name) if isinstance(data, Mapping) else None

    library = library_of(given)
    if library == "networkx":
        return ((u, v, of(data)) for u, v, data in given.edges(data=True))
    if library == "igraph":
        return ((edge.source, edge.target, of(edge.attributes())) for edge in given.es)
    if library == "rustworkx":
        return ((u, v, of(data)) for u, v, data in given.weighted_edge_list())
    if library == "scipy" and name == "weight":
        entries = given.tocsr().tocoo()
        return (row for row in zip(entries.row, entries.col, entries.data, strict=True) if row[2])
    if library == "pandas" and name in given.columns:
        return zip(*frame_ends(given), given[name].tolist(), strict=True)
    if isinstance(given, Graph):
        if name not in given.edge_attributes:
            raise InputError(
                f"the edges' {name!r} was not read; pass edge_weights={name!r} to read"
            )
        written = (
            (Ends(graph.names[v] for v in pair), text)
            for pair, text in given.edge_attributes[name].items()
        )
        return ((*ends, number_in(text, ends)) for ends, text in written)
    rows = given if isinstance(given, Sequence) else ()
    return (
        (row[0], row[1], of(row[2])) for row in rows if isinstance(row, Sequence) and len(row) > 2
    )


def edge_weight_values(given: Any, weight: Any, graph: Graph) -> list[object]:
    """A value for each edge of `graph`, which was made from `given`. The default is 1."""
    edges = edge_names(graph)
    if isinstance(weight, str):
        rows = [row for row in _attribute(given, weight, graph) if row[2] is not None]
        if edges and not rows:
            raise InputError(f"no edge has the attribute {weight!r}")
    elif hasattr(weight, "items"):
        for key in (
            key for key in weight if not isinstance(key, tuple | frozenset) or len(key) != 2
        ):
            raise InputError(f"there is an edge weight for {key!r:.80}, which is no pair of nodes")
        rows = [(*pair, value) for pair, value in weight.items()]
    elif callable(weight):
        return [weight(*edge) for edge in edges]
    else:
        raise InputError(f"edge_weight must be a name, a mapping or a function, not {weight!r:.50}")
    known, values = set(map(frozenset, edges)), dict[frozenset[Hashable], object]()
    for u, v, value in (row for row in rows if row[0] != row[1]):
        ends = Ends((u, v))
        if frozenset(ends) not in known:
            raise InputError(f"there is a weight for {owner(ends)}, which is not in the graph")
        if exact(first := values.setdefault(frozenset(ends), value), ends) != exact(value, ends):
            raise InputError(f"{owner(ends)} has two weights, {first} and {value}")
    return [values.get(frozenset(edge), 1) for edge in edges]
