"""Other libraries' graphs. None of those libraries is imported here, and no graph is changed."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from itertools import chain, count, islice
from typing import Any, NamedTuple

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime.formats import shapes
from cyclecut.runtime.formats.columns import named_ends
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.weights import owner

#: A longer list of short, equally long rows is taken for edges without a look at its structure.
SHORT_ROWS = 2000

_flat = chain.from_iterable


class Pairs(NamedTuple):
    """A graph before its edges are sorted, which a small one never needs."""

    names: Sequence[Hashable]
    #: Two places in `names` for each edge, as a flat list or an array.
    ends: Any
    multigraph: bool = False

    def graph(self, source: object) -> Graph:
        built = Graph.from_edges(self.names, self.ends, multigraph=self.multigraph)
        return replace(built, format=format_of(source))


def format_of(graph: object) -> str:
    return library_of(graph) or ("numpy" if isinstance(graph, np.ndarray) else "edges")


def library_of(graph: Any) -> str | None:
    return _library_of(graph.__class__)


@lru_cache(64)
def _library_of(own: type) -> str | None:
    roots = {kind.__module__.partition(".")[0] for kind in own.__mro__}
    marks = {
        "networkx": "is_multigraph",
        "igraph": "vcount",
        "rustworkx": "node_indices",
        "scipy": "tocoo",
        "pandas": "columns",
    }
    return next(
        (name for name, mark in marks.items() if name in roots and hasattr(own, mark)), None
    )


def _require_undirected(directed: bool, undirected: bool) -> None:
    if directed and not undirected:
        raise InputError(
            "the graph is directed, and directed cycles are a different problem; "
            "undirected=True ignores the directions"
        )


def _numbered(nodes: Iterable[Hashable], ends: Iterable[Hashable], multigraph: bool) -> Pairs:
    numbers = dict(zip(nodes, count()))
    return Pairs(list(numbers), list(map(numbers.__getitem__, ends)), multigraph)


def _from_rows(rows: Iterable[Any], multigraph: bool) -> Pairs:
    numbers, ends = dict[Hashable, int](), []
    for index, edge in enumerate(rows):
        try:
            if isinstance(edge, str | bytes | Mapping):
                raise TypeError
            u, v = islice(edge, 2)
            ends += [numbers.setdefault(u, len(numbers)), numbers.setdefault(v, len(numbers))]
        except (TypeError, ValueError):
            raise InputError(
                f"edge {index} is {edge!r:.80}, not a pair of hashable nodes"
            ) from None
    return Pairs(list(numbers), ends, multigraph)


def _is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating | np.datetime64 | Decimal):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _other_structure(rows: list[Any]) -> str | None:
    """Says what these rows are, if not edges. Those of a matrix have two first items too."""
    table = [[str(item) for item in row if not isinstance(item, Mapping)] for row in rows]
    if not all(isinstance(row, tuple) for row in rows):
        if len(table[0]) > 2 and shapes.as_matrix(table):
            return "this is an adjacency matrix"
        edges = {frozenset(row[:2]) for row in table}
        if shapes.is_adjacency_list(table) and any(
            frozenset((u, v)) not in edges for u, *others in table for v in others
        ):
            return "this is an adjacency list"
        return shapes.other_structure(table)
    if all(isinstance(row[1], tuple | frozenset) for row in rows):
        heads = {row[0] for row in rows}
        if len(heads) == len(rows) and all(heads.issuperset(row[1]) for row in rows):
            return "these are vertices with their neighbours"
    return "this is a matrix of zeros and ones" if shapes.is_bits(table) else None


def _require_edges(rows: list[Any]) -> None:
    plain = (
        len(rows) > SHORT_ROWS and len({len(row) for row in rows}) == 1 and len(rows[0]) < len(rows)
    )
    if not plain and (what := _other_structure(rows)):
        raise InputError(f"{what}; pass pairs, a NetworkX graph or a SciPy sparse array")


def _from_edges(edges: Iterable[Any], multigraph: bool) -> Pairs:
    rows = list(edges)
    if {*map(type, rows)} == {tuple} and {*map(len, rows)} == {2}:
        ends = [*_flat(rows)]
        if {*map(type, ends)} <= {int, str}:  # These can be nothing but edges.
            return _numbered(dict.fromkeys(ends), ends, multigraph)
    rows = [
        edge if hasattr(edge, "__len__") or not isinstance(edge, Iterable) else tuple(edge)
        for edge in rows
    ]
    pairs = _from_rows(rows, multigraph)
    if missing := [name for name in pairs.names if _is_missing(name)]:
        raise InputError(f"an edge has the missing value {missing[0]} as an end")
    if rows:
        _require_edges(rows)
    return pairs


def frame_ends(frame: Any) -> list[list[Hashable]]:
    """The two columns of a pandas table that hold the ends."""
    labels = frame.columns.tolist()
    head = [list(map(str, row)) for row in frame.head(SHORT_ROWS).itertuples(index=False)]
    try:
        columns = named_ends(list(map(str, labels)), head)
    except InputError:
        columns = None
    if columns is None and len(labels) != 2:
        raise InputError(
            f"which of the columns {labels!r:.200} are the ends? Pass frame[[first, second]]"
        )
    return [frame.iloc[:, column].tolist() for column in columns or (0, 1)]


def _from_frame(frame: Any, multigraph: bool, undirected: bool) -> Pairs:
    """A pandas table of edges, or an adjacency matrix with the same labels on both sides."""
    labels = frame.columns.tolist()
    if labels == frame.index.tolist() and len(labels) > 2 - (labels != [0, 1]):
        try:
            values = frame.fillna(0).to_numpy(dtype=float)
        except (TypeError, ValueError):
            raise InputError("an adjacency matrix must hold numbers") from None
        _require_undirected(bool(((values != 0) != (values != 0).T).any()), undirected)
        pairs = np.argwhere(values)
        return _from_entries(labels, pairs, values[values != 0], multigraph)
    for kind in (place for place, label in enumerate(labels) if str(label).lower() == "type"):
        marks = set(map(str.lower, map(str, frame.iloc[:, kind])))
        _require_undirected("directed" in marks, undirected)
    return _from_edges(zip(*frame_ends(frame), strict=True), multigraph)


def _from_entries(names: Sequence[Hashable], pairs: Any, values: Any, multigraph: bool) -> Pairs:
    if not multigraph:
        return Pairs(names, pairs)
    single, doubled = (Graph.from_edges(names, some).edges for some in (pairs, pairs[values > 1]))
    return Pairs(names, np.concatenate([single, doubled, pairs[np.equal(*pairs.T)]]), True)


def _from_matrix(matrix: Any, multigraph: bool, undirected: bool) -> Pairs:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    sizes.require_at_most(matrix.shape[0], sizes.MAX_VERTICES, "vertices")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    pattern = entries.astype(bool).tocsr()
    _require_undirected((pattern != pattern.T).nnz > 0, undirected)
    pairs = np.column_stack([entries.row, entries.col])
    return _from_entries(range(matrix.shape[0]), pairs, entries.data, multigraph)


def _from_array(array: Any, multigraph: bool) -> Pairs:
    if array.size and (array.ndim != 2 or array.shape[1] != 2):
        raise InputError(
            f"an edge array must have shape (m, 2), not {array.shape}; "
            "pass an adjacency matrix as a SciPy sparse array"
        )
    if array.dtype.kind not in "iu" or hasattr(array, "mask"):
        return _from_edges(array.tolist(), multigraph)
    if 0 < len(array) <= SHORT_ROWS:
        _require_edges(array.tolist())
    names, numbers = np.unique(np.asarray(array).ravel(), return_inverse=True)
    return Pairs(names.tolist(), numbers, multigraph)


def to_subject(graph: Any, multigraph: bool | None, undirected: bool) -> Graph | Expression:
    is_own = isinstance(graph, Graph | Expression)
    return graph if is_own else to_pairs(graph, multigraph, undirected).graph(graph)


def to_pairs(graph: Any, multigraph: bool | None, undirected: bool) -> Pairs:
    """By default, repeated edges count in graph objects that hold them, and not in edge lists."""
    library = library_of(graph)
    if library == "pandas":
        return _from_frame(graph, bool(multigraph), undirected)
    if library == "scipy":
        return _from_matrix(graph, bool(multigraph), undirected)
    if library is not None:
        kinds = (kind.__name__ for kind in type(graph).__mro__)
        directed = "PyDiGraph" in kinds if library == "rustworkx" else graph.is_directed()
        _require_undirected(directed, undirected)
        repeats = not directed if multigraph is None else multigraph
        if library == "igraph":
            return Pairs(range(graph.vcount()), [*_flat(graph.get_edgelist())], repeats)
        if library == "rustworkx":
            return _numbered(graph.node_indices(), _flat(graph.edge_list()), repeats)
        return _numbered(graph, _flat(graph.edges()), repeats)
    if isinstance(graph, np.ndarray):
        return _from_array(graph, bool(multigraph))
    if isinstance(graph, str | bytes | os.PathLike):
        raise InputError("a file name is not a graph; pass cyclecut.read(path)")
    if not isinstance(graph, Iterable) or (isinstance(graph, dict) and graph):
        raise InputError(f"a {type(graph).__name__} is neither a graph nor an iterable of edges")
    return _from_edges(graph, bool(multigraph))


def number_in(written: str, vertex: Hashable) -> Decimal | int:
    try:
        return int(written) if written.isdecimal() and len(written) < 100 else Decimal(written)
    except InvalidOperation:
        raise InputError(
            f"the weight of {owner(vertex)} is {written!r:.50}, not a number"
        ) from None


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
        values = [
            number_in(written[v], name) if v in written else None for v, name in enumerate(names)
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


def mask_of(vertices: Iterable[Hashable], names: Sequence[Hashable]) -> Mask:
    numbers = {name: number for number, name in enumerate(names)}
    mask = np.zeros(len(names), dtype=np.bool_)
    if not isinstance(vertices, Iterable):
        raise InputError(f"expected some vertices, not {vertices!r:.50}")
    for vertex in vertices:
        if not isinstance(vertex, Hashable) or vertex not in numbers:
            raise InputError(f"{vertex!r} is not a vertex of the graph")
        mask[numbers[vertex]] = True
    return mask
