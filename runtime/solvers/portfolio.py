"""One hard part of a graph, on which stages take turns with doubling effort.

Effort is counted in nominal work and never by the clock, so a run repeats exactly.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import ClassVar, Protocol

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.base.tuning import Tuning
from cyclecut.runtime.decompose.orders import Elimination
from cyclecut.runtime.decompose.planning import Specs
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.search.local_search import Manner
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.queue import Queue, Task
from cyclecut.runtime.solvers.run import Run
from cyclecut.runtime.solvers.workers import Workers


class Search(Protocol):
    def __call__(
        self,
        graph: Graph,
        budget: Budget,
        work: float = 0,
        seed: int = 0,
        start: Mask | None = None,
        manner: Manner = "on",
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

    tools: Tools
    graph: Graph
    #: The cheapest tree decomposition so far.
    order: Elimination
    tuning: Tuning
    #: Of this round, and of all rounds up to and with it.
    effort: float = 0
    spent: float = 0
    rounds: int = 0
    #: Whether a stage is in the middle of something in C, which cannot be pickled.
    is_pinned: bool = False
    #: Whether a stage has pieces for the workers, who go on while other stages take their turns.
    is_spread: bool = False
    #: Where local search is. It drifts among solutions of equal weight.
    latest: Mask | None = None
    #: By the name of a stage of local search, the weight that its last turn gained for its work.
    yields: dict[str, float] = field(default_factory=dict)
    #: The same for the lower bound in the last round.
    rise: float = 0
    #: What had been spent when the lower bound last rose.
    risen_at: float = 0

    @property
    def stall(self) -> float:
        """The effort so far, over that by which the lower bound should have risen again."""
        return self.spent / (self.tuning.increment_cost * self.risen_at + 1)

    def suits_partitions(self, bounds: Bounds) -> bool:
        """Many different weights give the kernels' tables many layers. Partitions do not mind them,
        but need a bound that is nearly tight."""
        tuning = self.tuning
        return (
            not self.tools.connected
            and self.order.width <= tuning.partition_width
            and bounds.gap <= tuning.partition_gap
            # Not `np.unique`, whose first call spends 15 ms on importing `numpy.ma`.
            and len(set(self.graph.weights.tolist())) >= tuning.many_weights
        )

    @property
    def modest_effort(self) -> float:
        """For work that one machine does alone, and that must not hold up a cluster."""
        return min(self.effort, self.tuning.largest_effort)


class Stage(Protocol):
    #: Under which the statistics list its time.
    name: ClassVar[str]

    def turn(self, run: Run, bounds: Bounds) -> None:
        """Tighten the bounds, for some share of the part's effort."""


#: A round runs its groups one after another. The last stage of a group starts from the same bounds
#: as the first, and may run beside the others, so threads cannot change the outcome. It wins ties,
#: it alone may risk an error, and if it answers the question the others count for nothing.
Schedule = Sequence[Sequence[Callable[[Part], Stage]]]


def _take_turn(stage: Stage, run: Run, bounds: Bounds) -> None:
    with run.statistics.timing(stage.name):
        stage.turn(run, bounds)


class Portfolio:
    def __init__(self, part: Part, schedule: Schedule, name: str) -> None:
        self.part, self.name, self._told = part, name, (0, math.inf)
        self.groups = [[make(part) for make in group] for group in schedule]
        part.effort = max(
            part.tuning.first_effort, part.tuning.first_edge_effort * len(part.graph.edges)
        )

    @property
    def effort(self) -> float:
        return self.part.effort

    def may_travel(self, crowd: int) -> bool:
        """Later its subtrees keep more workers busy than the parts would."""
        tuning = self.part.tuning
        is_small = len(self.part.graph.edges) <= tuning.travel_edges
        return is_small and self.effort <= crowd * tuning.travel_effort

    def turn(self, run: Run, bounds: Bounds, travels: bool) -> None:
        """One round, or as many as it takes to be fit for travel again."""
        self._round(run, bounds)
        while travels and self.part.is_pinned and not bounds.answered:
            self._round(run, bounds)
        if bounds.answered:
            self.groups = []  # This frees what they hold, and stops their workers.

    def _round(self, run: Run, bounds: Bounds) -> None:
        part, lower = self.part, bounds.lower
        part.rounds += 1
        part.spent += part.effort
        for *others, last in self.groups:
            if bounds.answered:
                break
            if others:
                self._side_by_side(others, last, run, bounds)
            else:
                _take_turn(last, run, bounds)
        if (bounds.lower, bounds.upper) != self._told:
            self._told = bounds.lower, bounds.upper
            low, high = (run.scale.restore(int(bound)) for bound in self._told)
            run.log(f"{self.name}, round {part.rounds}: between {low} and {high}")
        part.rise = (bounds.lower - lower) / (part.effort + 1)
        part.risen_at = part.spent if part.rise else part.risen_at
        part.effort *= 2 if part.effort < part.tuning.long_round else part.tuning.late_growth

    def _side_by_side(self, others: list[Stage], last: Stage, run: Run, bounds: Bounds) -> None:
        aside, own = run.fork(allowed_error=0), copy(bounds)

        def take_others(budget: Budget) -> None:
            aside.budget = budget
            for stage in others:
                if not own.answered:
                    _take_turn(stage, aside, own)

        has_spare_thread = run.budget.threads > 1 and not self.part.is_spread
        helper = Workers(
            run.budget, int(has_spare_thread and self.effort >= run.tuning.parallel_from)
        )
        queue, task = Queue[None](helper), Task((), lambda: take_others)
        try:
            queue.put([task])
            _take_turn(last, run, bounds)
            if not bounds.answered:
                try:
                    queue.take(task)
                except MemoryLimitError:
                    queue.do_here(task)
        finally:
            helper.close(and_wait=True)
            if not bounds.answered:
                run.absorb(aside)
                bounds.absorb(own)
            else:
                run.statistics.absorb(aside.statistics)
