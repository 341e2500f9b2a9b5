"""A spec that never cancels, as tables of partitions see it.

A state here is one of the spec, together with the subgraphs that its vertex belongs to. An edge
*links* its ends in those subgraphs that it is part of. A set of subgraphs has the bit 1 for
`connected` and 2 for `acyclic`.
"""

from __future__ import annotations

from functools import cached_property
from itertools import product
from typing import NamedTuple

from cyclecut.errors import SpecError
from cyclecut.spec import Spec, Term
from cyclecut.spec.model import MAX_STATES, SUBGRAPHS

State = tuple[str, int]


class Outcome(NamedTuple):
    """The states of an edge's ends after it."""

    own: int
    other: int
    taken: bool
    links: int


class Linking:
    """States are numbers, and one more, `dead`, stands for ⊥."""

    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        subgraphs = {1 << SUBGRAPHS.index(name): own for name, own in spec.subgraphs.items()}
        self.induced = sum(bit for bit, own in subgraphs.items() if not own.taken_edges)
        #: By choice, the subgraphs that it belongs to.
        self.members = [
            sum(bit for bit, own in subgraphs.items() if choice.name in own.choices)
            for choice in spec.choices
        ]
        firsts = [(x.states[0], bits) for x, bits in zip(spec.choices, self.members, strict=True)]
        entering = spec.introduce if spec.method == "treewidth" else ()
        units = [(x, bits) for y, bits in firsts for x in entering if spec.joined(x, y)]
        self.number = {state: i for i, state in enumerate(self._reached([*firsts, *units]))}
        self.dead, self.states = len(self.number), range(len(self.number))
        self.firsts = [self.number[state] for state in firsts]
        #: On a tree decomposition, by choice, the state in which its vertex enters a bag.
        self.units = [self.number[state] for state in units]
        self.accepts = [state in spec.accept for state, _ in self.number]
        pairs = [*product(self.number, repeat=2)]
        #: Both by `x * dead + y`.
        self.join = [self.number.get(self._joined(x, y), self.dead) for x, y in pairs]
        self.cells = [
            [self._outcome(t, x, y) for t in spec.edge_terms(x[0], y[0])] for x, y in pairs
        ]

    def _joined(self, x: State, y: State) -> State:
        return (x[1] == y[1] and self.spec.joined(x[0], y[0])) or "", x[1]

    def _reached(self, starts: list[State]) -> list[State]:
        found = [*dict.fromkeys(starts)]
        for count, x in enumerate(found, 1):
            for y in found[:count]:
                terms = self.spec.edge_terms(x[0], y[0])
                ends = [own for t in terms for own in ((t.left, x[1]), (t.right, y[1]))]
                found += sorted({own for own in (*ends, self._joined(x, y)) if own[0]} - {*found})
        if len(found) > MAX_STATES:
            cause = f"with its subgraphs it has {len(found)} states, and the limit is {MAX_STATES}"
            raise SpecError(cause, f"spec {self.spec.name}")
        return found

    def _outcome(self, term: Term, x: State, y: State) -> Outcome:
        links = x[1] & y[1] & (3 if term.taken else self.induced)
        return Outcome(
            self.number[term.left, x[1]], self.number[term.right, y[1]], term.taken, links
        )

    def _outcomes(self, x: int) -> list[Outcome]:
        """Of an edge to a vertex in any state."""
        return [own for y in self.states for own in self.cells[x * self.dead + y]]

    def _unlinked(self, bit: int) -> set[int]:
        """The states that a vertex in a bag can have without a link."""
        found = [*{*self.units}]
        for x in found:
            found += {own.own for own in self._outcomes(x) if not own.links & bit} - {*found}
        return {*found}

    def _sealed(self, bit: int) -> set[int]:
        """The states that only a link leads to, and that allow no further one."""
        sealed = {
            x
            for x in {*self.states} - self._unlinked(bit)
            if not any(own.links & bit for own in self._outcomes(x))
        }
        while leaking := {x for x in sealed if {own.own for own in self._outcomes(x)} - sealed}:
            sealed -= leaking
        return sealed

    @cached_property
    def open(self) -> list[int]:
        """By state, the subgraphs in whose partition its vertex is. A sealed one has left it."""
        sealed = {bit: self._sealed(bit) for bit in (1, 2)}
        return [
            sum(bit for bit in sealed if bits & bit and x not in sealed[bit])
            for (_, bits), x in self.number.items()
        ]

    @property
    def are_apart(self) -> bool:
        """Whether the subgraphs overlap and differ, so that a vertex needs two places."""
        return 3 in self.members and bool({1, 2} & {*self.members} or self.induced in (1, 2))

    def sizes(self) -> list[int]:
        """By state, about the factor by which a position multiplies a table's entries."""
        linked = {own.own for cell in self.cells for own in cell if own.links}
        places = (bits.bit_count() if self.are_apart else min(bits, 1) for bits in self.open)
        return [1 << count * (x in linked) for x, count in enumerate(places)]

    def is_quiet(self, x: int) -> bool:
        """Whether it is accepted, and any edge has one outcome at most, which changes nothing."""
        cells = (self.cells[x * self.dead + y] for y in self.states)
        return self.accepts[x] and all(
            [(own.own, own.links) for own in cell] in ([], [(x, 0)]) for cell in cells
        )
