"""The kernel plan: every decision about the C, as plain values that the templates only print."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from cyclecut.codegen.derive import convolution, linear, subfield
from cyclecut.codegen.derive.classes import classes as derive_classes
from cyclecut.codegen.derive.convolution import Convolution, Part
from cyclecut.codegen.derive.grading import Grading, find_grading
from cyclecut.codegen.derive.linear import Matrix, odd
from cyclecut.codegen.plan.stars import Stars, plan_stars
from cyclecut.spec import Spec, Term, fvs_tw

ZERO, SAME = "CC_ZERO", "CC_SAME"

#: A coordinate on two positions: the slower axis, then the faster one.
Cell = tuple[int, int]
#: Output cell, input cell, and the factor as C, if there is one.
Entry = tuple[Cell, Cell, str | None]
Members = tuple[int, ...]


@dataclass(frozen=True)
class Unrolled:
    """An unrolled linear map. Each output is a sum of groups of inputs, one group per factor."""

    name: str
    title: str
    source: Cell
    target: Cell
    inputs: list[Cell]
    outputs: dict[Cell, dict[str | None, list[Cell]]]


@dataclass(frozen=True)
class Map:
    """A kernel, its transpose, and the class of the result."""

    push: str = ZERO
    pull: str = ZERO
    result: int = 0


@dataclass(frozen=True)
class Pairing:
    """Two classes multiply by terms (left, right, out), or by levels (ranks, zeta, Möbius)."""

    title: str
    result: int
    terms: list[tuple[int, int, int]]
    levels: list[tuple[tuple[int, ...], str, str]]


@dataclass(frozen=True)
class View:
    """A basis in which a union can be computed."""

    name: str
    cost: str
    classes: list[Members]
    pairings: dict[Cell, Pairing]
    forward: str = SAME
    backward: str = SAME

    @property
    def diagonal(self) -> bool:
        return all(a == b == pairing.result for (a, b), pairing in self.pairings.items())


@dataclass(frozen=True)
class Plan:
    spec: Spec
    kernels: list[Unrolled]
    views: list[View]
    #: Rows of maps by the name of the operation, in the layout that algebra.h describes.
    maps: dict[str, list[Map]]
    stars: Stars | None
    #: The class in which tables are even, and the kernel that completes them.
    grading: tuple[int, str] | None

    @property
    def introduced(self) -> list[int]:
        """Per class, a bit for each of its states that a new position starts in."""
        states = odd(map(self.spec.states.index, self.spec.introduce))
        classes = self.views[0].classes
        return [sum((s in states) << i for i, s in enumerate(members)) for members in classes]

    @property
    def counts_connections(self) -> bool:
        """Whether the kept states act just as the paper's D and C do. Then their number in an
        entry bounds the connections that a partial solution has made."""
        spec, paper = self.spec, fvs_tw.SPEC
        taken, kept = ([spec.states[i] for i in members] for members in self.views[0].classes)
        if len(kept) != 2 or len(taken).bit_count() != 1:
            return False
        own = dict(zip(paper.states[1:], kept, strict=True))
        return (
            all(
                spec.joined(own[x], own[y]) == own.get(paper.joined(x, y) or "")
                and odd(spec.edge_terms(own[x], own[y]))
                == {Term(own[t.left], own[t.right]) for t in paper.edge_terms(x, y)}
                for x, y in product(own, repeat=2)
            )
            and all(spec.edge_terms(x, y) == (Term(x, y),) for x, y in product(kept, taken))
            and all(x.taken or list(x.states) == kept[:1] for x in spec.choices)
            and {*kept} <= {*spec.accept}
        )

    @property
    def key_bits(self) -> int:
        return max(1, *((len(view.classes) - 1).bit_length() for view in self.views))


class _Planner:
    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.classes = derive_classes(spec)
        self.place = {
            spec.states[state]: (number, offset)
            for number, members in enumerate(self.classes)
            for offset, state in enumerate(members)
        }
        self.kernels: dict[tuple[Cell, Cell, frozenset[Entry]], Unrolled] = {}

    def names(self, members: Members) -> list[str]:
        return [self.spec.states[state] for state in members]

    def title(self, *groups: Members) -> str:
        return " × ".join("{" + ", ".join(self.names(members)) + "}" for members in groups)

    def kernel(
        self, name: str, title: str, source: Cell, target: Cell, entries: Iterable[Entry]
    ) -> str:
        """The name of the kernel for these entries. Equal maps share one kernel."""
        live = odd(entries)
        cells = list(product(range(target[0]), range(target[1])))
        if not live:
            return ZERO
        if source == target and live == {(cell, cell, None) for cell in cells}:
            return SAME
        if (source, target, live) not in self.kernels:
            outputs: dict[Cell, dict[str | None, list[Cell]]] = {cell: {} for cell in cells}
            for out, into, factor in sorted(live, key=lambda e: (e[2] is not None, e[2], e[1])):
                outputs[out].setdefault(factor, []).append(into)
            inputs = sorted({into for _, into, _ in live})
            self.kernels[source, target, live] = Unrolled(
                name, title, source, target, inputs, outputs
            )
        return self.kernels[source, target, live].name

    def map(
        self, name: str, title: str, shape: tuple[Cell, Cell], entries: list[Entry], result: int = 0
    ) -> Map:
        source, target = shape
        transposed = [(into, out, factor) for out, into, factor in entries]
        return Map(
            self.kernel(name, title, source, target, entries),
            self.kernel(f"{name}_pull", f"{title}, transposed", target, source, transposed),
            result,
        )

    def transform(self, name: str, title: str, matrix: Matrix) -> tuple[str, str]:
        """Kernels for a matrix on one position, and for its inverse."""

        def one(name: str, title: str, matrix: Matrix) -> str:
            entries: list[Entry] = [
                ((0, z), (0, x), f"{subfield.WORDS[1 << bit]:#x}u" if bit else None)
                for bit in range(8)
                for z, x in np.argwhere(matrix >> bit & 1).tolist()
            ]
            return self.kernel(name, title, (1, len(matrix)), (1, len(matrix)), entries)

        back = subfield.inverse(matrix)
        return one(name, title, matrix), one(f"{name}_inverse", f"{title}, inverted", back)

    def vector(self, name: str, title: str, number: int, states: Sequence[str]) -> Map:
        """A new position, holding the part of a sum of states that lies in one class."""
        members = self.names(self.classes[number])
        entries: list[Entry] = [
            ((0, members.index(s)), (0, 0), None) for s in states if s in members
        ]
        return self.map(name, title, ((1, 1), (1, len(members))), entries, number)

    def forget(self, name: str, title: str, number: int, times: Sequence[str] | None) -> Map:
        """Sum a position's accepted states, after multiplying by `times` if it is given."""
        spec, members = self.spec, self.names(self.classes[number])
        entries: list[Entry] = [
            ((0, 0), (0, offset), None)
            for offset, state in enumerate(members)
            for result in ([state] if times is None else [spec.joined(state, t) for t in times])
            if result in spec.accept
        ]
        return self.map(name, title, ((1, len(members)), (1, 1)), entries)

    def edge(self, a: int, b: int) -> Map:
        spec, slow, fast = self.spec, self.classes[a], self.classes[b]
        entries: list[Entry] = [
            (
                (self.place[term.left][1], self.place[term.right][1]),
                (self.place[x][1], self.place[y][1]),
                None if term.factor is None else f"factors[{spec.factors.index(term.factor)}]",
            )
            for x, y in product(self.names(slow), self.names(fast))
            for term in spec.edge_terms(x, y)
        ]
        shape = (len(slow), len(fast))
        return self.map(
            f"edge_{a}_{b}", f"Edge on {self.title(slow, fast)}", (shape, shape), entries
        )

    def merge(self, a: int, b: int, pairing: Pairing | None) -> Map:
        if pairing is None:
            return Map()
        shape = (len(self.classes[a]), len(self.classes[b])), (1, len(self.classes[pairing.result]))
        entries: list[Entry] = [((0, z), (x, y), None) for x, y, z in pairing.terms]
        return self.map(
            f"merge_{a}_{b}", f"Relabel {pairing.title}", shape, entries, pairing.result
        )

    def completion(self, grading: Grading) -> tuple[int, str]:
        number = self.place[grading.unit][0]
        entries: list[Entry] = [(cell, cell, None) for cell in ((0, 0), (0, 1), (1, 0), (1, 1))]
        entries += [
            ((1, self.place[part][1]), (0, self.place[state][1]), None)
            for state in grading
            for part in grading.odd_part(state)
        ]
        title = f"One position's share of the entries with {grading.nilpotent} at another"
        return number, self.kernel("complete", title, (2, 2), (2, 2), entries)

    def levels(self, name: str, part: Part) -> list[tuple[tuple[int, ...], str, str]]:
        return [
            (
                level.ranks,
                *self.transform(
                    f"{name}_zeta_{i}",
                    f"Zeta transform {i} on {self.title(part.members)}",
                    level.zeta,
                ),
            )
            for i, level in enumerate(part.levels)
        ]

    def state_view(self, in_place: Sequence[Convolution]) -> View:
        """The spec's own basis. It borrows the levels of convolutions that need no other."""
        parts = {part.members: part for plan in in_place for part in plan.parts}
        pairings = {}
        for (a, left), (b, right) in product(enumerate(self.classes), repeat=2):
            cells = [
                (x, y, self.place[cell])
                for (x, s), (y, t) in product(*map(enumerate, map(self.names, (left, right))))
                if (cell := self.spec.joined(s, t)) is not None
            ]
            if cells:
                result = cells[0][2][0]
                terms = [(x, y, z) for x, y, (_, z) in cells]
                ranked = a == b == result and left in parts
                levels = self.levels(f"states_{a}", parts[left]) if ranked else []
                pairings[a, b] = Pairing(self.title(left, right), result, terms, levels)
        cost = f"{linear.structure(self.spec).sum()}^k"
        return View("states", cost, self.classes, pairings)

    def view(self, name: str, plan: Convolution) -> View:
        pairings = {
            (number, number): Pairing(
                self.title(part.members, part.members),
                number,
                [(x, y, z) for z, x, y in np.argwhere(part.tensor).tolist()],
                self.levels(f"{name}_{number}", part),
            )
            for number, part in enumerate(plan.parts)
            if part.terms
        }
        kernels = self.transform(f"{name}_basis", f"Change to the {name} basis", plan.basis)
        return View(name, plan.cost, [part.members for part in plan.parts], pairings, *kernels)

    def maps(self, states: View) -> dict[str, list[Map]]:
        spec, numbers = self.spec, range(len(self.classes))
        if not spec.choices:
            return {}
        pairs = list(product(numbers, repeat=2))
        maps = {"edge": [self.edge(a, b) for a, b in pairs]}
        if spec.method == "treewidth":
            maps["open"] = [
                self.vector(f"open_{c}", "Introduce", c, spec.introduce) for c in numbers
            ]
            maps["leave"] = [
                self.forget(f"leave_{i}_{c}", f"Forget with the choice {x.name}", c, x.states)
                for i, x in enumerate(spec.choices)
                for c in numbers
            ]
        else:
            maps["enter"] = [
                self.vector(
                    f"enter_{i}",
                    f"Vertex with the choice {x.name}",
                    self.place[x.states[0]][0],
                    x.states,
                )
                for i, x in enumerate(spec.choices)
            ]
            maps["merge"] = [self.merge(a, b, states.pairings.get((a, b))) for a, b in pairs]
            maps["close"] = [
                self.forget(f"close_{c}", f"Sum out {self.title(self.classes[c])}", c, None)
                for c in numbers
            ]
        return maps


def plan_kernels(spec: Spec) -> Plan:
    """Plan the kernels of a spec that has been verified."""
    planner = _Planner(spec)
    found = {"split": convolution.split(spec), "levels": convolution.declared(spec)}
    plans = {name: plan for name, plan in found.items() if plan}
    # A treewidth spec's classes already multiply one by one, and its keys should stay short.
    in_place = {
        name: plan
        for name, plan in plans.items()
        if linear.is_identity(plan.basis)
        and spec.choices
        and spec.method == "treewidth"
        and all(part.members in planner.classes for part in plan.parts if part.levels)
    }
    views = [planner.state_view(list(in_place.values()))]
    views += [planner.view(name, plan) for name, plan in plans.items() if name not in in_place]
    maps = planner.maps(views[0])
    grading = find_grading(spec, planner.classes)
    completion = planner.completion(grading) if grading else None
    stars = plan_stars(spec, planner.classes)
    return Plan(spec, list(planner.kernels.values()), views, maps, stars, completion)
