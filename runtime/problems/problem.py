"""What the strategy asks of a problem, and what it hands to the problem's stages."""

from __future__ import annotations

import collections
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal, Protocol

import numpy as np

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.base.tuning import Tuning
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.decompose.layout import Layout
from cyclecut.runtime.decompose.orders import Elimination
from cyclecut.runtime.decompose.planning import Preference, Specs
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Weights
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.instance import Claim, Instance, Reduction, Solution
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.problems.verdict import Verdict
from cyclecut.runtime.tables import goals
from cyclecut.runtime.tables.costs import Choices, Costs
from cyclecut.runtime.tables.slices import Slice


@dataclass
class Part:
    """What the stages on one component of a core share."""

    problem: Problem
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
    #: The number of open parts. It is infinite if this turn may be taken elsewhere.
    crowd: float = 1
    #: The share of a round that the stage which seeks a proof has last taken.
    proof_share: float = 0
    #: Whether a stage has pieces for the workers, who go on while other stages take their turns.
    is_spread: bool = False
    #: Where local search is. It drifts among solutions of equal cost.
    latest: Solution | None = None
    #: By the name of a stage of local search, the cost that its last turn saved for its work.
    yields: dict[str, float] = field(default_factory=dict)
    #: The same for the lower bound in the last round.
    rise: float = 0
    #: What had been spent when the lower bound last rose.
    risen_at: float = 0
    #: What attempts have shown that tables take, over what is predicted.
    correction: float = 1

    @property
    def expected_work(self) -> float:
        return self.correction * self.order.work

    @property
    def stall(self) -> float:
        """The effort so far, over that by which the lower bound should have risen again."""
        return self.spent / (self.tuning.increment_cost * self.risen_at + 1)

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


class Counter(Protocol):
    """Exact numbers of the solutions of one instance."""

    @property
    def program(self) -> Program: ...

    def total(self) -> int: ...

    def by_size(self) -> list[int]: ...

    def by_cost(self) -> dict[int, int]: ...

    def optimal(self) -> tuple[int | None, int]:
        """The least cost, and how many solutions have it."""

    def samples(self, count: int, seed: int) -> list[Choices]:
        """Of those, drawn uniformly. There are none if there is no solution."""


