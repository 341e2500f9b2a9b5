"""What the solutions of a spec cost on one graph.

The user asks for the least or the greatest *weight*, and weights may be negative. The engines only
minimise *costs*, which never are. So each vertex and edge has a constant added to all its costs.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.errors import InputError
from cyclecut.runtime.base import bridge
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Mask, Weights, unit_weights
from cyclecut.runtime.graphs.native import weight_words
from cyclecut.spec import Spec

#: For each vertex the number of its choice, and then for each edge whether it is taken, if any is.
Choices = NDArray[np.uint8]
#: For each vertex, a bit for each choice that it may make.
Bits = NDArray[np.uint8]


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

    @classmethod
    def of_taking(cls, spec: Spec, subject: Graph | Expression) -> Costs:
        """A taken vertex costs its weight, whatever the spec says."""
        choices = [replace(choice, cost=None) for choice in spec.choices]
        return cls.of(replace(spec, choices=choices, maximize=False), subject)

    @classmethod
    def of_sets(cls, weights: Weights) -> Costs:
        """To keep a vertex is the first choice, and free. To take it costs its weight."""
        vertices = np.column_stack([np.zeros_like(weights), weights])
        return cls(vertices, np.empty((0, 2), dtype=np.int64), np.array([False, True]))

    def by_size(self) -> Costs:
        """Each taken vertex costs 1, and nothing else costs anything."""
        return Costs(
            np.outer(unit_weights(len(self.vertices)), self.takes), 0 * self.edges, self.takes
        )

    def changed(self, vertices: Weights, edges: Weights) -> Costs:
        """With other costs, given in Python's integers. The cheapest choices become free."""
        vertices, edges = (own - own.min(axis=1, keepdims=True) for own in (vertices, edges))
        if (total := int(vertices.sum()) + int(edges.sum())) > sizes.MAX_TOTAL_WEIGHT:
            raise InputError("the weights have too many digits for this question; round them")
        kind = np.int64 if total < 1 << 62 else object
        return Costs(vertices.astype(kind), edges.astype(kind), self.takes)

    def is_open(self, allowed: Bits) -> Mask:
        """By vertex and choice."""
        return np.unpackbits(allowed[:, None], axis=1, count=len(self.takes), bitorder="little") > 0

    def cheapest(self, allowed: Bits) -> tuple[NDArray[np.intp], Weights]:
        """Each vertex's cheapest allowed choice, and a column of what those cost."""
        dearer = self.vertices.max(initial=0) + 1
        choices = np.where(self.is_open(allowed), self.vertices, dearer).argmin(axis=1)
        return choices, np.take_along_axis(self.vertices, choices[:, None], axis=1)

    def dearest(self, allowed: Bits) -> int:
        return int(
            max(self.vertices[self.is_open(allowed)].max(initial=0), self.edges.max(initial=0))
        )

    def ceiling(self, allowed: Bits) -> int:
        """What no solution costs more than."""
        columns = (self.vertices[:, i] * (allowed >> i & 1) for i in range(len(self.takes)))
        return int(reduce(np.maximum, columns).sum()) + int(self.edges.max(axis=1).sum())

    def bits(self, *, taken: bool) -> int:
        """Of the choices that take a vertex, or that keep it."""
        return sum(1 << i for i, takes in enumerate(self.takes.tolist()) if takes == taken)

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

    def paid(self, choices: Choices) -> Weights:
        """What each vertex costs, and then each edge."""
        made, taken = choices[: len(self.vertices)], choices[len(self.vertices) :]
        vertices = self.vertices[np.arange(len(made)), made]
        return np.concatenate([vertices, self.edges[np.arange(len(taken)), taken]])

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
