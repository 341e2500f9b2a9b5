"""What the solutions of a spec cost on one graph.

The user asks for the least or the greatest *weight*, and weights may be negative. The engines only
minimise *costs*, which never are. So each vertex and edge has a constant added to all its costs.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.runtime.base import bridge
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Mask, Weights, unit_weights
from cyclecut.runtime.graphs.native import weight_words
from cyclecut.spec import Spec

#: For each vertex the number of its choice, and then for each edge whether it is taken, if any is.
Choices = NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Costs:
    #: By vertex and choice.
    vertices: Weights
    #: By edge, to spare it and to take it. There are no rows unless the spec takes edges.
    edges: Weights
    #: By choice, whether it takes the vertex.
    takes: Mask
    #: A solution weighs `offset + sign * cost`.
    offset: int = 0
    sign: int = 1

    @classmethod
    def of(cls, spec: Spec, subject: Graph | Expression) -> Costs:
        vertices, edges, sign = subject.weights, unit_weights(0), -1 if spec.maximize else 1
        if spec.takes_edges and isinstance(subject, Graph):
            given = subject.edge_weights
            edges = unit_weights(len(subject.edges)) if given is None else given
        total = max(*spec.costs, 1) * int(abs(vertices).sum()) + int(abs(edges).sum())
        kind = np.int64 if max(total, *spec.costs) < 1 << 62 else object
        tables, offset = [], 0
        for weights, factors in ((vertices, spec.costs), (edges, (0, 1))):
            table = np.outer(weights.astype(kind), sign * np.array(factors, dtype=kind))
            lowest = table.min(axis=1, initial=0, keepdims=True)
            tables.append(table - lowest)
            offset += sign * int(lowest.sum())
        takes = np.array([choice.taken for choice in spec.choices])
        return cls(tables[0], tables[1], takes, offset, sign)

    @property
    def ceiling(self) -> int:
        """What no solution costs more than."""
        return int(self.vertices.max(axis=1).sum()) + int(self.edges.max(axis=1).sum())

    @property
    def spread(self) -> float:
        """About how many different costs the partial solutions have."""
        rises = np.concatenate([np.ptp(own, axis=1) for own in (self.vertices, self.edges)])
        deviation = float(np.linalg.norm(rises.astype(float)))
        return min(deviation, 2.0 ** min(int(np.count_nonzero(rises)), 99))

    def weight(self, cost: int) -> int:
        return self.offset + self.sign * cost

    def taken(self, choices: Choices) -> Mask:
        return self.takes[choices[: len(self.vertices)]]

    def taken_edges(self, choices: Choices) -> Mask:
        return choices[len(self.vertices) :].astype(np.bool_)

    def total(self, choices: Choices) -> int:
        made, taken = np.split(choices[:, None], [len(self.vertices)])
        vertices = np.take_along_axis(self.vertices, made, axis=1)
        return int(vertices.sum()) + int(np.take_along_axis(self.edges, taken, axis=1).sum())

    def sort_edges(self, choices: Choices, program: Program) -> None:
        """Move each row's edges from the order of the instructions into that of the graph."""
        if len(self.edges):
            size = len(self.vertices)
            choices[..., size + program.edge_numbers()] = choices[..., size:].copy()

    def for_c(self, program: Program) -> dict[str, Any]:
        """A `cc_costs`. Whoever holds this keeps its arrays alive."""
        fields = {
            "choices": bridge.pointer("uint64_t", weight_words(self.vertices.ravel())),
            "vertex_count": len(self.vertices),
            "choice_count": len(self.takes),
        }
        if len(self.edges):
            words = weight_words(self.edges[program.edge_numbers()].ravel())
            fields["edges"] = bridge.pointer("uint64_t", words)
        return fields
