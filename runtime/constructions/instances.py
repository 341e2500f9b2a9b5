"""The paper's reductions from constraint satisfaction, as graphs with linear expressions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import comb

from cyclecut.errors import InputError
from cyclecut.runtime.constructions.csp import Constraint, Csp
from cyclecut.runtime.constructions.gadgets import Builder, PathGadget, attach_end, path_gadget
from cyclecut.runtime.formats import objects
from cyclecut.runtime.graphs import certify, sizes
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.spec.gadgets import Construction

#: The output is built in Python, a few hundred bytes a vertex.
MAX_OUTPUT_VERTICES = 5_000_000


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
        taken = objects.mask_of(map(str, solution), self.graph.names)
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
    sizes.require_at_most(size, MAX_OUTPUT_VERTICES, "vertices in the output")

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
