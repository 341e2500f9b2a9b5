"""The integer programme of an instance, derived from its spec's tables.

There is a variable for each allowed choice of a vertex but its cheapest, which is made if no other
is. An edge gets variables only if it has a cost, or if the choices leave its outcome open. A
vertex's demand is an inequality where one is proved, and otherwise a flow through its states.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cyclecut.codegen.derive.inequalities import Inequality, inequality
from cyclecut.runtime.problems.instance import Instance
from cyclecut.runtime.specs.integer.matrix import Matrix, Numbers
from cyclecut.runtime.specs.local import LocalSpec
from cyclecut.runtime.tables.costs import Choices


class Programme:
    """A solution costs `base` plus `unit` times its objective."""

    def __init__(self, spec: LocalSpec, instance: Instance) -> None:
        local, costs = spec.local, instance.costs
        self.local, self.matrix, self.starts = local, Matrix(), spec.starts(instance)
        self.edges = instance.graph.edges.astype(np.int64)
        self.degrees = np.bincount(self.edges.ravel(), minlength=instance.size)
        self.is_open = costs.is_open(instance.allowed)
        #: By choice, the identity of its class.
        self.classes = np.array(local.units)[local.firsts]

        self.defaults, least = costs.cheapest(instance.allowed)
        has_column = self.is_open & (np.arange(len(costs.takes)) != self.defaults[:, None])
        extra = (costs.vertices - least)[has_column]
        self.base = int(least.sum())
        self.unit = math.gcd(*{*extra.tolist(), *costs.edges.ravel().tolist()}) or 1
        self.edge_costs = (costs.edges // self.unit).astype(float)
        self.choices = np.full(has_column.shape, -1)
        self.choices[has_column] = self.matrix.columns((extra // self.unit).astype(float))
        rows = self.matrix.rows(instance.size, high=0)
        self.matrix.add(rows[:, None], self.choices, has_column)
        self.matrix.add(rows, -1, -1 * self.is_open.any(axis=1) + ~self.is_open.any(axis=1))

        demands = {int(s): inequality(local, s) for s in np.unique(self.starts[self.is_open])}
        flowing = {local.units[start] for start, found in demands.items() if found is None}
        #: The classes of an edge's ends and the number of an outcome, if each has its variables.
        self.cases = [
            (*ends, number) for ends, cell in local.between.items() for number in range(len(cell))
        ] * (bool(flowing) or local.most_outcomes > 1)
        #: By whether an edge is taken: the edges that then cost something, and their variables.
        self.paying: dict[bool, tuple[Numbers, Numbers]] = {}
        self.outcomes = self._write_outcomes() if self.cases else self._write_pairs()
        self._write_demands(
            {s: x for s, x in demands.items() if x and local.units[s] not in flowing}
        )
        for unit in sorted(flowing):
            self._write_flow(unit)

    def _add_choices(self, rows: Numbers, vertices: Numbers, factors: ArrayLike) -> None:
        """To each row, a vertex's indicator of each choice times that choice's factor."""
        columns = self.choices[vertices]
        own = np.broadcast_to(np.asarray(factors, dtype=float), columns.shape)
        usual = np.take_along_axis(own, self.defaults[vertices, None], axis=1)
        self.matrix.add(rows, -1, usual[:, 0])
        self.matrix.add(rows[:, None], columns, (own - usual) * (columns >= 0))

    # ---- Edges ----

    def _write_pairs(self) -> Numbers:
        """The choices settle each edge. Some pairs of them are forbidden, and some pay for it."""
        between = self.local.between

        def pairs(edges: Numbers, holds: Callable[[Any], bool], columns: Numbers | None) -> None:
            for unit in sorted({*self.classes.tolist()}):
                if any(others := [holds(between[unit, other]) for other in self.classes]):
                    rows = self.matrix.rows(len(edges), high=1)
                    self._add_choices(rows, edges[:, 0], self.classes == unit)
                    self._add_choices(rows, edges[:, 1], others)
                    if columns is not None:
                        self.matrix.add(rows, columns, -1)

        pairs(self.edges, lambda cell: not cell, None)
        for side, costs in zip((False, True), self.edge_costs.T, strict=True):
            if len(paying := np.flatnonzero(costs)):
                self.paying[side] = paying, (columns := self.matrix.columns(costs[paying]))
                pairs(self.edges[paying], lambda cell: any(x.taken == side for x in cell), columns)  # noqa: B023
        return np.empty((0, 0), np.int64)

    def _write_outcomes(self) -> Numbers:
        """Each edge is in one case, which agrees with the choices of both ends."""
        takes = [int(self.local.between[x, y][number].taken) for x, y, number in self.cases]
        free = np.zeros((len(self.edges), len(takes)))
        columns = self.matrix.columns(self.edge_costs[:, takes] if len(self.edge_costs) else free)
        for end, unit in product(range(2), sorted({*self.local.units})):
            rows = self.matrix.rows(len(self.edges), 0, 0)
            self.matrix.add(rows[:, None], columns, [-(case[end] == unit) for case in self.cases])
            self._add_choices(rows, self.edges[:, end], self.classes == unit)
        return columns

    def _brought(self, end: int) -> list[int]:
        """By case."""
        return [self.local.between[x, y][number][end] for x, y, number in self.cases]

    # ---- Vertices ----

    def _factors(self, start: int, found: Inequality) -> tuple[int, ...]:
        """Of each case at each end, or without cases, of each choice of a neighbour."""
        if self.cases:
            return tuple(found.weights.get(x, 0) for end in range(2) for x in self._brought(end))
        cells = (self.local.between[self.local.units[start], other] for other in self.classes)
        return tuple(found.weights.get(cell[0].own, 0) if cell else 0 for cell in cells)

    def _write_demands(self, demands: dict[int, Inequality]) -> None:
        """The choices of a vertex that count alike share their rows, which makes those tighter."""
        factors = {start: self._factors(start, found) for start, found in demands.items()}
        for own in sorted({*factors.values()}):
            lows, highs = np.zeros(self.starts.shape), np.outer(self.degrees, self._heaviest(own))
            is_bounded = np.zeros_like(self.is_open)
            for start in (start for start in demands if factors[start] == own):
                cells = (self.starts == start) & self.is_open
                lows[cells] = demands[start].low
                is_bounded |= cells & (highs > demands[start].high)
                highs[cells] = np.minimum(highs[cells], demands[start].high)
            self._write_sums(own, (lows > 0).any(axis=1), lows, low=0)
            self._write_sums(own, is_bounded.any(axis=1), highs, high=0)

    def _heaviest(self, factors: tuple[int, ...]) -> Numbers:
        """By a vertex's choice, the most that one edge can add."""
        if self.cases:
            owners = np.array([case[end] for end in range(2) for case in self.cases])
            fits = self.classes[:, None] == owners
        else:
            fits = np.array(
                [[bool(self.local.between[x, y]) for y in self.classes] for x in self.classes]
            )
        return np.asarray((fits * factors).max(axis=1), dtype=float)

    def _write_sums(
        self, factors: tuple[int, ...], some: Any, bounds: Numbers, **sides: float
    ) -> None:
        vertices, rows = np.flatnonzero(some), np.full(len(some), -1)
        rows[vertices] = self.matrix.rows(len(vertices), **sides)
        self._add_choices(rows[vertices], vertices, -bounds[vertices])
        for end in range(2 if len(vertices) else 0):
            own = rows[self.edges[:, end]]
            if self.cases:
                self.matrix.add(own[:, None], self.outcomes, np.reshape(factors, (2, -1))[end])
            else:
                self._add_choices(own, self.edges[:, 1 - end], factors)

    def _write_flow(self, unit: int) -> None:
        """If a vertex's choice is of this class, its state passes through its edges one by one."""
        local, matrix, halves = self.local, self.matrix, self.edges.ravel().argsort(kind="stable")
        owners, edges, ends = self.edges.ravel()[halves], halves // 2, halves % 2
        is_first, is_last = (np.diff(owners, **{side: -1}) != 0 for side in ("prepend", "append"))
        states = [state for state in local.states if local.units[state] == unit]
        through = {state: matrix.rows(len(halves), 0, 0) for state in states}
        rejected = matrix.rows(len(self.degrees), high=0)
        lone = np.flatnonzero(self.degrees == 0)
        for state in states:
            self._add_choices(
                through[state][is_first],
                owners[is_first],
                -1 * (self.starts[owners[is_first]] == state),
            )
            self._add_choices(
                rejected[lone], lone, (self.starts[lone] == state) & (not local.accepts[state])
            )
        for letter in (unit, *local.letters_of(unit)):
            rows = matrix.rows(len(halves), 0, 0)
            brings = np.array([self._brought(end) for end in range(2)]) == letter
            matrix.add(rows[:, None], self.outcomes[edges], -1 * brings[ends])
            for state in (state for state in states if local.join[state][letter] != local.dead):
                columns, target = matrix.columns(np.zeros(len(halves))), local.join[state][letter]
                matrix.add([rows, through[state]], columns, 1)
                matrix.add(through[target][1:], columns[:-1], -1 * ~is_last[:-1])
                matrix.add(rejected[owners], columns, is_last & (not local.accepts[target]))

    # ---- Solutions ----

    def values(self, choices: Choices, outcomes: Numbers, sides: Numbers) -> Numbers:
        """Of the first variables. Those of flows come last, and are left to the solver."""
        made = np.take_along_axis(self.choices, choices[:, None].astype(np.int64), axis=1)
        parts = [np.isin(self.choices[self.choices >= 0], made)]
        parts += [sides[edges] == side for side, (edges, _) in self.paying.items()]
        if self.cases:
            cases = np.column_stack([self.classes[choices[self.edges]], outcomes])
            parts.append((cases[:, None] == np.array(self.cases)).all(axis=2).ravel())
        return np.concatenate(parts).astype(float)

    def assignment(self, is_set: Numbers) -> tuple[Choices, Numbers]:
        """The choices and the outcomes that a solution of the programme stands for."""
        made = np.append(is_set, False)[self.choices]
        choices = np.where(made.any(axis=1), made.argmax(axis=1), self.defaults).astype(np.uint8)
        if not self.cases:
            return choices, np.zeros(len(self.edges), np.uint8)
        return choices, np.array(self.cases, np.uint8)[is_set[self.outcomes].argmax(axis=1), 2]
