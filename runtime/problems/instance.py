"""An instance of any problem, its solutions, and its reduction to a smaller one."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.tables.costs import Bits, Choices, Costs

Places = NDArray[np.integer[Any]]
Edges = Sequence[tuple[Hashable, Hashable]]


class Solution(NamedTuple):
    #: The number of each vertex's choice, and then, if edges have costs, whether each is taken.
    choices: Choices
    cost: int
    #: If not, only its set of taken vertices is known, and the choices stand in for alike ones.
    is_complete: bool = True


class Claim(NamedTuple):
    """What a user says is a solution: a set, and perhaps its choices by name and its edges."""

    taken: Mask
    choices: Mapping[Hashable, Hashable] | None = None
    edges: Edges = ()
    source: str | None = None


@dataclass(frozen=True, eq=False)
class Instance:
    #: Its weights are what the first choice that takes a vertex costs, wherever costs are plain.
    subject: Graph | Expression
    costs: Costs
    allowed: Bits
    #: By vertex and choice, the number of the *start state*: the choice's own state, with what the
    #: vertex's removed edges have brought. None while they have brought nothing.
    starts: Bits | None = None

    @classmethod
    def of(cls, subject: Graph | Expression, costs: Costs, loops_force: bool) -> Instance:
        allowed = np.full(subject.size, (1 << len(costs.takes)) - 1, dtype=np.uint8)
        if loops_force and subject.loops is not None:
            allowed[subject.loops] = costs.bits(taken=True)
        return cls(subject, costs, allowed)

    @property
    def size(self) -> int:
        return self.subject.size

    @cached_property
    def graph(self) -> Graph:
        """With the edges listed."""
        return graph_of(self.subject)

    def must_be(self, *, taken: bool) -> Mask:
        """The vertices that no allowed choice has the other way."""
        mask: Mask = self.allowed & self.costs.bits(taken=not taken) == 0
        return mask

    def fixing(self, vertices: Mask, *, taken: bool) -> Instance:
        allowed = self.allowed.copy()
        allowed[vertices] &= self.costs.bits(taken=taken)
        return replace(self, allowed=allowed)

    def with_costs(self, costs: Costs) -> Instance:
        weights = costs.vertices[:, costs.takes.argmax()]
        return replace(self, subject=replace(self.subject, weights=weights), costs=costs)

    def solution(self, choices: Choices | Mask) -> Solution:
        own = choices.astype(np.uint8)
        return Solution(own, int(self.costs.paid(own).sum()))

    def places(self, vertices: Places, edges: Places) -> Places:
        """Where a solution has the choices of these vertices and edges."""
        return np.concatenate([vertices, self.size + edges]) if len(self.costs.edges) else vertices

    def part(self, vertices: Places, edges: Places, graph: Graph) -> Instance:
        """On a subgraph, which has these vertices and edges."""
        own = self.costs.edges[edges] if len(self.costs.edges) else self.costs.edges
        costs = replace(self.costs, vertices=self.costs.vertices[vertices], edges=own)
        starts = None if self.starts is None else self.starts[vertices]
        return Instance(graph, costs, self.allowed[vertices], starts)


@dataclass(frozen=True, eq=False)
class Reduction:
    """The cheapest solutions of `core` lift to cheapest solutions of an instance."""

    core: Instance
    #: Where the instance's solutions have the choices of the core's vertices, and then its edges.
    places: Places
    lift: Callable[[Choices], Choices]
    #: What any solution gains in cost when it is lifted.
    base: int = 0
    #: Whether the last vertex is always taken, costs nothing, and belongs to every component.
    has_shared_vertex: bool = False

    @classmethod
    def none(cls, instance: Instance) -> Reduction:
        return cls(instance, np.arange(instance.size + len(instance.costs.edges)), np.copy)

    def lifted(self, solution: Solution) -> Solution:
        return solution._replace(
            choices=self.lift(solution.choices), cost=self.base + solution.cost
        )


def restricted(solution: Solution, places: Places, part: Instance) -> Solution:
    return part.solution(solution.choices[places])._replace(is_complete=solution.is_complete)
