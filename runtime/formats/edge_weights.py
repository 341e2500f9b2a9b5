"""The weights of edges: from what they carry, or from a mapping, a function or a sequence."""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set, Sized
from numbers import Number
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from cyclecut.errors import InputError
from cyclecut.runtime.formats.numbers import Notation
from cyclecut.runtime.formats.objects import Pairs, is_missing, library_of
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.graphs.weights import Ends, exact, owner

#: Formats in which every edge has a weight, so that the user need not name it.
WEIGHTED_FORMATS = ("stp", "gset")


class Disagreement(InputError):
    """A listed edge has another weight than its earlier copy."""

    place = 0


def edge_names(graph: Graph) -> list[Ends]:
    return [Ends((graph.names[u], graph.names[v])) for u, v in graph.edges.tolist()]


def aligned(graph: Graph, pairs: ArrayLike, values: Sequence[object]) -> list[object]:
    """The value of each edge of the graph, or None, from the values of some listed edges.

    Parallel edges get one each. Where an edge is listed more often than the graph has it, because
    repeats are merged or both directions stand there, the values must agree.
    """
    u, v = np.asarray(pairs, dtype=np.int64).reshape(-1, 2).T
    keys, known = np.minimum(u, v) << 32 | np.maximum(u, v), graph.edges @ np.array([1 << 32, 1])
    order = np.lexsort((u > v, keys))
    order = order[(u != v)[order]]
    keys = keys[order]
    first, end = (np.searchsorted(known, keys, side) for side in ("left", "right"))

    def ends(place: int) -> Ends:
        return Ends(graph.names[own] for own in sorted((int(u[place]), int(v[place]))))

    for place in order[first == end][:1].tolist():
        raise InputError(f"there is a weight for {owner(ends(place))}, which is not in the graph")
    targets = first + (np.arange(len(keys)) - np.searchsorted(keys, keys)) % (end - first)
    found: list[object] = [None] * len(known)
    by_place = order.argsort()
    for place, target in zip(order[by_place].tolist(), targets[by_place].tolist(), strict=True):
        value, earlier = values[place], found[target]
        if earlier is None:
            found[target] = value
        elif value is not None and exact(earlier, ends(place)) != exact(value, ends(place)):
            error = Disagreement(
                f"{owner(ends(place))} has two weights, {earlier} and {value}; "
                "only parallel edges of a multigraph may differ"
            )
            error.place = place
            raise error
    return found


def as_attribute(graph: Graph, values: Sequence[object]) -> dict[tuple[int, ...], str]:
    """In the form of `Graph.edge_attributes`."""
    known = graph.edges @ np.array([1 << 32, 1])
    copies = (np.arange(len(known)) - np.searchsorted(known, known)).tolist()
    return {
        (u, v, copy) if copy else (u, v): str(value)
        for (u, v), copy, value in zip(graph.edges.tolist(), copies, values, strict=True)
        if value is not None
    }


def _listed(graph: Graph) -> Pairs:
    """A file's edges, with the one attribute that was read."""

    def data() -> Iterable[object]:
        for name, written in graph.edge_attributes.items():
            notation = Notation(written.values(), ".")
            numbers = {text: notation.weight(text, name) for text in set(written.values())}
            values = [numbers[text] for text in written.values()]
            return ({name: own} for own in aligned(graph, [key[:2] for key in written], values))
        return [{}] * len(graph.edges)

    return Pairs(graph.names, graph.edges, data=data)


def takes_data(weight: object) -> bool:
    """Whether this way to give weights looks at what the edges carry."""
    if not callable(weight):
        return isinstance(weight, str)
    try:
        inspect.signature(weight).bind(0, 0)
    except (TypeError, ValueError) as error:
        return isinstance(error, TypeError)
    return False


def _attribute(data: object, name: str) -> object:
    """A bare number is named `weight`."""
    if isinstance(data, dict | Mapping):
        return data.get(name)
    return (
        data if name == "weight" and isinstance(data, Number | str) else getattr(data, name, None)
    )


def _from_mapping(weights: Any, graph: Graph) -> list[object]:
    """A pair stands for all copies of an edge. With a key behind it, as NetworkX has, for one."""
    numbers, pairs, values = {name: v for v, name in enumerate(graph.names)}, [], []
    copies = Counter(map(frozenset, edge_names(graph)))
    for key, value in weights.items():
        if not isinstance(key, tuple | frozenset) or len(key) not in (2, 3):
            raise InputError(f"there is an edge weight for {key!r:.80}, which is no pair of nodes")
        u, v, *own = key
        if u != v and not copies[frozenset((u, v))]:
            raise InputError(
                f"there is a weight for {owner(Ends((u, v)))}, which is not in the graph"
            )
        times = 0 if u == v else 1 if own else copies[frozenset((u, v))]
        pairs += [(numbers[u], numbers[v]) for _ in range(times)]
        values += [None if is_missing(value) else value] * times
    return aligned(graph, pairs, values)


def _is_mapping(weight: Any) -> bool:
    """A pandas Series is one if pairs index it, and otherwise a column of the table of edges."""
    if library_of(weight) == "pandas":
        return not len(weight) or isinstance(weight.index[0], tuple | frozenset)
    return hasattr(weight, "items")


def edge_weight_values(weight: Any, graph: Graph, listed: Pairs | None = None) -> list[object]:
    """The weight of each edge, or None. `listed` has the edges as the caller gave them."""
    if _is_mapping(weight):
        return _from_mapping(weight, graph)
    if callable(weight) and not takes_data(weight):
        return [weight(*edge) for edge in edge_names(graph)]
    listed = listed or _listed(graph)
    pairs = np.asarray(listed.ends, dtype=np.int64).reshape(-1, 2)
    carried = [*listed.data()] or [None] * len(pairs)
    if isinstance(weight, str):
        values = [_attribute(data, weight) for data in carried]
    elif callable(weight):
        names: Sequence[Hashable] = graph.names
        rows = zip(pairs.tolist(), carried, strict=True)
        values = [weight(names[u], names[v], {} if data is None else data) for (u, v), data in rows]
    elif (
        not isinstance(weight, Sized) or not isinstance(weight, Iterable) or isinstance(weight, Set)
    ):
        raise InputError(
            f"edge_weight must be a name, a mapping, a function or a sequence, not {weight!r:.50}"
        )
    elif len(values := list(weight)) != len(pairs) or listed.ends is graph.edges:
        raise InputError("a sequence of edge weights needs a list of as many edges")
    elif library_of(weight) == "pandas" and not cast("Any", weight).index.equals(listed.rows):
        raise InputError("a Series of edge weights needs pairs as its index, or the table's own")
    found = aligned(graph, pairs, [None if is_missing(value) else value for value in values])
    if isinstance(weight, str) and found and all(value is None for value in found):
        hint = f"; pass edge_weights={weight!r} to read" * (listed.ends is graph.edges)
        raise InputError(f"no edge has the attribute {weight!r}{hint}")
    return found
