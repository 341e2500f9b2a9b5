"""The stars of blocks. In a block each position keeps to one class of states, so there is a kernel
for each choice of the centre, and each class of the centre and of the arms.

A star introduces those of its positions that are new, adds its edges, and forgets the centre.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement, product
from math import prod
from typing import NamedTuple

from cyclecut.codegen.derive.linear import odd
from cyclecut.codegen.plan.steps import (
    MOST_ARMS,
    Cell,
    Kernel,
    Load,
    Product,
    Step,
    Sum,
    edge_step,
    paths,
    proved,
)
from cyclecut.spec import Spec

#: Stars get one more arm while all of them together have this many cells, for compile time.
MOST_CELLS = 600


class Position(NamedTuple):
    """The numbers of its class and of that class's states, and whether the star introduces it."""

    number: int
    states: tuple[int, ...]
    is_new: bool


class Shape(NamedTuple):
    """What tells one star from another. The centre is the first position."""

    choice: int
    positions: tuple[Position, ...]

    @property
    def key(self) -> int:
        """As cc_star has it."""
        codes = (1 + 2 * own.number + own.is_new for own in self.positions)
        return int.from_bytes([self.choice, *codes], "little")

    @property
    def name(self) -> str:
        words = (f"{'new' * own.is_new}{own.number}" for own in self.positions)
        return f"star_{self.choice}_{'_'.join(words)}"


@dataclass(frozen=True)
class Stars:
    most_arms: int
    kernels: list[Kernel]
    #: By rising key, each shape's kernel. None is the zero map.
    table: dict[int, str | None]


def _accepts(spec: Spec, choice: int, state: int) -> bool:
    joined = (spec.joined(spec.states[state], own) for own in spec.choices[choice].states)
    return sum(result in spec.accept for result in joined) % 2 == 1


def _edge_acts(spec: Spec, first: Position, second: Position) -> bool:
    """Whether an edge between them is neither zero nor the identity."""
    cells = list(product(first.states, second.states))
    matrix = odd(paths(cells, [edge_step(spec, 1)]))
    return bool(matrix) and matrix != odd(paths(cells, []))


def _shapes(spec: Spec, classes: Sequence[tuple[int, ...]], arm_count: int) -> Iterator[Shape]:
    positions = [Position(*own, is_new) for own in enumerate(classes) for is_new in (False, True)]
    for choice, centre in product(range(len(spec.choices)), positions):
        if any(_accepts(spec, choice, state) for state in centre.states):
            possible = [arm for arm in positions if _edge_acts(spec, centre, arm)]
            for arms in combinations_with_replacement(possible, arm_count):
                yield Shape(choice, (centre, *arms))


def _steps(spec: Spec, shape: Shape) -> list[Step]:
    """The cells of the input and of the output number the states within each class."""

    def introduce(cell: Cell) -> Iterator[tuple[Cell, None]]:
        options = (
            [s for s in map(spec.states.index, spec.introduce) if s in own.states]
            if own.is_new
            else [own.states[index]]
            for own, index in zip(shape.positions, cell, strict=True)
        )
        return ((states, None) for states in product(*options))

    def forget(states: Cell) -> Iterator[tuple[Cell, None]]:
        if _accepts(spec, shape.choice, states[0]):
            arms = zip(shape.positions[1:], states[1:], strict=True)
            yield tuple(arm.states.index(state) for arm, state in arms), None

    return [introduce, *(edge_step(spec, arm) for arm in range(1, len(shape.positions))), forget]


def share_sums(rows: list[list[int]], first: int) -> list[Sum]:
    """Paar's rule: name the pair that most rows hold, until no two rows have one in common.

    Returns the pairs, which are numbered from `first` and take their places in the rows.
    """
    shared: list[Sum] = []
    while pairs := Counter(pair for row in rows for pair in combinations(row, 2)):
        ((pair, count),) = pairs.most_common(1)
        if count < 2:
            break
        for row in rows:
            if pair[0] in row and pair[1] in row:
                row[:] = [*(value for value in row if value not in pair), first + len(shared)]
        shared.append(tuple(map(Product, pair)))
    return shared


def _title(spec: Spec, shape: Shape) -> str:
    centre, *arms = (
        f"{'new ' * own.is_new}{{{', '.join(spec.states[state] for state in own.states)}}}"
        for own in shape.positions
    )
    edges = f", after its edges to {', '.join(arms)}" if arms else ""
    return f"Forget {centre} with the choice {spec.choices[shape.choice].name}{edges}"


def _kernel(spec: Spec, shape: Shape) -> Kernel:
    steps = _steps(spec, shape)
    inputs = list(product(*(range(1 if p.is_new else len(p.states)) for p in shape.positions)))
    rows: dict[Cell, list[int]] = {}
    for cell, (source,) in sorted(odd(paths(inputs, steps))):
        rows.setdefault(cell, []).append(source)
    values: list[Load | Sum] = [*map(Load, range(len(inputs)))]
    values += share_sums(list(rows.values()), len(inputs))
    cells = product(*(range(len(arm.states)) for arm in shape.positions[1:]))
    outputs: dict[Cell, int | None] = dict.fromkeys(cells)
    for cell, row in rows.items():
        outputs[cell] = len(values)
        values.append(tuple(map(Product, row)))
    kernel = Kernel(shape.name, _title(spec, shape), inputs, values, outputs)
    return proved(kernel, steps, modulo_2=True)


def plan_stars(spec: Spec, classes: Sequence[tuple[int, ...]]) -> Stars | None:
    """Edges with random factors stay outside: each has factors and a direction of its own."""
    if spec.method != "treewidth" or not spec.choices:
        return None
    shapes, most_arms = list(_shapes(spec, classes, 0)), 0
    while most_arms < MOST_ARMS and not spec.factors:
        more = shapes + list(_shapes(spec, classes, most_arms + 1))
        if sum(prod(len(own.states) for own in shape.positions) for shape in more) > MOST_CELLS:
            break
        shapes, most_arms = more, most_arms + 1

    kernels: dict[object, Kernel] = {}
    table: dict[int, str | None] = {}
    for shape in shapes:
        kernel = _kernel(spec, shape)
        matrix = odd(
            (cell, kernel.inputs[i]) for cell, (i,) in paths(kernel.inputs, _steps(spec, shape))
        )
        same = matrix, *kernel.outputs
        table[shape.key] = kernels.setdefault(same, kernel).name if matrix else None
    return Stars(most_arms, list(kernels.values()), dict(sorted(table.items())))
