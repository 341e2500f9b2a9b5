"""The paper's reductions from constraint satisfaction, as graphs with linear expressions.

Vertices are numbered from 1 in the order in which the expression creates them, so that a `.gr` and
a `.cwx` file agree on their names.
"""

from __future__ import annotations

import heapq
from array import array
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from math import comb

from cyclecut.errors import InputError
from cyclecut.runtime import limits
from cyclecut.runtime.csp import Constraint, Csp
from cyclecut.runtime.expression import Expression, ExpressionBuilder
from cyclecut.runtime.formats.numbered import Numerals
from cyclecut.runtime.graph import Graph
from cyclecut.spec.gadgets import CONNECTIVITY_ROOT, ROOT, Construction

#: The output is built in Python, a few hundred bytes a vertex.
MAX_OUTPUT_VERTICES = 5_000_000
DEAD = 1


class Builder:
    """Adds vertices one at a time to an expression, and lists the same edges beside it.

    A vertex keeps a label of its own until it is retired, or gathered with its twins.
    """

    def __init__(self, construction: Construction) -> None:
        self.construction = construction
        self.expression, self.ends = ExpressionBuilder(), array("i")
        self.size, self.highest = 0, DEAD
        self.labels: dict[int, int] = {}
        self.spare: list[int] = []
        #: Vertices that every intended solution takes.
        self.forced: list[int] = []
        self.roots = {ROOT: self.vertex()}
        if construction.connected:
            hub = self.roots[CONNECTIVITY_ROOT] = self.vertex()
            self.forced.append(hub)
            self.triangle(hub)
        self.guards = [self.vertex() for _ in range(2 * construction.guards)]

    def vertex(self) -> int:
        if not self.spare:
            self.highest += 1
        label = self.labels[self.size] = heapq.heappop(self.spare) if self.spare else self.highest
        self.size += 1
        self.expression.vertex(str(self.size), label)
        if self.size > 1:
            self.expression.union()
        return self.size - 1

    def join(self, left: Sequence[int], right: Sequence[int]) -> None:
        """Add all edges between two labels' vertices."""
        self.expression.join(self.labels[left[0]], self.labels[right[0]])
        self.ends.extend(end for pair in product(left, right) for end in pair)

    def retire(self, vertices: Iterable[int]) -> None:
        for label in dict.fromkeys([self.labels.pop(v) for v in vertices]):
            self.expression.relabel(label, DEAD)
            heapq.heappush(self.spare, label)

    def gather(self, twins: Sequence[int]) -> None:
        for v in twins[1:]:
            self.expression.relabel(self.labels[v], self.labels[twins[0]])
            heapq.heappush(self.spare, self.labels[v])
            self.labels[v] = self.labels[twins[0]]

    def triangle(self, corner: int) -> None:
        others = [self.vertex(), self.vertex()]
        for u, v in combinations([corner, *others], 2):
            self.join([u], [v])
        self.retire(others)

    def deletion_edge(self, u: int, v: int) -> None:
        """A cycle through u and v alone, so that a solution takes one of them."""
        if self.construction.triangles:
            self.join([u], [v])
        for _ in range(1 if self.construction.triangles else 2):
            private = self.vertex()
            self.join([private], [u])
            self.join([private], [v])
            self.retire([private])

    def clique(self, size: int, roots: Iterable[str]) -> list[int]:
        vertices = [self.vertex() for _ in range(size)]
        for u, v in combinations(vertices, 2):
            self.deletion_edge(u, v)
        for v, root in product(vertices, roots):
            self.join([v], [self.roots[root]])
        return vertices

    def graph(self) -> Graph:
        return Graph.from_edges(Numerals(self.size), self.ends)


@dataclass
class PathGadget:
    clique: list[int]
    #: For each value, the vertices that a solution in that state takes.
    taken: list[list[int]]
    exits: list[int]


def _structure(builder: Builder) -> dict[str, int]:
    construction = builder.construction
    names = dict.fromkeys(name for edge in construction.structure for name in edge)
    own = {name: builder.vertex() for name in names if name not in builder.roots}
    for a, b in construction.structure:
        builder.join(*([(own | builder.roots)[name]] for name in (a, b)))
    for a, b in construction.structure_deletion_edges:
        builder.deletion_edge(own[a], own[b])
    return own


def attach_end(builder: Builder, boundary: Sequence[int], side: int) -> None:
    """What the first gadget's entries, or the last one's exits, are adjacent to."""
    for end in [builder.roots[root] for root in builder.construction.end_roots] + builder.guards[
        side:
    ][:1]:
        builder.join(boundary, [end])