class Problem(ABC):
    """The methods that are not abstract do nothing beyond tables, which every problem has."""

    specs: Specs
    #: What `check` says of a valid set of so many vertices.
    valid: str
    #: The names of the choices. None if there are two, which only say whether a vertex is taken.
    choice_names: Sequence[Hashable] | None = None
    #: The bits of the choices that a list of optima does not tell apart, group by group.
    alike: Sequence[int] = 1, 2
    #: What counts count: "sets", or "assignments" if one set may have several.
    counted = "sets"
    #: Whether an instance's components are independent, and whether costs may be other than a
    #: weight for each taken vertex.
    is_separable, takes_any_costs = True, False
    takes_edges = takes_terminals = False
    #: Whether `judge` looks at a claim's choices and edges, if it has them.
    judges_choices = False
    #: The method that is credited once rounds begin, if those begin with bounds.
    first_method: str | None = None

    @abstractmethod
    def instance(self, subject: Graph | Expression) -> Instance:
        """From a graph with whole weights."""

    # ---- Checking ----

    def claim(self, instance: Instance, solution: Solution) -> Claim:
        """A solution in the user's names."""
        names, taken = instance.subject.names, instance.costs.taken(solution.choices)
        if self.choice_names is None or not solution.is_complete:
            return Claim(taken)
        made, sides = np.split(solution.choices, [instance.size])
        choices = dict(zip(names, map(self.choice_names.__getitem__, made.tolist()), strict=True))
        pairs = instance.graph.edges[sides > 0].tolist() if len(sides) else []
        return Claim(taken, choices, [(names[u], names[v]) for u, v in pairs])

    def witness(self, instance: Instance, claim: Claim) -> Choices:
        """The other way, for a claim that has choices. Of parallel edges it takes the cheapest."""
        names, vertices = list(self.choice_names or ()), instance.subject.names
        choices = [names.index((claim.choices or {})[name]) for name in vertices]
        costs, left = instance.costs.edges, collections.Counter(map(frozenset, claim.edges))
        taken = np.zeros(len(costs), np.uint8)
        for edge in np.argsort(costs[:, 1] - costs[:, 0], kind="stable").tolist():
            ends = frozenset(vertices[v] for v in instance.graph.edges[edge])
            taken[edge], left[ends] = left[ends] > 0, left[ends] - 1
        return np.concatenate([np.array(choices, np.uint8), taken])

    @abstractmethod
    def judge(self, instance: Instance, claim: Claim, budget: Budget) -> Verdict | None:
        """None if only tables can tell."""

    @abstractmethod
    def confirm(self, instance: Instance, solution: Solution, budget: Budget) -> None:
        """Raise unless a solver's solution passes a check that shares no code with the solvers."""

    def confirm_some(self, instance: Instance, whole: Slice, budget: Budget) -> int:
        """Check some solutions before a count, if the tables are in doubt. Returns how many."""
        return 0

    def obstacle(self, instance: Instance) -> tuple[list[Hashable] | None, str | None]:
        """Why there is no solution: a cycle, or another reason."""
        return None, None

    # ---- Before and beside tables ----

    def prepared(self, instance: Instance) -> Instance:
        """The same solutions at the same costs, in the form that the methods below need."""
        return instance

    def begin(self, run: Run, bounds: Bounds) -> None:  # noqa: B027
        """Find out at once whether there is a solution, if the rest relies on that."""

    def reduce(self, run: Run, bounds: Bounds, induced: bool) -> Reduction | None:
        """None if there is no solution. If `induced`, the core must be an induced subgraph."""
        return Reduction.none(bounds.instance)

    def core_size(self, instance: Instance, budget: Budget) -> int:
        """What `reduce` would leave, if costs have a say in that."""
        return 0

    def first_solution(
        self, run: Run, core: Instance, start: Solution | None, typical_cost: float
    ) -> Solution | None:
        """`start` is what a known solution does in the core."""
        return start

    def bound(self, instance: Instance, budget: Budget) -> int:
        """A lower bound in linear time."""
        return 0

    def improve(self, run: Run, bounds: Bounds, work: float) -> None:  # noqa: B027
        """Offer a solution for about this work. With none, even after a limit."""

    def ties(self, instance: Instance, optimum: Solution, budget: Budget) -> Iterator[Solution]:
        """Solutions that are as cheap, by local search, with repeats and perhaps without end."""
        return iter(())

    @abstractmethod
    def stages(self, run: Run) -> Schedule: ...

    # ---- Tables ----

    def layouts(self, run: Run, instance: Instance) -> dict[str, Layout]:
        return {method: Layout(spec) for method, spec in self.specs.items()}

    def rival(self, run: Run, instance: Instance, spent: float) -> Program | Literal[False] | None:
        """An expression's program for the whole instance, once rounds have taken so much work.

        None if it is too early to seek one, and False if there is none.
        """
        return False

    def plan(
        self, run: Run, instance: Instance, preference: Preference, on_blocks: bool = False
    ) -> Slice:
        """The whole instance for tables."""
        layouts = (Problem.layouts if on_blocks else type(self).layouts)(self, run, instance)
        with run.statistics.timing("decomposing"):
            program, graph = planning.plan(layouts, instance.subject, preference, run.budget)
        return self.slice(run, replace(instance, subject=graph), program)

    @abstractmethod
    def slice(
        self, run: Run, instance: Instance, program: Program, work_limit: float = math.inf
    ) -> Slice: ...

    @abstractmethod
    def settle(self, run: Run, slice_: Slice, bounds: Bounds, is_attempt: bool = False) -> None:
        """Answer the question of the bounds with tables."""

    # ---- Counting ----

    def odd_totals(
        self, run: Run, instance: Instance, preference: Preference, exponents: Weights
    ) -> tuple[set[int], Program]:
        """The sums of `exponents` over the taken vertices that an odd number of solutions have."""
        whole = self.plan(run, instance, preference, on_blocks=True)
        self.confirm_some(instance, whole, run.budget)
        graph, goal = replace(whole.graph, weights=exponents), goals.Parity()
        costs = Costs.of_taking(whole.program.spec, graph)
        run.execute(replace(whole, graph=graph, costs=costs), goal)
        return goal.odd, whole.program

    def _odd_by_counting(
        self, run: Run, instance: Instance, preference: Preference, costs: Costs
    ) -> tuple[set[int], Program]:
        """The same from exact counts, where blocks have no parities."""
        counter = self.counter(run, replace(instance, costs=costs), preference, lambda _: None)
        odd = {costs.weight(cost) for cost, count in counter.by_cost().items() if count % 2}
        return odd, counter.program

    @abstractmethod
    def counter(
        self,
        run: Run,
        instance: Instance,
        preference: Preference,
        solve: Callable[[Instance], Solution | None],
    ) -> Counter:
        """`solve` finds a cheapest solution of any instance."""
