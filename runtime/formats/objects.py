"""Other libraries' graphs. None of those libraries is imported here, and no graph is changed."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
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

#: A longer list of short, equally long rows is taken for edges without a look at its structure.
SHORT_ROWS = 2000

_flat = chain.from_iterable


class Pairs(NamedTuple):
    """A graph before its edges are sorted, which a small one never needs."""

    names: Sequence[Hashable]
    #: Two places in `names` for each edge, as a flat list or an array.
    ends: Any
    multigraph: bool = False
    #: It gives what each of those edges carries: a mapping of attributes, a number or an object.
    data: Callable[[], Iterable[object]] = tuple
    #: Of a pandas table, the index of its rows.
    rows: Any = None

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
        "pandas": "iloc",
        "polars": "to_series",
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


def is_missing(value: object) -> bool:
    if type(value) is int:
        return False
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


def _carried(row: Any) -> object:
    """What follows an edge's ends: its attributes, which may stand behind a key, or its weight."""
    extras = [*islice(row, 2, None)]
    return next((extra for extra in extras if isinstance(extra, Mapping)), next(iter(extras), None))


def _could_be_columns(rows: list[Any]) -> bool:
    """Whether two or three rows could as well be all sources, all targets and all weights."""
    if len(rows) not in (2, 3) or len({*map(len, rows)}) > 1 or len(rows[0]) < 3:
        return False
    sources, targets = ([*row] for row in rows[:2])
    if len({*map(type, sources + targets)}) > 1 or not isinstance(sources[0], Hashable):
        return False
    if len(sources) > 4:
        return True
    # Short rows may be edges with their weights, unless those are the names of vertices.
    is_triple = len(sources) == 3 and isinstance(rows[0], tuple) and not isinstance(sources[0], str)
    recur = {*sources[2:]} & {*targets} or {*targets[2:]} & {*sources}
    return bool(recur) and not is_triple and len(rows) == 2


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
    if missing := [name for name in pairs.names if is_missing(name)]:
        raise InputError(f"an edge has the missing value {missing[0]} as an end")
    if rows:
        _require_edges(rows)
    if _could_be_columns(rows):
        raise InputError(
            "these could be edges, or all sources and all targets; "
            "pass zip(sources, targets), or edges as (u, v) or (u, v, attributes)"
        )
    return pairs._replace(data=lambda: map(_carried, rows))


def _from_table(
    labels: list[Any], column: Callable[[int], list[Any]], multigraph: bool, undirected: bool
) -> Pairs:
    """A table of edges, by its columns."""
    columns = list(map(column, range(len(labels))))
    for label, values in zip(labels, columns, strict=True):
        if str(label).lower() == "type":
            _require_undirected("directed" in set(map(str.lower, map(str, values))), undirected)
    head = [list(map(str, row)) for row in islice(zip(*columns, strict=True), SHORT_ROWS)]
    try:
        ends = named_ends(list(map(str, labels)), head)
    except InputError:
        ends = None
    if ends is None and len(labels) != 2:
        raise InputError(
            f"which of the columns {labels!r:.200} are the ends? "
            "Pass frame[[first, second]], or name them source and target"
        )
    first, second = ends or (0, 1)
    pairs = _from_edges(zip(columns[first], columns[second], strict=True), multigraph)
    others = {labels[i]: columns[i] for i in range(len(labels)) if i not in (first, second)}
    rows = zip(*others.values(), strict=True)
    return pairs._replace(data=lambda: (dict(zip(others, row, strict=True)) for row in rows))


def _from_series(series: Any, multigraph: bool) -> Pairs:
    """Its values are edges, or else they are the weights of the pairs in its index."""
    values = series.tolist()
    if series.index.nlevels != 2 or any(isinstance(value, Iterable) for value in values[:1]):
        return _from_edges(values, multigraph)
    pairs = _from_edges(series.index.tolist(), multigraph)
    if len(values) >= len(pairs.names) ** 2 - len(pairs.names) and 0 in values:
        raise InputError("this could be an adjacency matrix, whose zeros are no edges; unstack it")
    return pairs._replace(data=lambda: values)


