"""What the public functions return."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NotRequired, TypedDict

from cyclecut.runtime.base.arguments import Number

if TYPE_CHECKING:
    from cyclecut.runtime.graphs.expression import Expression
    from cyclecut.runtime.graphs.tree_decomposition import TreeDecomposition

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Input(TypedDict):
    """What was read. `edges` counts no loop, and no repeat that was merged."""

    format: str
    vertices: int
    edges: int
    loops: int
    #: If a table has more than two columns: those that were read, from 1, and their first row.
    columns: NotRequired[list[int]]
    first_edge: NotRequired[list[str]]
    #: Another reading of the file that its statistics suggest, or how many edges lack a weight.
    warning: NotRequired[str]


class Statistics(TypedDict):
    """Where the time went."""

    #: What the reductions left, or the whole graph if they did not run.
    core_vertices: int
    core_edges: int
    #: Of branching.
    nodes: int
    #: By stage, summed over threads and workers.
    seconds: dict[str, float]


class Roles(TypedDict):
    """The vertices that are in every optimal solution, in some but not all, and in none."""

    always: list[Hashable]
    sometimes: list[Hashable]
    never: list[Hashable]
    #: Only if a limit ended the run.
    undecided: NotRequired[list[Hashable]]


@dataclass(frozen=True)
class Solution:
    """The outcome of `solve`. The attributes are the keys of `solve --json`."""

    status: Status
    #: None if there is no solution to show.
    size: int | None
    weight: Number | None
    vertices: list[Hashable]
    #: The optimum is no less. None if there is no solution at all.
    lower_bound: Number | None
    #: The probability that `status` or `lower_bound` is wrong. A solution itself never is.
    error_bound: float
    #: What did the work, joined by "+".
    method: str
    #: The widest decomposition that tables ran on, or None if none was needed.
    width: int | None
    seed: int
    seconds: float
    #: Why the run ended early, or None if it did not.
    limit: str | None = None
    #: How many runs of the kernels there were on this side of branching.
    slices: int = 0
    #: None if a limit ended the reading.
    input: Input | None = None
    #: With a spec, the name of each vertex's choice.
    choices: dict[Hashable, str] | None = None
    #: If that is why there is no solution, a cycle of the vertices that must be kept.
    cycle: list[Hashable] | None = None
    #: If they were asked for, and the optimum is known.
    roles: Roles | None = None
    #: If there is no connected solution, why not.
    reason: str | None = None
    statistics: Statistics | None = field(default=None, compare=False)
    #: If the spec takes edges, those of the solution.
    edges: list[tuple[Hashable, Hashable]] | None = None
    #: If the spec maximizes, what no solution outweighs.
    upper_bound: Number | None = None
    #: False if the status or a bound rests on HiGHS, which computes in floating point.
    exact_arithmetic: bool = True


class Parities(list[int]):
    """The outcome of `count`: entry s is the number of solutions of size s, modulo 2."""

    def __init__(
        self,
        size: int,
        odd: Iterable[tuple[int, int]],
        method: str,
        width: int,
        counted: str = "sets",
    ) -> None:
        super().__init__([0] * (size + 1))
        #: The pairs (size, weight) for which the number of solutions is odd.
        self.odd = sorted(odd)
        self.method, self.width = method, width
        #: "sets", or "assignments" of a spec's choices if one set may have several.
        self.counted = counted
        for count, _ in self.odd:
            self[count] ^= 1


class Counts(list[int]):
    """The outcome of `count(exact=True)`: entry s is the number of solutions of size s."""

    def __init__(
        self,
        counts: Iterable[int],
        by_weight: list[tuple[Number, int]] | None,
        method: str,
        width: int,
        counted: str,
    ) -> None:
        super().__init__(counts)
        #: With weights or costs, each weight that occurs and its number of solutions.
        self.by_weight = by_weight
        self.method, self.width, self.counted = method, width, counted


@dataclass(frozen=True)
class OptimalCount:
    """The outcome of `count_optimal`."""

    #: None if there is no solution.
    weight: Number | None
    count: int
    method: str
    width: int
    counted: str


class Sample(list[Hashable]):
    """The vertices of one solution. Under a spec it also has its `choices`, and perhaps `edges`."""

    def __init__(
        self,
        vertices: Iterable[Hashable],
        choices: dict[Hashable, str] | None = None,
        edges: list[tuple[Hashable, Hashable]] | None = None,
    ) -> None:
        super().__init__(vertices)
        self.choices, self.edges = choices, edges


@dataclass(frozen=True)
class Decomposition:
    """The outcome of `decompose`, which `solve` and `count` accept."""

    structure: TreeDecomposition | Expression
    #: The treewidth, or the number of labels.
    width: int
    #: Of the tables, before any pruning by bounds. Infinite where no machine could run them.
    predicted_seconds: float
    predicted_bytes: float
