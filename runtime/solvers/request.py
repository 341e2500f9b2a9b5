"""One question, as the functions and the commands both put it."""

from __future__ import annotations

from dataclasses import dataclass, field

from cyclecut.runtime.decompose.planning import Preference
from cyclecut.runtime.graphs.weights import Scale
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.instance import Claim, Instance
from cyclecut.runtime.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class Request:
    problem: Problem
    instance: Instance
    preference: Preference = field(default_factory=Preference)
    #: What the instance's whole weights stand for.
    scale: Scale = field(default_factory=Scale)
    #: Otherwise tables run alone.
    reduce: bool = True
    #: A solution to improve on.
    start: Claim | None = None

    def bounds(self, instance: Instance | None = None, wanted: int | None = None) -> Bounds:
        """For the strategy to tighten. The instance may be another one on the same graph."""
        return Bounds(self.problem.prepared(instance or self.instance), wanted)
