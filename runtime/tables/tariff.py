"""What a spec's solutions cost on a graph.

The engines only minimise, and need costs that are not negative. So to maximize is to minimise the
*price*: what a solution falls short of the ceiling, which no solution exceeds.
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
class Tariff:
    spec: Spec
    weights: Weights
    #: Empty unless the spec takes edges.
    edge_weights: Weights

    @classmethod
    def of(cls, spec: Spec, subject: Graph | Expression) -> Tariff:
        edges = unit_weights(0)
        if spec.takes_edges and isinstance(subject, Graph):
            given = subject.edge_weights
            edges = unit_weights(len(subject.edges)) if given is None else given
        return cls(spec, subject.weights, edges)

    @property
    def prices(self) -> list[int]:
        """Of the choices, in weights of the vertex."""
        costs = self.spec.costs
        return [max(costs) - cost if self.spec.maximize else cost for cost in costs]

    @property
    def ceiling(self) -> int:
        return max(self.spec.costs) * int(self.weights.sum()) + int(self.edge_weights.sum())

    @property
    def dearest(self) -> int:
        """The most that one vertex or edge can add to the price."""
        vertex = max(self.prices) * int(self.weights.max(initial=0))
        return max(vertex, int(self.edge_weights.max(initial=0)))

    def taken(self, choices: Choices) -> Mask:
        takes: Mask = np.array([choice.taken for choice in self.spec.choices])
        return takes[choices[: len(self.weights)]]

    def taken_edges(self, choices: Choices) -> Mask:
        return choices[len(self.weights) :].astype(np.bool_)

    def sort_edges(self, choices: Choices, program: Program) -> None:
        """Move each row's edges from the order of the instructions into that of the graph."""
        if len(self.edge_weights):
            size = len(self.weights)
            choices[..., size + program.edge_numbers()] = choices[..., size:].copy()

    def price(self, choices: Choices) -> int:
        made, pays = choices[: len(self.weights)], self.taken_edges(choices) != self.spec.maximize
        vertices = (
            price * int(self.weights[made == i].sum()) for i, price in enumerate(self.prices)
        )
        return sum(vertices) + int(self.edge_weights[pays].sum())

    def cost(self, price: int) -> int:
        return self.ceiling - price if self.spec.maximize else price

    def for_c(self, program: Program) -> dict[str, Any]:
        """A `cc_tariff`. Whoever holds this keeps its arrays alive."""
        fields = {
            "choices": bridge.pointer("uint64_t", np.array(self.prices, dtype=np.uint64)),
            "spared_edges_pay": self.spec.maximize,
            "vertex_count": len(self.weights),
        }
        if len(self.edge_weights):
            words = weight_words(self.edge_weights[program.edge_numbers()])
            fields["edge_weights"] = bridge.pointer("uint64_t", words)
        return fields
