"""Other libraries' graphs. None of those libraries is imported here, and no graph is changed."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Mask


def _library(graph: object) -> str | None:
    roots = {kind.__module__.partition(".")[0] for kind in type(graph).__mro__}
    marks = {
        "networkx": "is_multigraph",
        "igraph": "vcount",
        "rustworkx": "node_indices",
        "scipy": "tocoo",
    }
    return next(
        (name for name, mark in marks.items() if name in roots and hasattr(graph, mark)), None
    )


def _require_undirected(directed: bool, undirected: bool) -> None:
    if directed and not undirected:
        raise InputError(
            "the graph is directed, and directed cycles are a different problem; "
            "undirected=True ignores the directions"
        )


def _from_pairs(nodes: Iterable[Hashable], edges: Iterable[Any], multigraph: bool) -> Graph:
    numbers = {node: number for number, node in enumerate(nodes)}
    ends = []
    for index, edge in enumerate(edges):
        try:
            if isinstance(edge, str | bytes):
                raise TypeError
            u, v = islice(edge, 2)
            ends += [numbers.setdefault(u, len(numbers)), numbers.setdefault(v, len(numbers))]
        except (TypeError, ValueError):
            raise InputError(f"edge {index} is {edge!r}, not a pair of hashable nodes") from None
    return Graph.from_edges(list(numbers), ends, multigraph=multigraph)


def _from_matrix(matrix: Any, multigraph: bool, undirected: bool) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    sizes.require_at_most(matrix.shape[0], sizes.MAX_VERTICES, "vertices")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    pattern = entries.astype(bool).tocsr()
    _require_undirected((pattern != pattern.T).nnz > 0, undirected)
    pairs = np.column_stack([entries.row, entries.col])
    graph = Graph.from_edges(range(matrix.shape[0]), pairs)
    if not multigraph:
        return graph
    doubled = Graph.from_edges(graph.names, pairs[entries.data > 1]).edges
    loops = pairs[entries.row == entries.col]
    return Graph.from_edges(
        graph.names, np.concatenate([graph.edges, doubled, loops]), multigraph=True
    )


def _from_array(array: Any, multigraph: bool) -> Graph:
    if array.size and (array.ndim != 2 or array.shape[1] != 2):
        raise InputError(
            f"an edge array must have shape (m, 2), not {array.shape}; "
            "pass an adjacency matrix as a SciPy sparse array"
        )
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise InputError("the edge array holds NaN")
    if array.dtype.kind not in "iu":
        return _from_pairs([], array.tolist(), multigraph)
    names, numbers = np.unique(np.asarray(array).ravel(), return_inverse=True)
    return Graph.from_edges(names.tolist(), numbers, multigraph=multigraph)


def to_subject(graph: Any, multigraph: bool | None, undirected: bool) -> Graph | Expression:
    """By default, repeated edges count in graph objects that hold them, and not in edge lists."""
    if isinstance(graph, Graph | Expression):
        return graph
    library = _library(graph)
    if library == "scipy":
        return _from_matrix(graph, bool(multigraph), undirected)
    if library is not None:
        directed = "DiGraph" in type(graph).__name__ or "DAG" in type(graph).__name__
        directed = directed if library == "rustworkx" else graph.is_directed()
        _require_undirected(directed, undirected)
        repeats = not directed if multigraph is None else multigraph
        if library == "igraph":
            return Graph.from_edges(range(graph.vcount()), graph.get_edgelist(), multigraph=repeats)
        if library == "rustworkx":
            return _from_pairs(graph.node_indices(), graph.edge_list(), repeats)
        return _from_pairs(graph.nodes, graph.edges(), repeats)
    if isinstance(graph, np.ndarray):
        return _from_array(graph, bool(multigraph))
    if isinstance(graph, str | bytes | os.PathLike):
        raise InputError("a file name is not a graph; pass cyclecut.read(path)")
    if not isinstance(graph, Iterable) or (isinstance(graph, dict) and graph):
        raise InputError(f"a {type(graph).__name__} is neither a graph nor an iterable of edges")
    return _from_pairs([], graph, bool(multigraph))


def _attribute(graph: Any, attribute: str, names: Sequence[Hashable]) -> list[object]:
    library = _library(graph)
    if library == "networkx":
        values = [graph.nodes[node].get(attribute) for node in names]
    elif library == "igraph":
        values = graph.vs[attribute] if attribute in graph.vs.attributes() else [None] * len(names)
    elif library == "rustworkx":
        values = [graph[v].get(attribute) if isinstance(graph[v], Mapping) else None for v in names]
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
    places = [node for node in names if isinstance(node, int) and 0 <= node < len(weight)]
    # An edge list does not show its isolated vertices, and rustworkx leaves gaps.
    may_be_longer = _library(graph) in (None, "rustworkx")
    if len(places) == len(names) and (may_be_longer or len(weight) == len(names)):
        return [weight[place] for place in places]
    raise InputError("a sequence of weights needs one entry for each of the vertices 0 … n − 1")


def mask_of(vertices: Iterable[Hashable], names: Sequence[Hashable]) -> Mask:
    numbers = {name: number for number, name in enumerate(names)}
    mask = np.zeros(len(names), dtype=np.bool_)
    for vertex in vertices:
        if vertex not in numbers:
            raise InputError(f"{vertex!r} is not a vertex of the graph")
        mask[numbers[vertex]] = True
    return mask
