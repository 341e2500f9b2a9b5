"""Tables for expressions. A label's state is what it offers, and what it demands.

An *offer* is what a label's vertices bring to a vertex that is joined to them all: a state of each
choice's automaton. A *demand* is the set of the further offers that would satisfy all its vertices.
Merging two labels adds their offers and intersects their demands.
"""

from __future__ import annotations

from collections import Counter
from functools import cache
from typing import Any

from cyclecut.errors import SpecError
from cyclecut.spec.rules.bags import Bags, State

#: Before those that nothing tells apart are merged.
MOST_EXPLORED = 150
TOO_MANY = "its tables for expressions would need too many states; use tree decompositions"

Offer = tuple[int | None, ...]
#: The number of an offer, and a bit for each offer in the demand.
Label = tuple[int, int]


class Labels:
    """For a rule that takes no edge, so that a letter is a choice."""

    def __init__(self, bags: Bags) -> None:
        self.bags, automata = bags, bags.automata
        singles = [tuple(own.steps[0][c] for own in automata) for c in range(len(automata))]
        self.offers: list[Offer] = [(0,) * len(automata)]
        for offer in self.offers:
            for single in singles:
                self.offers += {self._sum(offer, single)} - {*self.offers}
            if len(self.offers) > MOST_EXPLORED:
                raise SpecError(TOO_MANY)
        self.added = cache(self._added)
        self.shifted = cache(self._shifted)
        self.starts = [
            (self.offers.index(single), self._demand(c)) for c, single in enumerate(singles)
        ]
        #: For each state, the vertices of a smallest label that has it.
        self.members: dict[Label, list[State]] = {}
        for choice, start in enumerate(self.starts):
            self.members.setdefault(start, [(choice, 0)])
        self._explore()

    def _sum(self, first: Offer, second: Offer) -> Offer:
        pairs = zip(self.bags.automata, first, second, strict=True)
        return tuple(own.joined(x, y) for own, x, y in pairs)

    def _added(self, first: int, second: int) -> int:
        return self.offers.index(self._sum(self.offers[first], self.offers[second]))

    def _demand(self, choice: int) -> int:
        accepts, states = self.bags.automata[choice].accepts, (x[choice] for x in self.offers)
        return sum(1 << i for i, state in enumerate(states) if state is not None and accepts[state])

    def _shifted(self, demand: int, offer: int) -> int:
        return sum((demand >> self.added(i, offer) & 1) << i for i in range(len(self.offers)))

    def _merged(self, x: Label, y: Label) -> Label:
        return self.added(x[0], y[0]), x[1] & y[1]

    def _given(self, x: Label, y: Label) -> Label:
        """x after an edge join with y."""
        return x[0], self.shifted(x[1], y[0])

    def _explore(self) -> None:
        queue, members, automata = list(self.members), self.members, self.bags.automata
        for count, last in enumerate(queue, 1):
            for x, y in (pair for old in queue[:count] for pair in ((last, old), (old, last))):
                if (given := self._given(x, y))[1] and given not in members:
                    offer = self.offers[y[0]]
                    members[given] = [
                        (c, automata[c].joined(i, offer[c]) or 0) for c, i in members[x]
                    ]
                if (both := self._merged(x, y))[1] and both not in members:
                    members[both] = members[x] + members[y]
            queue += list(members)[len(queue) :]
            if len(queue) > MOST_EXPLORED:
                raise SpecError(TOO_MANY)

    def names(self) -> dict[Label, str]:
        """Such as `{in; out, in = 0}`, after the vertices of a label."""

        def name(members: list[State]) -> str:
            counts = sorted(Counter(members).items())
            return "; ".join(f"{n} × " * (n > 1) + self.bags.name(state) for state, n in counts)

        return {label: f"{{{name(members)}}}" for label, members in self.members.items()}

    def tables(self, names: dict[Label, str]) -> dict[str, Any]:
        """The fields of a `Spec`."""
        live = {label: name for label, name in names.items() if label[1]}
        cells = {
            (names[x], names[y]): (live.get(self._given(x, y)), live.get(self._given(y, x)))
            for x in names
            for y in names
        }
        return {
            "states": tuple(names.values()),
            "join": {names[x]: tuple(live.get(self._merged(x, y)) for y in names) for x in names},
            "edge": {pair: [cell] * all(cell) for pair, cell in cells.items() if cell != pair},
            "accept": [name for (_, demand), name in names.items() if demand & 1],
        }
