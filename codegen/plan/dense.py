"""Planning the kernels of dense tables, as straight-line programs that hold in every ring.

A kernel has a cell for each assignment of states to its axes, the first axis varying fastest. A
program only adds, and multiplies by factors. That of a state says what it costs to enter or to
leave with it. After those, each arm of a star has one to spare its edge, and one to take it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import NamedTuple

from cyclecut.codegen.plan.stars import MOST_ARMS
from cyclecut.errors import ProofError
from cyclecut.spec import Spec

#: Larger stars outgrow the registers. Every spec gets those with one arm.
MOST_LEAVING_CELLS, MOST_STAYING_CELLS = 100, 32
MOST_UNION_TERMS = 128

#: The numbers of some axes' states.
States = tuple[int, ...]
#: A one-step map: what it makes of some states, each with the factor that applies, if any.
Step = Callable[[States], Iterable[tuple[States, int | None]]]


class Product(NamedTuple):
    """An earlier value, perhaps times a factor."""

    value: int
    factor: int | None


class Load(NamedTuple):
    cell: int


Sum = tuple[Product, ...]


@dataclass
class Pass:
    name: str
    title: str
    #: Numbered by place. Each is a cell of the input, or a sum over earlier ones.
    values: list[Load | Sum] = field(default_factory=list)
    #: For each cell of the output, its value, or None for the ring's zero.
    outputs: list[int | None] = field(default_factory=list)

    @property
    def factor_count(self) -> int:
        sums = (value for value in self.values if not isinstance(value, Load))
        return max((f + 1 for terms in sums for _, f in terms if f is not None), default=0)

    def schedule(self) -> Iterator[tuple[list[int], int | None]]:
        """Each output after the values that it is first to need, so that few are alive at once."""
        done: set[int] = set()

        def needed(number: int | None) -> Iterator[int]:
            if number is not None and number not in done:
                done.add(number)
                if not isinstance(value := self.values[number], Load):
                    yield from (earlier for term in value for earlier in needed(term.value))
                yield number

        return (([*needed(output)], output) for output in self.outputs)


class Union(NamedTuple):
    axes: int
    #: The cells of the left operand, of the right one, and of the result.
    terms: list[tuple[int, int, int]]


class _Planner:
    def __init__(self, spec: Spec, is_signed: bool) -> None:
        self.spec, self.size = spec, len(spec.states)
        number, pairs = spec.states.index, list(product(spec.states, repeat=2))
        self.join = {
            (number(x), number(y)): number(z) for x, y in pairs if (z := spec.joined(x, y))
        }
        #: Whether sparing an edge may cost something, and whether taking it may.
        self.pays = [
            spec.takes_edges and (is_signed or own != spec.maximize) for own in (False, True)
        ]
        self.edges = {
            (number(x), number(y)): [
                (number(t.left), number(t.right), t.taken) for t in spec.edge_terms(x, y)
            ]
            for x, y in pairs
        }
        self.chosen = sorted({number(state) for choice in spec.choices for state in choice.states})
        self.accepted = set(map(number, spec.accept))

    def cells(self, axes: int) -> list[States]:
        return [states[::-1] for states in product(range(self.size), repeat=axes)]

    def edge(self, arm: int, states: States) -> Iterator[tuple[States, int | None]]:
        for centre, end, taken in self.edges[states[0], states[arm]]:
            factor = self.size + 2 * (arm - 1) + taken if self.pays[taken] else None
            yield (centre, *states[1:arm], end, *states[arm + 1 :]), factor

    def leave(self, states: States) -> Iterator[tuple[States, int]]:
        ends = {states[0]}
        if self.spec.method == "treewidth":  # The vertex makes its choice only now.
            ends = {self.join.get((states[0], own), -1) for own in self.chosen}
        if ends & self.accepted:
            yield states[1:], states[0]

    def enter(self, _: States) -> Iterator[tuple[States, int]]:
        return (((state,), state) for state in self.chosen)

    def merge(self, states: States) -> Iterator[tuple[States, None]]:
        if (joined := self.join.get((states[0], states[1]))) is not None:
            yield (joined,), None

    def compose(self, name: str, title: str, axes: tuple[int, int], steps: list[Step]) -> Pass:
        """Apply each step to all cells before the next, so that they share their sums."""
        numbers: dict[Load | Sum, int] = {}

        def value(terms: Load | Sum) -> int:
            if not isinstance(terms, Load) and len(terms) == 1 and terms[0].factor is None:
                return terms[0].value
            return numbers.setdefault(terms, len(numbers))

        table = {states: value(Load(cell)) for cell, states in enumerate(self.cells(axes[0]))}
        for step in steps:
            sums: dict[States, list[Product]] = {}
            for states, source in table.items():
                for image, factor in step(states):
                    sums.setdefault(image, []).append(Product(source, factor))
            table = {states: value(tuple(terms)) for states, terms in sums.items()}
        kernel = Pass(name, title, list(numbers), list(map(table.get, self.cells(axes[1]))))
        self.prove(kernel, axes, steps)
        return kernel

    def prove(self, kernel: Pass, axes: tuple[int, int], steps: list[Step]) -> None:
        """Run the very program that is printed on indeterminates, and count paths through steps."""
        polynomials: dict[int | None, list[tuple[int | None, ...]]] = {None: []}
        computed: Counter[tuple[object, ...]] = Counter()
        for target, (numbers, output) in zip(self.cells(axes[1]), kernel.schedule(), strict=True):
            for number in numbers:
                value = kernel.values[number]
                polynomials[number] = (
                    [(value.cell,)]
                    if isinstance(value, Load)
                    else [(*own, f) for earlier, f in value for own in polynomials[earlier]]
                )
            computed.update(
                (target, *(x for x in own if x is not None)) for own in polynomials[output]
            )

        paths: list[tuple[States, tuple[int, ...]]]
        paths = [(states, (cell,)) for cell, states in enumerate(self.cells(axes[0]))]
        for step in steps:
            paths = [
                (image, own if factor is None else (*own, factor))
                for states, own in paths
                for image, factor in step(states)
            ]
        if computed != Counter((states, *own) for states, own in paths):
            raise ProofError(f"the kernel {kernel.name} differs from its steps, which is a bug")

    def star(self, arms: int, leaves: bool) -> Pass:
        steps: list[Step] = [partial(self.edge, arm) for arm in range(1, arms + 1)]
        edges = f"{arms} edge{'s' * (arms != 1)}"
        if leaves:
            title = f"The first position gets {edges}, and leaves"
            return self.compose(f"leave_{arms}", title, (arms + 1, arms), [*steps, self.leave])
        return self.compose(
            f"stay_{arms}", f"The first position gets {edges}", (arms + 1,) * 2, steps
        )

    def stars(self, fewest_arms: int, most_cells: int, leaves: bool) -> dict[int, Pass]:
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
    leave: dict[int, Pass]
    stay: dict[int, Pass]
    #: What only expressions need.
    others: list[Pass]
    unions: list[Union]


def plan_dense(spec: Spec, is_signed: bool = False) -> DensePlan:
    """For a spec that never cancels, as a ring runs it."""
    planner = _Planner(spec, is_signed)
    others = (
        []
        if spec.method == "treewidth"
        else [
            planner.compose("enter", "A vertex enters as a new label", (0, 1), [planner.enter]),
            planner.compose("merge", "The first label joins the second", (2, 1), [planner.merge]),
        ]
    )
    return DensePlan(
        planner.stars(0, MOST_LEAVING_CELLS, leaves=True),
        planner.stars(1, MOST_STAYING_CELLS, leaves=False),
        others,
        [planner.union(axes) for axes in range(3) if len(planner.join) ** axes <= MOST_UNION_TERMS],
    )
