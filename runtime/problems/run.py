"""What the solvers of one call share: its settings, its error bound, and a record of the work."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from cyclecut.errors import InputError
from cyclecut.runtime.base.arguments import checked_error
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.base.tuning import Tuning
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.weights import Scale
from cyclecut.runtime.kernels.algebras import union_code
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.statistics import Statistics
from cyclecut.runtime.tables import goals
from cyclecut.runtime.tables.costs import Choices
from cyclecut.runtime.tables.slices import Slice, random_words
from cyclecut.runtime.workers import sliced
from cyclecut.runtime.workers.pool import Workers

if TYPE_CHECKING:
    from cyclecut.runtime.workers.cluster.client import Cluster


def _silent(_: object) -> None:
    pass


@dataclass
class Run:
    budget: Budget
    seed: int = 0
    allowed_error: float = 1e-12
    union: str = "auto"
    #: A Dask client, if subtrees and slices go to a cluster.
    client: Any = None
    log: Callable[[str], None] = _silent
    #: It hears what share of a count is done.
    report: Callable[[float], None] = _silent
    uses_mip: bool = True

    error: float = 0.0
    #: False once a bound rests on floating point.
    is_exact: bool = True
    methods: dict[str, None] = field(default_factory=dict)
    width: int | None = None
    slices: int = 0
    statistics: Statistics = field(default_factory=Statistics)
    #: What the log's weights are multiples of.
    scale: Scale = field(default_factory=Scale)
    _seeds: int = 0
    #: The log of a run on a worker, which comes home with it.
    _lines: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.allowed_error = checked_error(self.allowed_error)
        if getattr(self.client, "asynchronous", False):
            raise InputError(
                "the Dask client must not be asynchronous, since cyclecut waits for it"
            )
        union_code(self.union)

    @property
    def tuning(self) -> Tuning:
        return self.budget.tuning

    @cached_property
    def workers(self) -> Workers:
        if self.client is None:
            return Workers(self.budget)
        from cyclecut.runtime.workers.cluster.client import Cluster

        return Cluster(self.client, self.budget)

    def close(self) -> None:
        if "workers" in vars(self):
            self.workers.close()

    def fresh_seed(self) -> str:
        self._seeds += 1
        return f"{self.seed}/{self._seeds}"

    def fresh_word(self) -> int:
        return int(random_words(self.fresh_seed(), 1)[0])

    def fork(self, allowed_error: float) -> Run:
        """A run with seeds and a record of its own, so that its timing changes nothing here."""
        own = copy.copy(self)
        own.workers, own.seed, own.allowed_error = self.workers, self.fresh_word(), allowed_error
        own.error, own.methods, own.width, own.slices = 0.0, {}, None, 0
        own.statistics, own._lines = Statistics(), []
        return own

    def absorb(self, fork: Run) -> None:
        self.error += fork.error
        self.is_exact &= fork.is_exact
        self.methods |= fork.methods
        self.slices += fork.slices
        self.statistics.absorb(fork.statistics)
        for line in fork._lines:
            self.log(line)
        if fork.width is not None:
            self.width = max(self.width or 0, fork.width)

    def detached(self) -> Run:
        """A copy that can be pickled. Whoever takes it up sets its budget."""
        own = copy.copy(self)
        own.client, own._lines = None, list(self._lines)
        own.log, own.report = own._lines.append, _silent
        del own.budget
        vars(own).pop("workers", None)
        return own

    @property
    def error_share(self) -> float:
        """What the next randomised call may risk. Errors add up, and never reach the allowance."""
        return (self.allowed_error - self.error) / 2

    def credit(self, method: str) -> None:
        self.methods[method] = None

    def execute(self, slice_: Slice, goal: goals.Goal, is_attempt: bool = False) -> None:
        """Mere attempts stay on this machine, and only what finishes is recorded."""
        self.log(f"tables: {slice_.program.describe(slice_.work_limit)}")
        if slice_.work_limit == math.inf:
            self.record(slice_.program)
        stays = self.client is None or is_attempt or slice_.program.work < self.tuning.trivial_work
        with self.statistics.timing("tables"):
            if stays:
                self.slices += sliced.run_here(slice_, goal, self.budget)
            else:
                self.slices += sliced.run_away(slice_, goal, cast("Cluster", self.workers))
        self.record(slice_.program)

    def record(self, program: Program) -> None:
        self.credit(program.spec.method)
        self.width = max(self.width or 0, program.width)

    def settle(
        self,
        slice_: Slice,
        bounds: Bounds,
        offer: Callable[[Choices], None],
        is_attempt: bool = False,
    ) -> None:
        """Answer a question with tables, repeating the run until its error is small enough.

        The optimum lies in one of the finer slices, so slicing adds no error.
        """
        program, risk = slice_.program, 1.0
        while risk > self.error_share:
            doubtful = (
                bounds.solution is not None and program.peak_bytes > self.tuning.cheap_checkpoints
            )
            goal = goals.Lightest(bounds.limit, self.fresh_seed(), doubtful, offer)
            self.execute(slice_, goal, is_attempt)
            risk *= slice_.error if bounds.limit >= 0 else 0
        self.error += risk
        bounds.prove(bounds.limit + 1)