def path_gadget(builder: Builder, previous: PathGadget | None) -> PathGadget:
    """Add the next gadget of a path sequence. Its clique is left for the caller to retire."""
    construction = builder.construction
    clique = builder.clique(len(construction.transitions), construction.clique_roots)
    taken = [[other for other in clique if other != own] for own in clique]
    boundary = []
    for states in zip(*construction.transitions, strict=True):
        structure = _structure(builder)
        for value, state in enumerate(states):
            for name in construction.takes[state]:
                builder.deletion_edge(clique[value], structure[name])
                taken[value].append(structure[name])
        boundary.append(structure.pop("v"))
        builder.retire(structure.values())
    entries, exits = boundary[: len(boundary) // 2], boundary[len(boundary) // 2 :]
    builder.gather(entries)
    builder.gather(exits)
    if previous is None:
        attach_end(builder, entries, 0)
    else:
        builder.join(previous.exits, entries)
        builder.retire(previous.exits)
    builder.retire(entries)
    return PathGadget(clique, taken, exits)


@dataclass(frozen=True)
class _Column:
    constraint: Constraint
    #: The constraint gadget's vertices, one for each allowed tuple.
    choices: list[int]
    gadgets: list[PathGadget]


@dataclass(frozen=True, eq=False)
class LowerBoundInstance:
    """A graph that has a solution of `budget` vertices exactly if the CSP is satisfiable."""

    graph: Graph
    expression: Expression
    budget: int
    connected: bool
    _columns: list[_Column] = field(repr=False)
    _forced: list[int] = field(repr=False)
    _csp: Csp = field(repr=False)

    @property
    def width(self) -> int:
        return self.expression.labels

    def solution_of(self, assignment: Sequence[int]) -> list[str]:
        """The solution of exactly `budget` vertices that a satisfying assignment gives."""
        values = (
            range(1, len(self._columns[0].gadgets[0].clique) + 1) if self._csp.variables else ()
        )
        if len(assignment) != self._csp.variables or any(
            value not in values for value in assignment
        ):
            raise InputError(f"expected {self._csp.variables} values from 1 to {len(values)}")
        taken = list(self._forced)
        for number, column in enumerate(self._columns):
            row = tuple(assignment[variable - 1] for variable in column.constraint.scope)
            if row not in column.constraint.allowed:
                raise InputError(f"the assignment breaks constraint {number + 1}")
            kept = column.choices[column.constraint.allowed.index(row)]
            taken += [v for v in column.choices if v != kept]
            for gadget, value in zip(column.gadgets, assignment, strict=True):
                taken += gadget.taken[value - 1]
        return [str(v + 1) for v in sorted(taken)]

    def assignment_of(self, solution: Iterable[Hashable]) -> list[int]:
        """A satisfying assignment, from any solution of at most `budget` vertices."""
        from cyclecut.runtime import adapters, certify

        taken = adapters.mask_of(map(str, solution), self.graph.names)
        if taken.sum() > self.budget or certify.surviving_cycle(self.graph, taken):
            raise InputError(f"this is not a feedback vertex set of at most {self.budget} vertices")
        # A deletion edge's private vertex can stand in for an end, which then counts as taken too.
        for column in self._columns:
            options = [
                [i for i, v in enumerate(g.clique, 1) if not taken[v]] for g in column.gadgets
            ]
            for assignment in product(*options):
                if all(
                    tuple(assignment[variable - 1] for variable in constraint.scope)
                    in constraint.allowed
                    for constraint in self._csp.constraints
                ):
                    return list(assignment)
        raise InputError("the solution is not connected, so it need not encode an assignment")


def _predicted_size(csp: Csp, construction: Construction, sections: int) -> int:
    values, privates = len(construction.transitions), 1 if construction.triangles else 2
    one = Builder(construction)
    fixed = one.size
    path_gadget(one, None)
    section = sum(
        csp.variables * (one.size - fixed)
        + len(c.allowed) * (1 + privates * len(c.scope) * (values - 1))
        + privates * comb(len(c.allowed), 2)
        for c in csp.constraints
    )
    return fixed + sections * section


def build_instance(csp: Csp, construction: Construction) -> LowerBoundInstance:
    """States can only fall along a path, so with this many sections one of them is constant."""
    csp = Csp(csp.variables, csp.constraints or (Constraint((), ((),)),))
    sections = (len(construction.transitions) - 1) * csp.variables + 1
    size = _predicted_size(csp, construction, sections)
    limits.require_at_most(size, MAX_OUTPUT_VERTICES, "vertices in the output")

    builder, columns = Builder(construction), list[_Column]()
    budget = len(builder.forced)
    for constraint in csp.constraints * sections:
        choices = builder.clique(len(constraint.allowed), construction.constraint_roots)
        budget += max(len(choices) - 1, 0)
        if not choices:  # Nothing is allowed, so here is a cycle that the budget does not cover.
            builder.triangle(corner := builder.vertex())
            builder.retire([corner])
        gadgets = []
        for variable in range(1, csp.variables + 1):
            gadget = path_gadget(builder, columns[-1].gadgets[variable - 1] if columns else None)
            if variable in constraint.scope:
                wanted = [row[constraint.scope.index(variable)] for row in constraint.allowed]
                for (choice, value), (own, v) in product(
                    zip(choices, wanted, strict=True), enumerate(gadget.clique, 1)
                ):
                    if own != value:
                        builder.deletion_edge(choice, v)
            builder.retire(gadget.clique)
            budget += len(gadget.taken[0])
            gadgets.append(gadget)
        builder.retire(choices)
        columns.append(_Column(constraint, choices, gadgets))
    for gadget in columns[-1].gadgets:
        attach_end(builder, gadget.exits, 1)
    return LowerBoundInstance(
        builder.graph(),
        builder.expression.build(),
        budget,
        construction.connected,
        columns,
        builder.forced,
        csp,
    )
