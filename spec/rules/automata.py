"""For one choice, the smallest automaton that reads a vertex's edges and knows if its rule holds.

A *letter* is what one edge brings: the neighbour's choice, and whether the edge is taken. The order
of the letters never matters, so two states can be added, by reading the letters of one from the
other. That is the join table.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from cyclecut.errors import SpecError
from cyclecut.spec.merging import refined
from cyclecut.spec.model import MAX_STATES
from cyclecut.spec.rules.counts import Count, Record, observed

#: Before those that nothing tells apart are merged.
MOST_EXPLORED = 5000
TOO_MANY = "it needs more than {} states to count neighbours in; lower its thresholds or its moduli"


class Letter(NamedTuple):
    choice: int
    is_taken: bool


#: By state and letter, the next state. None if the rule can then never hold.
Steps = list[list[int | None]]


@dataclass(frozen=True)
class Automaton:
    """It starts in the state 0, and its states are numbered breadth first."""

    steps: Steps
    accepts: list[bool]

    @cached_property
    def words(self) -> list[tuple[int, ...]]:
        """For each state, the fewest letters that lead to it."""
        words: dict[int | None, tuple[int, ...]] = {0: ()}
        for state, row in enumerate(self.steps):
            for letter, target in enumerate(row):
                words.setdefault(target, (*words[state], letter))
        return [words[state] for state in range(len(self.steps))]

    def joined(self, state: int | None, other: int | None) -> int | None:
        if other is None:
            return None
        for letter in self.words[other]:
            state = None if state is None else self.steps[state][letter]
        return state

    def effect(self, letter: int) -> tuple[int | None, ...]:
        return tuple(row[letter] for row in self.steps)

    def period(self, state: int, letter: int) -> int | None:
        """After how many more of the letter the state comes back, if it does."""
        now: int | None = state
        for count in range(1, len(self.steps) + 1):
            if (now := None if now is None else self.steps[now][letter]) == state:
                return count
        return None

    def started_in(self, start: int) -> Automaton:
        return _renumbered(self.steps, self.accepts, start)


def _renumbered(steps: Steps, accepts: Sequence[bool], start: int) -> Automaton:
    order = [start]
    for state in order:
        order += [t for t in dict.fromkeys(steps[state]) if t is not None and t not in order]
    rows = [[None if t is None else order.index(t) for t in steps[state]] for state in order]
    return Automaton(rows, [accepts[state] for state in order])


def _explored(
    holds: Callable[[list[Count]], bool], letters: Sequence[Letter | None], choices: int
) -> tuple[Steps, list[bool]]:
    """Start over for as long as the rule asks something new."""
    record: Record = {}
    while True:
        known, queue = dict(record), [(0,) * (choices + 1)]
        numbers, steps, accepts = {observed(known, queue[0]): 0}, Steps(), []
        for counts in queue:
            accepts.append(holds(Count.each(record, counts)))
            steps.append([None] * len(letters))
            for place, letter in enumerate(letters):
                if letter is None:
                    continue
                more = [*counts[:-1], counts[-1] + letter.is_taken]
                more[letter.choice] += 1
                steps[-1][place] = numbers.setdefault(observed(known, more), len(queue))
                if len(numbers) > len(queue):
                    queue.append(tuple(more))
            if len(queue) > MOST_EXPLORED or len(record) > MOST_EXPLORED:
                raise SpecError(TOO_MANY.format(MAX_STATES))
        if record == known:
            return steps, accepts


def automaton_of(
    holds: Callable[[list[Count]], bool], letters: Sequence[Letter | None], choices: int
) -> Automaton:
    """A letter is None if the rule for edges forbids it."""
    steps, accepts = _explored(holds, letters, choices)
    sink = len(steps)  # It falls into one class with the states that can never be accepted.
    rows = [[sink if t is None else t for t in row] for row in steps] + [[sink] * len(letters)]
    classes = refined(
        [*accepts, False], lambda state, own: tuple(own[t] for t in rows[state]), MAX_STATES + 1
    )
    if max(classes) > MAX_STATES:
        raise SpecError(TOO_MANY.format(MAX_STATES))
    firsts = [classes.index(own) for own in range(max(classes) + 1)]
    merged = [
        [None if classes[t] == classes[sink] else classes[t] for t in rows[s]] for s in firsts
    ]
    return _renumbered(merged, [s < sink and accepts[s] for s in firsts], 0)
