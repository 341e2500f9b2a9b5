"""Planning the kernels of dense tables, as straight-line programs that hold in every ring.

A kernel has a cell for each assignment of states to its axes, the first axis varying fastest. A
program only adds, and multiplies by factors. That of a state says what it costs to enter or to
leave with it. After those, each arm of a star has one to spare its edge, and one to take it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from cyclecut.codegen.derive.rings import Ring
from cyclecut.codegen.plan.steps import (
    MOST_ARMS,
    Cell,
    Kernel,
    Load,
    Product,
    Step,
    Sum,
    edge_step,
    proved,
)
from cyclecut.spec import Spec
from cyclecut.spec.reach import trimmed

#: Larger stars outgrow the registers. Every spec gets those with one arm.
MOST_LEAVING_CELLS, MOST_STAYING_CELLS = 100, 32
MOST_UNION_TERMS = 128
#: Entries of 128 bits fill no vector. Larger kernels would only take longer to compile.
MOST_SCALAR_CELLS = 16


class Union(NamedTuple):
    axes: int
    #: The cells of the left operand, of the right one, and of the result.
    terms: list[tuple[int, int, int]]


class _Planner:
    def __init__(self, spec: Spec, ring: Ring) -> None:
        whole, spec = trimmed(spec), ring.tables(spec)
        self.spec, self.size = spec, len(spec.states)
        number, pairs = spec.states.index, list(product(spec.states, repeat=2))
        self.join = {
            (number(x), number(y)): number(z) for x, y in pairs if (z := spec.joined(x, y))
        }
        #: Whether sparing an edge may cost something, and whether taking it may.
        self.pays = [
            spec.takes_edges and (ring.is_signed or own != spec.maximize) for own in (False, True)
        ]
        self.chosen = sorted({number(state) for choice in spec.choices for state in choice.states})
        firsts = spec.states if ring.has_starts else [x.states[0] for x in spec.choices]
        #: On a tree decomposition, a vertex makes its choice only as it leaves.
        self.leaving = {
            number(x)
            for x in spec.states
            for own in firsts
            if (whole.joined(x, own) if spec.method == "treewidth" else x) in spec.accept
        }

    def cells(self, axes: int) -> list[Cell]:
        return [states[::-1] for states in product(range(self.size), repeat=axes)]

    def leave(self, states: Cell) -> Iterator[tuple[Cell, int]]:
        if states[0] in self.leaving:
            yield states[1:], states[0]

    def enter(self, _: Cell) -> Iterator[tuple[Cell, int]]:
        return (((state,), state) for state in self.chosen)

    def merge(self, states: Cell) -> Iterator[tuple[Cell, None]]:
        if (joined := self.join.get((states[0], states[1]))) is not None:
            yield (joined,), None

    def compose(self, name: str, title: str, axes: tuple[int, int], steps: list[Step]) -> Kernel:
        """Apply each step to all cells before the next, so that they share their sums."""
        numbers: dict[Load | Sum, int] = {}

        def value(terms: Load | Sum) -> int:
            if not isinstance(terms, Load) and len(terms) == 1 and terms[0].factor is None:
                return terms[0].value
            return numbers.setdefault(terms, len(numbers))

        table = {states: value(Load(cell)) for cell, states in enumerate(self.cells(axes[0]))}
        for step in steps:
            sums: dict[Cell, list[Product]] = {}
            for states, source in table.items():
                for image, factor in step(states):
                    sums.setdefault(image, []).append(Product(source, factor))
            table = {states: value(tuple(terms)) for states, terms in sums.items()}
        outputs = {cell: table.get(cell) for cell in self.cells(axes[1])}
        return proved(Kernel(name, title, self.cells(axes[0]), list(numbers), outputs), steps)

    def edge(self, arm: int) -> Step:
        first = self.size + 2 * (arm - 1)
        return edge_step(
            self.spec, arm, (first if self.pays[0] else None, first + 1 if self.pays[1] else None)
        )

    def star(self, arms: int, leaves: bool) -> Kernel:
        steps = [self.edge(arm) for arm in range(1, arms + 1)]
        edges = f"{arms} edge{'s' * (arms != 1)}"
        if leaves:
            title = f"The first position gets {edges}, and leaves"
            return self.compose(f"leave_{arms}", title, (arms + 1, arms), [*steps, self.leave])
        return self.compose(
            f"stay_{arms}", f"The first position gets {edges}", (arms + 1,) * 2, steps
        )

    def stars(self, fewest_arms: int, most_cells: float, leaves: bool) -> dict[int, Kernel]:
        fitting = (
            m
            for m in range(fewest_arms, MOST_ARMS + 1)
            if m < 2 or self.size ** (m + 1) <= most_cells
        )
        return {arms: self.star(arms, leaves) for arms in fitting}

    def union(self, axes: int) -> Union:
        terms = [(0, 0, 0)]
        for _ in range(axes):
            terms = [
                (left * self.size + x, right * self.size + y, out * self.size + z)
                for left, right, out in terms
                for (x, y), z in self.join.items()
            ]
        return Union(axes, sorted(terms))


@dataclass(frozen=True)
class DensePlan:
    #: By the number of arms.
    leave: dict[int, Kernel]
    stay: dict[int, Kernel]
    #: What only expressions need.
    others: list[Kernel]
    unions: list[Union]


def plan_dense(spec: Spec, ring: Ring) -> DensePlan:
    """For a spec that never cancels."""
    planner = _Planner(spec, ring)
    most = MOST_SCALAR_CELLS if ring.bits == 128 else math.inf
    others = (
        []
        if spec.method == "treewidth"
        else [
            planner.compose("enter", "A vertex enters as a new label", (0, 1), [planner.enter]),
            planner.compose("merge", "The first label joins the second", (2, 1), [planner.merge]),
        ]
    )
    return DensePlan(
        planner.stars(0, min(MOST_LEAVING_CELLS, most), leaves=True),
        planner.stars(1, min(MOST_STAYING_CELLS, most), leaves=False),
        others,
        [planner.union(axes) for axes in range(3) if len(planner.join) ** axes <= MOST_UNION_TERMS],
    )
