"""Kernels as compositions of a spec's one-step maps, and the proof that they are.

A *star* is such a kernel: a vertex, its centre, gets an edge to each of some arms and may then
leave the bag. Blocks and dense tables compose their stars from the same steps.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cyclecut.codegen.derive.linear import odd
from cyclecut.errors import ProofError
from cyclecut.spec import Spec

MOST_ARMS = 4  # CC_MAX_ARMS

#: A number for each axis of a kernel, such as that of its state.
Cell = tuple[int, ...]
#: What a one-step map makes of a cell, each outcome with the number of its factor, if it has one.
Step = Callable[[Cell], Iterable[tuple[Cell, int | None]]]


class Product(NamedTuple):
    """An earlier value, perhaps times a factor."""

    value: int
    factor: int | None = None


class Load(NamedTuple):
    cell: int


Sum = tuple[Product, ...]


@dataclass(frozen=True)
class Kernel:
    """A straight-line program, which only adds and multiplies by factors."""

    name: str
    title: str
    inputs: Sequence[Cell]
    #: Numbered by place. Each is one of the inputs, or a sum over earlier values.
    values: list[Load | Sum]
    #: The value of each cell of the output, or None for zero.
    outputs: dict[Cell, int | None]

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

        return (([*needed(output)], output) for output in self.outputs.values())


def edge_step(spec: Spec, arm: int, factors: tuple[int | None, int | None] = (None, None)) -> Step:
    """From the first axis to another. The factors are those of sparing it and of taking it."""
    number = spec.states.index

    def step(cell: Cell) -> Iterator[tuple[Cell, int | None]]:
        for term in spec.edge_terms(spec.states[cell[0]], spec.states[cell[arm]]):
            outcome = number(term.left), *cell[1:arm], number(term.right), *cell[arm + 1 :]
            yield outcome, factors[term.taken]

    return step


def paths(inputs: Sequence[Cell], steps: Sequence[Step]) -> list[tuple[Cell, tuple[int, ...]]]:
    """Each way through the steps: where it ends, and the number of its input with its factors."""
    found: list[tuple[Cell, tuple[int, ...]]] = [(cell, (i,)) for i, cell in enumerate(inputs)]
    for step in steps:
        found = [
            (outcome, monomial if factor is None else (*monomial, factor))
            for cell, monomial in found
            for outcome, factor in step(cell)
        ]
    return found


def proved(kernel: Kernel, steps: Sequence[Step], modulo_2: bool = False) -> Kernel:
    """Run the very program that is printed on indeterminates. It must have a monomial for each
    path through the steps."""
    polynomials: dict[int | None, list[tuple[int, ...]]] = {None: []}
    computed: list[tuple[Cell, tuple[int, ...]]] = []
    for cell, (numbers, output) in zip(kernel.outputs, kernel.schedule(), strict=True):
        for number in numbers:
            value = kernel.values[number]
            polynomials[number] = (
                [(value.cell,)]
                if isinstance(value, Load)
                else [
                    monomial if factor is None else (*monomial, factor)
                    for earlier, factor in value
                    for monomial in polynomials[earlier]
                ]
            )
        computed += [(cell, monomial) for monomial in polynomials[output]]
    total = odd if modulo_2 else Counter
    if total(computed) != total(paths(kernel.inputs, steps)):
        raise ProofError(f"the kernel {kernel.name} differs from its steps, which is a bug")
    return kernel
