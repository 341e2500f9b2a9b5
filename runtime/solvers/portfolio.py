"""One hard part of a graph, on which stages take turns with doubling effort.

Effort is counted in nominal work and never by the clock, so a run repeats exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Protocol

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.orders import OrderSearch
from cyclecut.runtime.decompose.planning import Specs
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.run import Run


class Search(Protocol):
    def __call__(
        self,
        graph: Graph,
        budget: Budget,
        work: float = 0,
        seed: int = 0,
        start: Mask | None = None,
    ) -> Mask | None:
        """Some solution if there is one, even after a limit has ended the run."""


@dataclass(frozen=True)
class Tools:
    """What the stages need to know about a problem."""

    specs: Specs
    search: Search
    connected: bool = False


@dataclass
class Part:
    """What the stages on one connected, reduced graph share."""

    run: Run
    tools: Tools
    graph: Graph
    orders: OrderSearch
    #: Of this round, and of all rounds up to and with it.
    effort: float = 0
    spent: float = 0
    rounds: int = 0

    @property
    def modest_effort(self) -> float:
        """For work that one machine does alone, and that must not hold up a cluster."""
        return min(self.effort, self.run.thresholds.largest_effort)


class Stage(Protocol):
    def turn(self, bounds: Bounds) -> None:
        """Tighten the bounds, for some share of the part's effort."""


#: A round runs its groups one after another. The stages of a group all start from the same bounds
#: and may run side by side, so threads cannot change the outcome. The last one wins ties.
Schedule = Sequence[Sequence[Callable[[Part], Stage]]]


class Portfolio:
    def __init__(self, part: Part, schedule: Schedule, bounds: Bounds) -> None:
        self.part, self.bounds = part, bounds
        self.groups = [[make(part) for make in group] for group in schedule]
        part.effort = max(part.run.thresholds.first_effort, 1000.0 * len(part.graph.edges))

    def advance(self) -> None:
        """One round. It may leave the bounds answered."""
        part, bounds = self.part, self.bounds
        part.rounds += 1
        part.spent += part.effort
        for group in self.groups:
            if not bounds.answered:
                self._run(group)
        part.run.log(f"round {part.rounds}: between {bounds.lower} and {bounds.upper}")
        part.effort *= 2

    def _run(self, group: Sequence[Stage]) -> None:
        run, turns = self.part.run, [(stage, replace(self.bounds)) for stage in group]

        def take(some: Sequence[tuple[Stage, Bounds]]) -> None:
            for stage, bounds in some:
                stage.turn(bounds)

        try:
            if run.budget.threads < 2 or self.part.effort < run.thresholds.parallel_from:
                take(turns[::-1])
                return
            with ThreadPoolExecutor(1) as helper:
                future = helper.submit(take, turns[:-1])
                take(turns[-1:])
                future.result()
        finally:
            for _, bounds in reversed(turns):
                self.bounds.absorb(bounds)
