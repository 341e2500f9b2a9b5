"""A spec that never cancels, as one vertex sees it.

An edge commutes with a union, as `verify` proves. So what it does to any two states follows from
what it does to the two that `introduce` has: it *brings* a state to each end. A solution gives each
vertex a choice and each edge an *outcome*. It is valid if, at every vertex, the start state joined
with all that its edges bring is accepted.
"""

from __future__ import annotations

from functools import cached_property
from itertools import product
from typing import NamedTuple

from cyclecut.spec import Spec
from cyclecut.spec.reach import trimmed


class Outcome(NamedTuple):
    """What an edge brings to this end and to the other."""

    own: int
    other: int
    taken: bool


class Local:
    """States are numbers, and one more, `dead`, stands for ⊥."""

    def __init__(self, whole: Spec) -> None:
        spec = trimmed(whole)
        number = {state: i for i, state in enumerate(spec.states)}
        self.dead, self.states = len(number), range(len(number))
        self.join = [
            [*(number.get(cell or "", self.dead) for cell in spec.join[x]), self.dead]
            for x in spec.states
        ] + [[self.dead] * (self.dead + 1)]
        self.accepts = [*(state in spec.accept for state in spec.states), False]
        #: By state, the identity of its class.
        self.units = [next(number[u] for u in spec.introduce if spec.joined(u, x)) for x in number]
        self.firsts = [number[choice.states[0]] for choice in spec.choices]
        self.takes_edges = spec.takes_edges
        #: By the identities of the two ends.
        self.between = {
            (number[x], number[y]): [
                Outcome(number[term.left], number[term.right], term.taken)
                for term in spec.edge_terms(x, y)
            ]
            for x, y in product(spec.introduce, repeat=2)
        }

    def outcomes(self, choice: int, other: int) -> list[Outcome]:
        return self.between[self.units[self.firsts[choice]], self.units[self.firsts[other]]]

    @cached_property
    def most_outcomes(self) -> int:
        return max(map(len, self.between.values()))

    @property
    def is_plain(self) -> bool:
        """Whether the choices settle every edge, and none is taken."""
        return self.most_outcomes < 2 and not self.takes_edges

    @property
    def is_told_by_taking(self) -> bool:
        """Whether the choices and the taken edges tell each edge's outcome."""
        return all(len({x.taken for x in cell}) == len(cell) for cell in self.between.values())

    @cached_property
    def letters(self) -> list[int]:
        """The states that an edge can bring, other than identities."""
        brought = {x.own for cell in self.between.values() for x in cell}
        return sorted(brought - {*self.units})

    def letters_of(self, state: int) -> list[int]:
        return [letter for letter in self.letters if self.units[letter] == self.units[state]]

    def is_sated(self, state: int) -> bool:
        """Whether it is accepted, and stays as it is whatever edges bring."""
        row = self.join[state]
        return self.accepts[state] and all(row[x] == state for x in self.letters_of(state))

    def top(self, state: int) -> int:
        """The state of its class that absorbs all others, if that is accepted. Otherwise `dead`."""
        own = [x for x in self.states if self.units[x] == self.units[state]]
        tops = (x for x in own if self.accepts[x] and all(self.join[x][y] == x for y in own))
        return next(tops, self.dead)

    def is_settled(self, state: int) -> bool:
        """Whether it is accepted, and each edge has one outcome at most, which leaves it so."""
        cells = (cell for (unit, _), cell in self.between.items() if unit == self.units[state])
        ends = ([self.join[state][x.own] for x in cell] for cell in cells)
        return self.accepts[state] and all(
            [end for end in own if end != self.dead] in ([], [state]) for own in ends
        )

    @cached_property
    def as_good(self) -> set[tuple[int, int]]:
        """The pairs (x, y) such that neighbours that satisfy y satisfy x, if both may have them.

        It is empty unless the spec is plain.
        """
        everything, dead = [*self.states, self.dead], self.dead
        pairs = {
            (x, y) for x, y in product(everything, repeat=2) if self.accepts[x] >= self.accepts[y]
        }

        def futures(x: int, y: int) -> list[tuple[int, int]]:
            if dead in (x, y) or self.units[x] == self.units[y]:
                return list(zip(self.join[x], self.join[y], strict=True))
            return [
                (self.join[x][a.own], self.join[y][b.own])
                for unit in {*self.units}
                for a in self.between[self.units[x], unit]
                for b in self.between[self.units[y], unit]
            ]

        while wrong := {pair for pair in pairs if not pairs.issuperset(futures(*pair))}:
            pairs -= wrong
        return pairs if self.is_plain else set()

    def reductions(self) -> list[str]:
        """Those that can apply."""
        has_demands = any(not self.is_sated(x) and self.top(x) != self.dead for x in self.states)
        rules = ["impossible choices", "idle edges", *["implied demands"] * has_demands]
        return rules + ["replaceable choices"] * (self.is_plain and len(self.firsts) > 1)
