"""Cutting a graph into many parts in one pass."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.runtime.graphs.graph import Graph, Indices


class Partition:
    """The first vertices of a graph, by labels that count from 0."""

    def __init__(self, labels: NDArray[np.integer[Any]]) -> None:
        self.labels, self.count = labels, int(labels.max(initial=0)) + 1
        self.vertices = self.grouped(np.arange(len(labels), dtype=np.int32))
        #: Each vertex's number in its part.
        self.numbers = np.empty(len(labels), dtype=np.int32)
        for vertices in self.vertices:
            self.numbers[vertices] = np.arange(len(vertices))

    def grouped(self, vertices: Indices) -> list[NDArray[np.intp]]:
        """For each part, the places at which its vertices are listed."""
        labels = self.labels[vertices]
        ends = np.bincount(labels, minlength=self.count).cumsum()
        return np.split(labels.argsort(kind="stable"), ends[:-1])

    def subgraphs(self, graph: Graph) -> list[tuple[NDArray[np.intp], NDArray[np.intp], Graph]]:
        """Each with its vertices and its edges in the graph.

        No edge may join two parts. A last vertex without a label goes into each of them.
        """
        if self.count == 1:
            return [(np.arange(graph.size), np.arange(len(graph.edges)), graph)]
        shared, found = np.arange(len(self.labels), graph.size), []
        numbers = np.append(self.numbers, np.int32(0))
        for own, places in zip(self.vertices, self.grouped(graph.edges[:, 0]), strict=True):
            numbers[shared], vertices = len(own), np.append(own, shared)
            edges, loops = numbers[graph.edges[places]], graph.loops[vertices]
            found.append(
                (vertices, places, Graph(range(len(loops)), edges, loops, graph.weights[vertices]))
            )
        return found
