"""Stars: a vertex leaving a bag together with its edges, as one straight-line program.

A star is the composition of a treewidth spec's one-step maps: introduce those of its positions
that are new, add an edge from the centre to each arm, and forget the centre.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement, product
from math import prod
from typing import NamedTuple

from cyclecut.codegen.derive.linear import odd
from cyclecut.errors import ProofError
from cyclecut.spec import Spec

MOST_ARMS = 4  # CC_MAX_ARMS
#: Stars get one more arm while all of them together have this many entries, for compile time.
MOST_ENTRIES = 600

#: An index for each position, within its class.
Cell = tuple[int, ...]
#: A cell of the input, or the number of a shared sum.
Value = Cell | int


class End(NamedTuple):
    """A position of a star: its class, and whether the star introduces it."""

    number: int
    new: bool

    @property
    def code(self) -> int:
        return 1 + 2 * self.number + self.new


class Outline(NamedTuple):
    choice: int
    centre: End
    arms: tuple[End, ...]

    @property
    def key(self) -> int:
        """As cc_star has it."""
        return int.from_bytes(
            [self.choice, *(end.code for end in (self.centre, *self.arms))], "little"
        )

    @property
    def name(self) -> str:
        ends = (f"{'new' * end.new}{end.number}" for end in (self.centre, *self.arms))
        return f"star_{self.choice}_{'_'.join(ends)}"


@dataclass(frozen=True)
class Star:
    name: str
    title: str
    inputs: list[Cell]
    shared: list[tuple[Value, Value]]
    outputs: dict[Cell, list[Value]]
    zeros: list[Cell]


@dataclass(frozen=True)
class Stars:
    most_arms: int
    kernels: list[Star]
    #: By rising key, each outline's kernel. None is the zero map.
    table: dict[int, str | None]


class _Deriver:
    def __init__(self, spec: Spec, classes: Sequence[tuple[int, ...]]) -> None:
        self.spec = spec
        self.classes = [[spec.states[state] for state in members] for members in classes]

    def accepts(self, choice: int, state: str) -> bool:
        joined = (self.spec.joined(state, own) for own in self.spec.choices[choice].states)
        return sum(result in self.spec.accept for result in joined) % 2 == 1

    def acts(self, a: int, b: int) -> bool:
        """Whether an edge between these classes is neither the identity nor zero."""
        images = {
            (x, y): odd((term.left, term.right) for term in self.spec.edge_terms(x, y))
            for x, y in product(self.classes[a], self.classes[b])
        }
        return any(images.values()) and any(image != {pair} for pair, image in images.items())

    def outlines(self, arm_count: int) -> Iterator[Outline]:
        ends = list(map(End._make, product(range(len(self.classes)), (False, True))))
        for choice, centre in product(range(len(self.spec.choices)), ends):
            if any(self.accepts(choice, state) for state in self.classes[centre.number]):
                near = [end for end in ends if self.acts(centre.number, end.number)]
                for arms in combinations_with_replacement(near, arm_count):
                    yield Outline(choice, centre, arms)

    def entries(self, outline: Outline) -> int:
        return prod(len(self.classes[end.number]) for end in (outline.centre, *outline.arms))

    def image(self, outline: Outline, cell: Cell) -> frozenset[Cell]:
        """What the one-step maps make of one input, taken one after the other."""
        ends = outline.centre, *outline.arms
        members = [self.classes[end.number] for end in ends]
        starts = [
            [s for s in self.spec.introduce if s in own] if end.new else [own[index]]
            for end, own, index in zip(ends, members, cell, strict=True)
        ]
        total = odd(product(*starts))
        for arm in range(1, len(ends)):
            total = odd(
                (term.left, *states[1:arm], term.right, *states[arm + 1 :])
                for states in total
                for term in self.spec.edge_terms(states[0], states[arm])
            )
        return odd(
            tuple(map(list.index, members[1:], states[1:]))
            for states in total
            if self.accepts(outline.choice, states[0])
        )

    def rows(self, outline: Outline) -> dict[Cell, frozenset[Value]]:
        """The inputs that each nonzero output sums."""
        ends = outline.centre, *outline.arms
        cells = product(*(range(1 if end.new else len(self.classes[end.number])) for end in ends))
        rows: dict[Cell, set[Value]] = {}
        for cell in cells:
            for output in self.image(outline, cell):
                rows.setdefault(output, set()).add(cell)
        return {output: frozenset(rows[output]) for output in sorted(rows)}

    def title(self, outline: Outline) -> str:
        centre, *arms = (
            f"{'new ' * end.new}{{{', '.join(self.classes[end.number])}}}"
            for end in (outline.centre, *outline.arms)
        )
        edges = f", after its edges to {', '.join(arms)}" if arms else ""
        return f"Forget {centre} with the choice {self.spec.choices[outline.choice].name}{edges}"


def _order(value: Value) -> tuple[bool, Value]:
    return isinstance(value, int), value


def share_sums(
    rows: dict[Cell, frozenset[Value]],
) -> tuple[list[tuple[Value, Value]], dict[Cell, list[Value]]]:
    """Paar's rule: name the pair that most rows hold, until no two rows have one in common."""
    outputs = {cell: sorted(row, key=_order) for cell, row in rows.items()}
    shared: list[tuple[Value, Value]] = []
    while pairs := Counter(pair for row in outputs.values() for pair in combinations(row, 2)):
        ((pair, count),) = pairs.most_common(1)
        if count < 2:
            break
        for row in outputs.values():
            if pair[0] in row and pair[1] in row:
                row[:] = [*(value for value in row if value not in pair), len(shared)]
        shared.append(pair)
    return shared, outputs


def _prove(star: Star, rows: dict[Cell, frozenset[Value]]) -> None:
    """Run the very program that is printed on indeterminates. It is linear, so that settles it."""
    sums: dict[Value, frozenset[Value]] = {cell: frozenset([cell]) for cell in star.inputs}
    for number, (first, second) in enumerate(star.shared):
        sums[number] = sums[first] ^ sums[second]
    if rows != {cell: odd(x for v in row for x in sums[v]) for cell, row in star.outputs.items()}:
        raise ProofError(f"the kernel {star.name} differs from its steps, which is a bug")


def plan_stars(spec: Spec, classes: Sequence[tuple[int, ...]]) -> Stars | None:
    """Edges with random factors stay outside: each has factors and a direction of its own."""
    if spec.method != "treewidth" or not spec.choices:
        return None
    deriver = _Deriver(spec, classes)
    outlines, most_arms = list(deriver.outlines(0)), 0
    while most_arms < MOST_ARMS and not spec.factors:
        more = outlines + list(deriver.outlines(most_arms + 1))
        if sum(map(deriver.entries, more)) > MOST_ENTRIES:
            break
        outlines, most_arms = more, most_arms + 1

    kernels: dict[object, Star] = {}
    table: dict[int, str | None] = {}
    for outline in outlines:
        rows = deriver.rows(outline)
        cells = product(*(range(len(classes[arm.number])) for arm in outline.arms))
        zeros = [cell for cell in cells if cell not in rows]
        same = (*rows.items(), *zeros)
        if rows and same not in kernels:
            inputs = sorted({x for row in rows.values() for x in row if isinstance(x, tuple)})
            kernels[same] = Star(
                outline.name, deriver.title(outline), inputs, *share_sums(rows), zeros
            )
            _prove(kernels[same], rows)
        table[outline.key] = kernels[same].name if rows else None
    return Stars(most_arms, list(kernels.values()), dict(sorted(table.items())))