def _from_frame(frame: Any, multigraph: bool, undirected: bool, weighted: bool) -> Pairs:
    """A pandas table of edges, or an adjacency matrix with the same labels on both sides."""
    labels = frame.columns.tolist()
    if labels != frame.index.tolist() or len(labels) <= 2 - (labels != [0, 1]):
        table = _from_table(labels, lambda i: frame.iloc[:, i].tolist(), multigraph, undirected)
        return table._replace(rows=frame.index)
    try:
        values = frame.fillna(0).to_numpy(dtype=float)
    except (TypeError, ValueError):
        raise InputError("an adjacency matrix must hold numbers") from None
    is_edge = values != 0
    _require_undirected(bool((is_edge != is_edge.T).any()), undirected)
    entries = (frame.to_numpy(dtype=object) if weighted else values)[is_edge]
    return _from_entries(labels, np.argwhere(is_edge), entries, multigraph and not weighted)


def _from_entries(names: Sequence[Hashable], pairs: Any, values: Any, are_counts: bool) -> Pairs:
    """A matrix's entries are weights, or the numbers of parallel edges."""
    if not are_counts:
        return Pairs(names, pairs, data=lambda: ({"weight": value} for value in values))
    copies, keys = (
        shapes.copies(values),
        pairs.min(axis=1).astype(np.int64) << 32 | pairs.max(axis=1),
    )
    most_first = np.argsort(-copies, kind="stable")
    once = most_first[np.unique(keys[most_first], return_index=True)[1]]
    return Pairs(names, np.repeat(pairs[once], copies[once], axis=0), True)


def _from_matrix(matrix: Any, multigraph: bool, undirected: bool, weighted: bool) -> Pairs:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    sizes.require_at_most(matrix.shape[0], sizes.MAX_VERTICES, "vertices")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    # Blocks and diagonals are padded with zeros. Any other stored zero is an edge's weight.
    has_free_edges = weighted and matrix.format not in ("bsr", "dia")
    is_edge = (entries.data != 0) | (has_free_edges & (entries.row != entries.col))
    pairs, values = np.column_stack([entries.row, entries.col])[is_edge], entries.data[is_edge]
    _require_undirected(shapes.unmatched(pairs) is not None, undirected)
    return _from_entries(range(matrix.shape[0]), pairs, values, multigraph and not weighted)


def _from_array(array: Any, multigraph: bool, weighted: bool) -> Pairs:
    if weighted and array.shape[1:] == (3,) and len(array) > 3:
        return _from_edges(map(tuple, array.tolist()), multigraph)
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


def to_pairs(
    graph: Any, multigraph: bool | None, undirected: bool, weighted: bool = False
) -> Pairs:
    """By default, repeated edges count in graph objects that hold them, and not in edge lists.

    If `weighted`, the entries of a matrix are the weights of edges.
    """
    library, repeats = library_of(graph), bool(multigraph)
    if library == "pandas" and graph.ndim == 1:
        return _from_series(graph, repeats)
    if library == "pandas":
        return _from_frame(graph, repeats, undirected, weighted)
    if library == "polars":
        return _from_table(
            graph.columns, lambda i: graph.to_series(i).to_list(), repeats, undirected
        )
    if library == "scipy":
        return _from_matrix(graph, repeats, undirected, weighted)
    if library is not None:
        kinds = (kind.__name__ for kind in type(graph).__mro__)
        directed = "PyDiGraph" in kinds if library == "rustworkx" else graph.is_directed()
        _require_undirected(directed, undirected)
        repeats = not directed if multigraph is None else multigraph
        if library == "igraph":
            pairs = Pairs(range(graph.vcount()), [*_flat(graph.get_edgelist())], repeats)
            return pairs._replace(data=lambda: (edge.attributes() for edge in graph.es))
        if library == "rustworkx":
            pairs = _numbered(graph.node_indices(), _flat(graph.edge_list()), repeats)
            return pairs._replace(data=graph.edges)
        pairs = _numbered(graph, _flat(graph.edges()), repeats)
        return pairs._replace(data=lambda: (data for *_, data in graph.edges(data=True)))
    if isinstance(graph, np.ndarray):
        return _from_array(graph, repeats, weighted)
    if isinstance(graph, str | bytes | os.PathLike):
        raise InputError("a file name is not a graph; pass cyclecut.read(path)")
    if not isinstance(graph, Iterable) or (isinstance(graph, dict) and graph):
        raise InputError(f"a {type(graph).__name__} is neither a graph nor an iterable of edges")
    return _from_edges(graph, repeats)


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
