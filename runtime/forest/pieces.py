"""A search cut into pieces of work, in a way that does not depend on who does them.

A piece searches a subtree for a while, and what it leaves open becomes two more.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest.brancher import Outcome, Root, Subtree, explore, next_seed


@dataclass(frozen=True, order=True)
class Piece:
    #: Its place in the order: for each split that led to it, minus the number of that split.
    place: tuple[int, ...]
    subtree: Subtree = field(compare=False)
    #: Pieces double in work up to the largest, and only then split.
    work: float = field(compare=False)
    largest: float = field(compare=False)
    splits: int = field(default=0, compare=False)

    def children(self, outcome: Outcome) -> list[Piece]:
        """The shallowest node is often as much work as all the others."""
        rest = outcome.rest
        if not rest.nodes:
            return []
        if self.work < self.largest or len(rest.nodes) == 1:
            return [replace(self, subtree=rest, work=min(2 * self.work, self.largest))]
        shallow = replace(rest, nodes=rest.nodes[:1], seed=next_seed(~rest.seed))
        return [
            replace(self, place=(*self.place, -self.splits - 1), subtree=shallow, splits=0),
            replace(self, subtree=replace(rest, nodes=rest.nodes[1:]), splits=self.splits + 1),
        ]


def work_through(
    root: Root, limit: int, first: Piece, work: float, budget: Budget
) -> list[Outcome]:
    """Do a piece, and go on depth first until `work` is spent or a solution turns up."""
    stack, outcomes = [first], []
    while stack:
        piece = stack.pop()
        outcome = explore(root, piece.subtree, limit, piece.work, budget)
        outcomes.append(outcome)
        if (work := work - outcome.work) <= 0 or outcome.solution is not None:
            break
        stack += piece.children(outcome)
    return outcomes
