"""Tables for tree decompositions. A state is one of an automaton.

A state need not hold a vertex's choice, only what neighbours see of it. So a choice that looks like
another to them, and whose automaton is that one's from some state on, starts there and has no
states of its own. In Roman domination, one legion is like none with a neighbour that has two.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cyclecut.spec.model import Term
from cyclecut.spec.rules.automata import Automaton, Letter

#: The number of a choice, and a state of its automaton.
State = tuple[int, int]


@dataclass(frozen=True)
class Bags:
    names: Sequence[Hashable]
    letters: Sequence[Letter]
    automata: Sequence[Automaton]

    def _seen(self, choice: int) -> list[Any]:
        places = [place for place, letter in enumerate(self.letters) if letter.choice == choice]
        return [automaton.effect(place) for automaton in self.automata for place in places]

    @cached_property
    def starts(self) -> list[State]:
        """By choice."""
        starts: dict[int, State] = {}
        for c in sorted(range(len(self.names)), key=lambda c: -len(self.automata[c].steps)):
            hosts = (
                (host, state)
                for host in starts
                if starts[host][0] == host and self._seen(host) == self._seen(c)
                for state in range(len(self.automata[host].steps))
                if self.automata[host].started_in(state) == self.automata[c]
            )
            starts[c] = next(hosts, (c, 0))
        return [starts[c] for c in sorted(starts)]

    def _counted(self, choice: int) -> dict[str, list[int]]:
        """The letters that a choice counts, grouped by their effect and named as in a rule."""
        own, groups = self.automata[choice], dict[Any, list[int]]()
        for place in range(len(self.letters)):
            groups.setdefault(own.effect(place), []).append(place)
        for idle in (tuple(range(len(own.steps))), (None,) * len(own.steps)):
            groups.pop(idle, None)
        return {self._title([self.letters[p] for p in group]): group for group in groups.values()}

    def _title(self, letters: list[Letter]) -> str:
        if letters == [letter for letter in self.letters if letter.is_taken]:
            return "edges"
        words = []
        for choice in dict.fromkeys(letter.choice for letter in letters):
            others = [x for x in self.letters if x.choice == choice and x not in letters]
            how = (
                ""
                if not others
                else " by spared edges"
                if others[0].is_taken
                else " by taken edges"
            )
            name = self.names[choice]
            words.append(f"{name}{how}" if str(name)[:1].isalpha() else f"#{name}{how}")
        return " + ".join(words)

    def name(self, state: State) -> str:
        """Such as `out, in ≥ 1`. It describes the fewest neighbours that lead to the state."""
        own, words = self.automata[state[0]], [str(self.names[state[0]])]
        for title, places in self._counted(state[0]).items():
            count = sum(map(own.words[state[1]].count, places))
            if (period := own.period(state[1], places[0])) is None:
                words.append(f"{title} = {count}")
            elif period > 1:
                words.append(f"{title} = {count} + {period}n")
            elif count:
                words.append(f"{title} ≥ {count}")
        return ", ".join(words)

    def _outcomes(self, x: State, y: State, names: dict[Any, str]) -> list[Term]:
        terms = []
        for takes in dict.fromkeys(letter.is_taken for letter in self.letters):
            left, right = (
                names.get((a, self.automata[a].steps[i][self.letters.index(Letter(b, takes))]))
                for (a, i), (b, _) in ((x, y), (y, x))
            )
            terms += [Term(left, right, taken=takes)] if left and right else []
        return terms

    @cached_property
    def states(self) -> list[State]:
        hosts = sorted({host for host, _ in self.starts})
        return [(host, state) for host in hosts for state in range(len(self.automata[host].steps))]

    def tables(self, names: dict[Any, str]) -> dict[str, Any]:
        """The fields of a `Spec`. Its edge table lists only what changes."""
        cells = {(names[x], names[y]): self._outcomes(x, y, names) for x in names for y in names}
        return {
            "states": tuple(names.values()),
            "join": {
                names[a, i]: tuple(
                    names.get((a, self.automata[a].joined(i, j))) if a == b else None
                    for b, j in names
                )
                for a, i in names
            },
            "introduce": [names[a, i] for a, i in names if not i],
            "edge": {pair: terms for pair, terms in cells.items() if terms != [Term(*pair)]},
            "accept": [names[a, i] for a, i in names if self.automata[a].accepts[i]],
        }
