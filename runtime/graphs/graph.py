"""The graph that every algorithm works on: numbered vertices and NumPy arrays."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Mask = NDArray[np.bool_]
Indices = NDArray[np.int32]
#: Exact integers: int64 where their sum fits, and Python's own otherwise.
Weights = NDArray[Any]


def unit_weights(size: int) -> Weights:
    return np.ones(size, dtype=np.int64)


class Columns(NamedTuple):
    """Which columns of a wider table were read as the ends, from 1, and what they begin with."""

    numbers: tuple[int, int]
    first_edge: tuple[str, str]


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An undirected multigraph on the vertices 0 … n − 1, with the names that they came with.

    `edges` is sorted, has the lower end first, and lists no loop.
    """

    names: Sequence[Hashable]
    edges: Indices
    loops: Mask
    weights: Weights
    #: What it was read from.
    format: str = "graph"
    #: What a file says about the vertices: for each attribute, the text that each vertex has.
    attributes: Mapping[str, Mapping[int, str]] = field(default_factory=dict)
    columns: Columns | None = None
    #: Another reading of the file, if its statistics suggest one.
    warning: str | None = None
    #: What a file says about the edges, if it was asked: the text for a pair of ends, lower first.
    #: A further copy of an edge has its number, from 1, behind the pair.
    edge_attributes: Mapping[str, Mapping[tuple[int, ...], str]] = field(default_factory=dict)
    #: For a spec that takes edges. They have the unit of `weights`, and are 1 if none are given.
    edge_weights: Weights | None = None
    #: If the file has them: its terminals, and the elimination order of its tree decomposition.
    terminals: Mask | None = None
    order: Indices | None = None

    @classmethod
    def from_edges(
        cls,
        names: Sequence[Hashable],
        pairs: ArrayLike,
        *,
        multigraph: bool = False,
        weights: Weights | None = None,
    ) -> Graph:
        """Build a graph from pairs of positions in `names`. A multigraph keeps repeated edges."""
        ends = np.asarray(pairs, dtype=np.int64).reshape(-1, 2)
        low, high = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
        loops = np.zeros(len(names), dtype=np.bool_)
        loops[low[low == high]] = True
        keys = np.sort((low << 32 | high)[low != high])
        keys = keys if multigraph else keys[np.diff(keys, prepend=-1) != 0]
        edges = np.column_stack([keys >> 32, keys & 0xFFFFFFFF]).astype(np.int32)
        return cls(names, edges, loops, unit_weights(len(names)) if weights is None else weights)

    def __repr__(self) -> str:
        return f"<Graph with {self.size} vertices and {len(self.edges) + self.loops.sum()} edges>"

    @property
    def size(self) -> int:
        return len(self.names)

    @cached_property
    def adjacency(self) -> tuple[NDArray[np.int64], Indices]:
        """Where each vertex's sorted neighbours start, and all of them in a row."""
        low, high = self.edges.astype(np.int64).T
        keys = np.sort(np.concatenate([low << 32 | high, high << 32 | low]))
        starts = np.concatenate([[0], np.cumsum(np.bincount(keys >> 32, minlength=self.size))])
        return starts.astype(np.int64), (keys & 0xFFFFFFFF).astype(np.int32)

    @property
    def degrees(self) -> NDArray[np.int64]:
        return np.diff(self.adjacency[0])

    @property
    def has_double_edges(self) -> bool:
        return bool((self.edges[1:] == self.edges[:-1]).all(axis=1).any())

    def without_third_copies(self) -> Graph:
        """A third copy of an edge closes no cycle that two do not."""
        keys = self.edges.astype(np.int64) @ [1 << 32, 1]
        third = np.flatnonzero(keys[2:] == keys[:-2]) + 2
        return replace(self, edges=np.delete(self.edges, third, axis=0)) if len(third) else self

    def neighbour_lists(self) -> list[list[int]]:
        starts, neighbours = (array.tolist() for array in self.adjacency)
        return [neighbours[starts[v] : starts[v + 1]] for v in range(self.size)]

    def induced(self, vertices: Mask) -> Graph:
        """The subgraph on some vertices, numbered in the same order."""
        numbers = (np.cumsum(vertices) - 1).astype(np.int32)
        edges = numbers[self.edges[vertices[self.edges].all(axis=1)]]
        return Graph(
            range(int(vertices.sum())), edges, self.loops[vertices], self.weights[vertices]
        )

    def edges_among(self, vertices: Mask) -> Iterator[Sequence[int]]:
        """The edges and loops that some vertices induce."""
        yield from ((v, v) for v in np.flatnonzero(self.loops & vertices).tolist())
        low, high = self.edges[vertices[self.edges].all(axis=1)].T.tolist()
        yield from zip(low, high, strict=True)

    def spanning_edges(self, vertices: Mask) -> Iterator[Sequence[int]]:
        """Enough of those edges to connect what they connect."""
        return self.edges_among(vertices)
